#!/usr/bin/env python3
"""Time entries under `watch` on the reference workload: writeback.py AGENTS COMMAND.

commit  from another process's commit to the new text in CONTEXT.md
empty   from appending an entry to an empty SESSION.md to the same
large   the same, to a SESSION.md that holds 10 MB of stored entries
idle    CPU share of that watch while nothing changes

The three take turns within one run. Prints one JSON object of medians.
"""
import json
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import workload
from race import FLAGS, change_one_row, cpu_seconds, shows

WRITEBACK = """\
writeback:
  - files: agents/*/SESSION.md
    allow:
      task: { ops: [update], columns: [title], own: agent_id }
"""
ROUNDS = 15
LARGE_BYTES = 10_000_000


def entry(agent: int, title: str) -> str:
    return (f"---\ntype: write\ntimestamp: 2030-01-31T09:30:00Z\nop: update\ntable: task\ntarget: t{agent:06}-3\n"
            f"reason: {'A sentence about why. ' * 8}\n---\ntitle: {title}\n===\n")


def append(output: Path, agent: int) -> str:
    marker = f"marker-{time.time_ns()}"
    with (output / f"agents/agent-{agent}/SESSION.md").open("a", encoding="utf-8") as file:
        file.write(entry(agent, marker))
    return marker


def delay(output: Path, agent: int, change: Callable[[int], str]) -> float:
    marker = change(agent)
    start = time.perf_counter()
    while not shows(output, agent, marker):
        if time.perf_counter() - start > 120:
            raise SystemExit("watch never showed the change")
        time.sleep(0.001)
    seconds = time.perf_counter() - start
    time.sleep(0.137)
    return seconds


def measure(agents: int, command: list[str]) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        folder, output = Path(scratch, "work"), Path(scratch, "work", "out")
        workload.write(folder, agents)
        (folder / "lattice.config.yml").write_text(workload.CONFIG + WRITEBACK, encoding="utf-8")
        (output / "agents/agent-0").mkdir(parents=True)
        stored = "".join(entry(0, f"old-{n}") for n in range(LARGE_BYTES // len(entry(0, "old-")) + 1))
        (output / "agents/agent-0/SESSION.md").write_text(stored, encoding="utf-8")
        subprocess.run([*command, "sync", *FLAGS, "out"], cwd=folder, stdout=subprocess.DEVNULL, check=True)
        subprocess.run(["sync"], check=True)

        process = subprocess.Popen([*command, "watch", *FLAGS, "out", "--interval", "100"],
                                   cwd=folder, stdout=subprocess.DEVNULL)
        try:
            samples: dict[str, list[float]] = {"commit": [], "empty": [], "large": []}
            for step in range(1, ROUNDS + 2):
                agent = step * 7919 % (agents - 1) + 1
                samples["commit"].append(delay(output, agent, lambda agent: change_one_row(folder, agent)))
                samples["empty"].append(delay(output, agent, lambda agent: append(output, agent)))
                samples["large"].append(delay(output, 0, lambda agent: append(output, agent)))
            time.sleep(3)
            before = cpu_seconds(process.pid)
            time.sleep(5)
            idle = (cpu_seconds(process.pid) - before) / 5
            return {name: statistics.median(delays[1:]) for name, delays in samples.items()} | {"idle": idle}
        finally:
            process.kill()
            process.wait()


if __name__ == "__main__":
    figures = measure(int(sys.argv[1]), shlex.split(sys.argv[2]))
    print(json.dumps({name: round(value, 4) for name, value in figures.items()}))
