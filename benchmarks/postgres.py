#!/usr/bin/env python3
"""Time PostgreSQL beside SQLite on the reference workload, and then under load: postgres.py AGENTS COMMAND.

cold, fresh   a first render; from another process's commit to the new text in CONTEXT.md. Each on both databases.
untracked     commits a second by 8 writers that each change one task, with no triggers and no watcher
tracked       the same with triggers
watched       the same with 4 watchers too, with the lag from a commit to each watcher's file
paced         the lag while the writers keep to a rate

It starts a server of its own, with the default settings, and ends by comparing each tree with a fresh render.
"""
import json
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import workload
from race import change_one_row, cpu_seconds, shows, timed
from writeback import delay

SERVER = Path(__file__).parent.parent / "scripts" / "postgres"
WRITERS, WATCHERS, SECONDS, PACE = 8, 4, 60, 200
WRITE = """\\set agent random(0, {last})
UPDATE task SET title = md5(random()::text) WHERE id = 't' || lpad(:agent::text, 6, '0') || '-5';
"""


@contextmanager
def running(command: list[str], folder: Path) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


class Bench:
    def __init__(self, command: list[str], folder: Path, url: str, agents: int, psql: "subprocess.Popen[str]") -> None:
        self.command, self.folder, self.url, self.agents, self.psql = command, folder, url, agents, psql

    def on_postgres(self, *arguments: str) -> list[str]:
        return [*self.command, *arguments, "--config", "postgres.yml"]

    def change(self, agent: int) -> str:
        assert self.psql.stdin and self.psql.stdout
        marker = f"marker-{time.time_ns()}"
        print(f"UPDATE task SET title = '{marker}' WHERE id = 't{agent:06}-3';", file=self.psql.stdin, flush=True)
        self.psql.stdout.readline()
        return marker

    def compare(self) -> dict[str, float]:
        samples: dict[str, list[float]] = defaultdict(list)
        for run in range(WATCHERS):
            samples["cold_sqlite"].append(timed([*self.command, "render", "--output", f"lite{run}"], self.folder)[0])
            samples["cold"].append(timed(self.on_postgres("render", "--output", f"host{run}"), self.folder)[0])
        with (running([*self.command, "watch", "--output", "lite0"], self.folder),
              running(self.on_postgres("watch", "--output", "host0"), self.folder)):
            for step in range(32):
                agent = step * 7919 % self.agents
                samples["fresh_sqlite"].append(
                    delay(self.folder / "lite0", agent, lambda agent: change_one_row(self.folder, agent)))
                samples["fresh"].append(delay(self.folder / "host0", agent, self.change))
        return {name: statistics.median(values[1:]) for name, values in samples.items()}

    def write(self, *flags: str) -> "subprocess.Popen[str]":
        (self.folder / "write.sql").write_text(WRITE.format(last=self.agents - 1), encoding="utf-8")
        return subprocess.Popen(
            ["pgbench", "-n", f"--client={WRITERS}", f"--time={SECONDS}", "--file=write.sql", *flags, self.url],
            cwd=self.folder, stdout=subprocess.PIPE, text=True)

    def lags(self, writers: "subprocess.Popen[str]") -> list[float]:
        """Five probes a second, each followed in every tree, however many are still on their way."""
        lags: list[float] = []
        waiting: list[tuple[Path, int, str, float]] = []
        step, begun = 0, time.perf_counter()
        while writers.poll() is None or waiting:
            if writers.poll() is None and time.perf_counter() - begun > step / 5:
                step += 1
                agent = step * 7919 % self.agents
                marker = self.change(agent)
                waiting += [(self.folder / f"host{n}", agent, marker, time.perf_counter()) for n in range(WATCHERS)]
            for probe in [probe for probe in waiting if shows(*probe[:3])]:
                lags.append(time.perf_counter() - probe[3])
                waiting.remove(probe)
            if time.perf_counter() - begun > 5 * SECONDS:
                raise SystemExit("a watcher never showed a change")
            time.sleep(min(0.2, 0.01 + len(waiting) / 1000))
        return lags

    def watch(self, name: str, *flags: str) -> dict[str, float]:
        with ExitStack() as stack:
            watchers = [stack.enter_context(running(self.on_postgres("watch", "--output", f"host{n}"), self.folder))
                        for n in range(WATCHERS)]
            self.settle()
            before = sum(cpu_seconds(watcher.pid) for watcher in watchers)
            writers = self.write(*flags)
            lags = self.lags(writers)
            self.settle()
            cpu = sum(cpu_seconds(watcher.pid) for watcher in watchers) - before
        timed(self.on_postgres("render", "--output", name), self.folder)
        equal = sum(subprocess.run(["diff", "-rq", "-x", ".lattice", name, f"host{n}"], cwd=self.folder).returncode == 0
                    for n in range(WATCHERS))
        return {name: rate_of(writers), f"{name}_median": statistics.median(lags), f"{name}_equal": equal,
                f"{name}_p99": statistics.quantiles(lags, n=100)[98], f"{name}_cpu": cpu / WATCHERS / SECONDS}

    def settle(self) -> None:
        for _ in range(2):
            marker = self.change(0)
            for n in range(WATCHERS):
                delay(self.folder / f"host{n}", 0, lambda _: marker)


def rate_of(writers: "subprocess.Popen[str]") -> float:
    found = re.search(r"tps = ([\d.]+)", writers.communicate()[0])
    if not found or writers.returncode != 0:
        raise SystemExit("pgbench failed")
    return float(found[1])


@contextmanager
def server() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as data:
        url = subprocess.check_output([SERVER, "start", data], text=True).strip()
        try:
            yield url
        finally:
            subprocess.run([SERVER, "stop", data], check=True)


def measure(agents: int, command: list[str]) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch, server() as url:
        folder = Path(scratch, "work")
        workload.write(folder, agents)
        (folder / "postgres.yml").write_text(workload.CONFIG.replace("./app.db", url), encoding="utf-8")
        timed([*command, "copy", "--to", url], folder)
        with subprocess.Popen(["psql", "-X", url], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as psql:
            bench = Bench(command, folder, url, agents, psql)
            figures = {"untracked": rate_of(bench.write())} | bench.compare() | {"tracked": rate_of(bench.write())}
            return figures | bench.watch("watched") | bench.watch("paced", f"--rate={PACE}")


if __name__ == "__main__":
    results = measure(int(sys.argv[1]), shlex.split(sys.argv[2]))
    print(json.dumps({name: round(value, 4) for name, value in results.items()}))
