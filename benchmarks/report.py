#!/usr/bin/env python3
"""Race the tool at every size, print each figure beside its target, and draw the chart."""
import argparse
import shlex
from pathlib import Path

import chart
import loading
import postgres
import server
import writeback
from race import race

Figures = dict[str, dict[str, float]]

# Name, figure, the floor that it is divided by, and the target for that ratio.
RATIOS = [
    ("First render", "cold", "cold", 2.0),
    ("Nothing changed", "noop", "noop", 1.5),
    ("One row changed", "one", "noop", 2.0),
    ("Commit to file", "fresh", "noop", 0.05),
]


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def verdict(figure: float, target: float, unit: str) -> str:
    return f"{target:g}{unit}: {'met' if figure <= target else 'MISSED'}"


def print_headline(figures: Figures, names: list[str]) -> None:
    ours = figures["Lattice"]
    row("10,000 entities", "Floor", *names, "Target")
    row(*["---"] * (len(names) + 3))
    for title, key, floor_key, target in RATIOS:
        floor = figures["floor"][floor_key]
        cells = [f"{duration(figures[name][key])} ({figures[name][key] / floor:.3g}×)" for name in names]
        row(title, duration(floor), *cells, verdict(ours[key] / floor, target, "×"))
    row("Idle CPU", "", *[f"{figures[name]['idle']:.1%}" for name in names], verdict(ours["idle"] * 100, 1, "%"))
    row("Peak memory", "", *[f"{figures[name]['rss_mb']:.0f} MB" for name in names],
        verdict(ours["rss_mb"], 150, " MB"))


def print_scale(tool: list[str], middle: Figures, runs: int) -> None:
    small = race(1_000, {"Lattice": tool}, 1, {"fresh"})["Lattice"]
    huge = race(100_000, {"Lattice": tool}, runs, {"fresh"})
    large = huge["Lattice"]
    print()
    row("100,000 entities", "Lattice", "Compared with", "Target")
    row(*["---"] * 4)
    for title, key, base, size, target in [
        ("Commit to file", "fresh", small, "1,000", 2), ("First render", "cold", middle["Lattice"], "10,000", 12),
    ]:
        ratio = large[key] / base[key]
        row(title, f"{duration(large[key])} ({ratio:.3g}×)", f"{duration(base[key])} at {size}",
            verdict(ratio, target, "×"))
    floor_ratio = huge["floor"]["cold"] / middle["floor"]["cold"]
    row("Its floor", f"{duration(huge['floor']['cold'])} ({floor_ratio:.3g}×)",
        f"{duration(middle['floor']['cold'])} at 10,000", "")
    row("Peak memory", f"{large['rss_mb']:.0f} MB", "", verdict(large["rss_mb"], 250, " MB"))


def print_writeback(tool: list[str]) -> None:
    figures = writeback.measure(10_000, tool)
    print()
    row("Writeback, 10,000 folders", "Lattice", "Compared with", "Target")
    row(*["---"] * 4)
    for title, key, base in [("Entry to file", "empty", "commit"), ("The same in a 10 MB file", "large", "empty")]:
        ratio = figures[key] / figures[base]
        row(title, f"{duration(figures[key])} ({ratio:.3g}×)", duration(figures[base]), verdict(ratio, 3, "×"))
    row("Idle CPU", f"{figures['idle']:.1%}", "", verdict(figures["idle"] * 100, 1, "%"))


def print_import(tool: list[str]) -> None:
    small, large = loading.measure(100_000, tool), loading.measure(1_000_000, tool)
    print()
    row("Import, a million rows", "Lattice", "Compared with", "Target")
    row(*["---"] * 4)
    for title, base, target in [("Beside sqlite3", large["floor"], 2), ("Beside 100,000 rows", small["seconds"], 12)]:
        ratio = large["seconds"] / base
        row(title, f"{duration(large['seconds'])} ({ratio:.3g}×)", duration(base), verdict(ratio, target, "×"))
    row("Peak memory", f"{large['rss_mb']:.0f} MB", "", verdict(large["rss_mb"], 150, " MB"))


def print_server(tool: list[str]) -> None:
    figures = server.measure(10_000, tool)
    print()
    row("Server, 10,000 folders", "Lattice", "Compared with", "Target")
    row(*["---"] * 4)
    for title, key, base, target in [
        ("initialize", "initialize", "query", 3), ("Commit to page", "page", "file", 3),
        ("The same beside stalled pages", "stalled", "file", 3), ("A million-row table", "large", "small", 2),
    ]:
        ratio = figures[key] / figures[base]
        row(title, f"{duration(figures[key])} ({ratio:.3g}×)", duration(figures[base]), verdict(ratio, target, "×"))
    row("Exit", duration(figures["exit"]), "", verdict(figures["exit"], 2, " s"))
    row("50 clients", f"{duration(figures['crowd'])}: {figures['failed']} failed, {figures['lost']} lost", "",
        verdict(figures["failed"] + abs(figures["lost"]), 0, ""))


def print_postgres(tool: list[str]) -> None:
    figures = postgres.measure(10_000, tool)
    print()
    row("10,000 entities", "PostgreSQL", "SQLite", "Target")
    row(*["---"] * 4)
    for title, key, target in [("First render", "cold", 1.5), ("Commit to file", "fresh", 3)]:
        base = figures[f"{key}_sqlite"]
        ratio = figures[key] / base
        row(title, f"{duration(figures[key])} ({ratio:.3g}×)", duration(base), verdict(ratio, target, "×"))
    print()
    row("8 writers", "Commits a second", "Lag, median", "99th percentile", "CPU of a watcher", "Trees that are fresh")
    row(*["---"] * 6)
    for key in ["untracked", "tracked"]:
        row(key, f"{figures[key]:.0f}", "", "", "", "")
    for key in ["watched", "paced"]:
        row(key, f"{figures[key]:.0f}", duration(figures[f"{key}_median"]), duration(figures[f"{key}_p99"]),
            f"{figures[f'{key}_cpu']:.0%}", f"{figures[f'{key}_equal']} of {postgres.WATCHERS}")


def print_start(commands: dict[str, list[str]]) -> None:
    figures = race(10, commands, 9, {"noop"})
    print()
    row("10 entities", *commands)
    row(*["---"] * (len(commands) + 1))
    for title, key, _, _ in RATIOS[:2]:
        row(title, *[duration(figures[name][key]) for name in commands])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", help="the published lattice")
    parser.add_argument("--peer", help="a command that runs latticesql, to time it in the same run")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--chart", type=Path, help="where to write the chart, as SVG")
    parser.add_argument("--quick", action="store_true", help="leave out 100,000 entities, which take 20 minutes")
    args = parser.parse_args()
    commands = {"Lattice": [args.tool]} | ({"latticesql": shlex.split(args.peer)} if args.peer else {})

    print_start(commands)
    print()
    figures = race(10_000, commands, args.runs, {"cold", "noop", "one", "fresh"})
    print_headline(figures, list(commands))
    if args.chart:
        cases = {title: {name: figures[name][key] for name in commands} for title, key, _, _ in RATIOS}
        args.chart.write_text(chart.draw("10,000 entities, 50,000 files", cases, duration), encoding="utf-8")
    print_writeback(commands["Lattice"])
    print_import(commands["Lattice"])
    print_server(commands["Lattice"])
    print_postgres(commands["Lattice"])
    if not args.quick:
        print_scale(commands["Lattice"], figures, args.runs)


if __name__ == "__main__":
    main()
