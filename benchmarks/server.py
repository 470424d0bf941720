#!/usr/bin/env python3
"""Time the MCP server and the dashboard on the reference workload: server.py AGENTS COMMAND.

query, initialize  a whole `query`; from starting `mcp`, with no files rendered yet, to its first answer
exit               from closing its input, during the first render, to its end
file, page         from another process's commit to the new text in CONTEXT.md; to the same on an open page
stalled            as page, while ten other pages read nothing
small, large       the page of a table of 100 rows; of a million
crowd              10,000 mixed calls by 50 clients at once, with how many failed and how many writes are missing

Prints one JSON object of medians.
"""
import http.client
import json
import shlex
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from urllib.parse import quote

import workload
from clients import HELLO, McpClient, open_page, request, serve, wait_for
from race import change_one_row, timed
from writeback import delay

ROUNDS = 15
CLIENTS = 50
CALLS = 10_000
SIZES = {"small": 100, "large": 1_000_000}
Samples = dict[str, list[float]]


def prepare(folder: Path, agents: int) -> None:
    workload.write(folder, agents)
    tables = "".join(f"  {name}: {{ fts: false }}\n" for name in SIZES)
    config = workload.CONFIG.replace("entities:\n", f"entities:\n{tables}") + "mcp:\n  allow: { task: {} }\n"
    (folder / "lattice.config.yml").write_text(config, encoding="utf-8")
    with closing(sqlite3.connect(folder / "app.db")) as db, db:
        for name, rows in SIZES.items():
            db.execute(f"CREATE TABLE {name} (id INTEGER PRIMARY KEY, title TEXT, amount REAL)")
            db.executemany(f"INSERT INTO {name} VALUES (?, ?, ?)", ((i, f"Row {i}", i / 7) for i in range(rows)))


def time_start(command: list[str], folder: Path, samples: Samples, step: int) -> None:
    samples["query"].append(timed([*command, "query", "task", "--limit", "1"], folder)[0])
    start = time.perf_counter()
    with subprocess.Popen([*command, "mcp", "--port", "0", "--output", f"new{step}"], cwd=folder, bufsize=0,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdin and process.stdout
        process.stdin.write(request("initialize", HELLO) + b"\n")
        if b"serverInfo" not in process.stdout.readline():
            raise SystemExit("mcp did not answer")
        samples["initialize"].append(time.perf_counter() - start)
        time.sleep(1)
        start = time.perf_counter()
        process.stdin.close()
    samples["exit"].append(time.perf_counter() - start)


def time_page(port: int, folder: Path, agent: int) -> float:
    with open_page(port, quote(f"/table?table=task&where=eq:agent_id:a{agent:06}")) as live:
        wait_for(live, "</main>")
        time.sleep(0.137)
        marker = change_one_row(folder, agent)
        start = time.perf_counter()
        wait_for(live, marker)
        seconds = time.perf_counter() - start
    time.sleep(0.137)
    return seconds


def time_table(connection: http.client.HTTPConnection, name: str) -> float:
    start = time.perf_counter()
    connection.request("GET", f"/table?table={name}")
    if b"Row 49" not in connection.getresponse().read():
        raise SystemExit(f"the page of {name} has no rows")
    return time.perf_counter() - start


def time_stalled(port: int, folder: Path, samples: Samples) -> None:
    with ExitStack() as stalled, closing(sqlite3.connect(folder / "app.db", timeout=30)) as db:
        for _ in range(10):
            stalled.enter_context(open_page(port, quote("/row?table=small&key=1")))
        # Large pages, until every buffer on the way is full.
        for step in range(60):
            with db:
                db.execute("UPDATE small SET title = ? WHERE id = 1", (f"{step:02}" * 90_000,))
            time.sleep(0.1)
        samples["stalled"] = [time_page(port, folder, agent) for agent in range(ROUNDS + 1)]


def count_failures(port: int, number: int) -> int:
    client, agent = McpClient(port), f"a{number:06}"
    calls: list[tuple[str, object]] = []
    for step in range(CALLS // CLIENTS // 5):
        calls += [
            ("write", {"op": "create", "table": "task", "fields": {"title": f"crowd {step}", "agent_id": agent}}),
            ("query", {"table": "task", "where": {"agent_id": agent}}),
            ("context", {"slug": f"agent-{number}"}),
            ("search", {"query": "billing audit", "table": "skill"}),
            ("history", {"table": "task", "limit": 5}),
        ]
    return sum(not client.succeeds(*call) for call in calls)


def crowd(port: int, folder: Path) -> dict[str, float]:
    start = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as pool, open_page(port, "/activity"):
        failed = sum(pool.map(lambda number: count_failures(port, number), range(CLIENTS)))
    seconds = time.perf_counter() - start
    with closing(sqlite3.connect(folder / "app.db")) as db:
        stored = db.execute("SELECT count(*) FROM task WHERE title LIKE 'crowd %'").fetchone()[0]
    return {"crowd": seconds, "failed": failed, "lost": CALLS // 5 - stored}


def measure(agents: int, command: list[str]) -> dict[str, float]:
    samples: Samples = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "work")
        prepare(folder, agents)
        timed([*command, "sync", "--output", "out"], folder)
        for step in range(8):
            time_start(command, folder, samples, step)
        with serve(command, folder) as port, closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
            for step in range(ROUNDS + 1):
                agent = step * 7919 % agents
                samples["file"].append(delay(folder / "out", agent, lambda agent: change_one_row(folder, agent)))
                samples["page"].append(time_page(port, folder, agent))
                for name in SIZES:
                    samples[name].append(time_table(connection, name))
            time_stalled(port, folder, samples)
            return {name: statistics.median(values[1:]) for name, values in samples.items()} | crowd(port, folder)


if __name__ == "__main__":
    figures = measure(int(sys.argv[1]), shlex.split(sys.argv[2]))
    print(json.dumps({name: round(value, 4) for name, value in figures.items()}))
