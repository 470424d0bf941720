#!/usr/bin/env python3
"""Time `import` beside the sqlite3 shell's .import of the same file: loading.py ROWS COMMAND.

Both make a new table in a new database, and take turns. Prints one JSON object of medians.
"""
import json
import random
import shlex
import statistics
import sys
import tempfile
from pathlib import Path

from race import timed

RUNS = 3


def write_csv(path: Path, rows: int) -> None:
    pick = random.Random(2026)
    with path.open("w", encoding="utf-8") as file:
        file.write("id,name,email,postcode,amount,joined,active,note\n")
        for n in range(1, rows + 1):
            file.write(f"{n},Person {n},p{n}@example.com,{pick.randrange(100_000):05},{pick.randrange(10**6) / 100},"
                       f"20{pick.randrange(10, 30)}-{pick.randrange(1, 13):02}-{pick.randrange(1, 29):02},"
                       f"{pick.choice(['true', 'false'])},\"Called, left a message\"\n")


def measure(rows: int, command: list[str]) -> dict[str, float]:
    samples: dict[str, list[float]] = {"seconds": [], "rss_mb": [], "floor": []}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_csv(folder / "people.csv", rows)
        for run in range(RUNS):
            (folder / "lattice.config.yml").write_text(f"db: ours{run}.db\n", encoding="utf-8")
            seconds, megabytes = timed([*command, "import", "people.csv", "--table", "people"], folder)
            samples["seconds"].append(seconds)
            samples["rss_mb"].append(megabytes)
            samples["floor"].append(timed(["sqlite3", f"floor{run}.db", ".import --csv people.csv people"], folder)[0])
    return {name: statistics.median(values) for name, values in samples.items()}


if __name__ == "__main__":
    figures = measure(int(sys.argv[1]), shlex.split(sys.argv[2]))
    print(json.dumps({name: round(value, 3) for name, value in figures.items()}))
