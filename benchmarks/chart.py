"""A bar chart as SVG."""
from collections.abc import Callable
from html import escape

WIDTH, LABELS, BARS, BAR, GAP, TOP = 720, 150, 400, 20, 16, 48
COLOURS = ["#0969da", "#8c959f"]


def draw(title: str, cases: dict[str, dict[str, float]], spell: Callable[[float], str]) -> str:
    """A group of bars for each case, all on one linear scale."""
    longest = max(value for bars in cases.values() for value in bars.values())
    shapes = [f'<text x="16" y="28" font-weight="bold">{escape(title)}; shorter is better</text>']
    y = TOP
    for case, bars in cases.items():
        shapes.append(f'<text x="16" y="{y + 15}">{escape(case)}</text>')
        for colour, (name, value) in zip(COLOURS, bars.items()):
            length = max(1, round(BARS * value / longest))
            shapes.append(f'<rect x="{LABELS}" y="{y}" width="{length}" height="{BAR - 3}" fill="{colour}"/>')
            shapes.append(f'<text x="{LABELS + length + 6}" y="{y + 14}">{escape(name)} {spell(value)}</text>')
            y += BAR
        y += GAP
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y}" font-family="sans-serif" '
        'font-size="14" fill="#1f2328">',
        f'<rect width="{WIDTH}" height="{y}" fill="#fff"/>',
        *shapes,
        "</svg>\n",
    ])
