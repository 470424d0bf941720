"""A pytest plugin that compares a package's code graph with the calls that its tests really make.

Recall is the share of traced calls between named functions that are `call` edges. Precision is the share of `call`
edges that were traced, among the callers of which every line ran. It is a lower bound: a call that can happen is
counted as wrong if no test makes it happen.
"""
import json
import os
import sys
import threading
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

ROOT = os.environ["GRAPH_ROOT"] + os.sep
PACKAGE = os.environ["GRAPH_PACKAGE"]
COMPREHENSIONS = {"<listcomp>", "<setcomp>", "<dictcomp>", "<genexpr>"}
GENERATOR_FLAGS = 0x20 | 0x80 | 0x200

calls: set[tuple[CodeType, CodeType]] = set()
lines: dict[CodeType, set[int]] = {}


def on_line(frame: FrameType, event: str, _: Any) -> Any:
    lines[frame.f_code].add(frame.f_lineno)
    return on_line


def on_call(frame: FrameType, event: str, _: Any) -> Any:
    code = frame.f_code
    if not code.co_filename.startswith(ROOT):
        return None
    lines.setdefault(code, set()).add(code.co_firstlineno)
    if frame.f_back:
        calls.add((frame.f_back.f_code, code))
    return on_line


def is_test(name: str) -> bool:
    return bool({"test", "tests"} & set(name.split(".")))


def id_of(code: CodeType) -> str | None:
    if not code.co_filename.startswith(ROOT) or not code.co_flags & 0x1:
        return None
    module = code.co_filename[len(ROOT):-len(".py")].removesuffix("/__init__").replace("/", ".")
    name = ".".join(part for part in code.co_qualname.split(".") if part != "<locals>" and part not in COMPREHENSIONS)
    return f"{module}.{name}" if name and "<" not in name and not is_test(module) else None


def pytest_sessionstart() -> None:
    threading.settrace(on_call)
    sys.settrace(on_call)


def pytest_unconfigure() -> None:
    sys.settrace(None)
    # A generator's frame starts under whoever first asks it for a value, which is not who called it.
    generators = {id_of(code) for code in lines if code.co_flags & GENERATOR_FLAGS and code.co_name[0] != "<"}
    traced = {(id_of(caller), id_of(callee)) for caller, callee in calls if callee.co_name not in COMPREHENSIONS}
    traced = {(caller, callee) for caller, callee in traced if caller and callee and callee not in generators}
    partly_run = {id_of(code) for code, ran in lines.items() if {line for *_, line in code.co_lines() if line} - ran}
    judged = {id_of(code) for code in lines} - partly_run

    edges = json.loads(Path(os.environ["GRAPH_EXPORT"]).read_text())["edges"]
    edges = [edge for edge in edges if "<" not in edge["to"] and not is_test(edge["to"])]
    edges = [edge for edge in edges if edge["to"] not in generators]
    found = {(edge["from"], edge["to"]) for edge in edges if edge["kind"] == "call"}
    any_kind = {(edge["from"], edge["to"]) for edge in edges}
    claimed = {edge for edge in found if edge[0] in judged}
    print(
        f"| {PACKAGE} | {len(traced)} | {len(claimed & traced) / len(claimed):.3f} | "
        f"{len(found & traced) / len(traced):.3f} | {len(any_kind & traced) / len(traced):.3f} |"
    )
    if report := os.environ.get("GRAPH_REPORT"):
        differences = [f"extra {a} {b}" for a, b in claimed - traced] + [f"missed {a} {b}" for a, b in traced - found]
        Path(report).write_text("\n".join(sorted(differences)))
