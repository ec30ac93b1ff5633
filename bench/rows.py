#!/usr/bin/env python3
"""Render a CSV file as a table, at 10,000 rows and at 100,000, and compare time and memory."""

import argparse
import csv
import hashlib
import html
import random
import shlex
import tempfile
from pathlib import Path

from compare import Result, peak_rss, sample

SIZES = (10_000, 100_000)
TARGET = 12  # ten times the rows may cost this many times as much
PARTS = ("Oar", "Rope & Tar", "Cleat, small", 'Block, 2"', "Écoute", "<Flare>")
PAGE = """<table>
<foreach row rows><tr><td><get-var row.id></td><td><get-var row.part></td>;;;
<td><get-var row.count></td><td><get-var row.price></td></tr>

</foreach></table>
"""


def write_table(path: Path, size: int) -> str:
    """Write a seeded table, and return the digest of the page that it should give."""
    pick = random.Random(611)
    rows = [
        (f"{n:06}", pick.choice(PARTS), str(pick.randrange(1000)), f"{pick.uniform(1, 500):.2f}")
        for n in range(size)
    ]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("Id", "Part", "Count", "Price"), *rows])
    cells = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in rows)
    page = " ".join(["<table>", *(f"<tr>{row}</tr>" for row in cells), "</table>"])
    return hashlib.sha256(page.encode()).hexdigest()


def measure(mhtml: list[str], runs: int, scratch: Path) -> list[Result]:
    page = scratch / "page.mhtml"
    page.write_text(PAGE)
    tables = [scratch / f"{size}.csv" for size in SIZES]
    digests = [write_table(table, size) for table, size in zip(tables, SIZES)]
    commands = [[*mhtml, "--data", f"rows={table}", str(page)] for table in tables]
    results = [Result() for _ in SIZES]
    for _ in range(runs):  # interleaved rounds
        results = [sample(*job) for job in zip(commands, digests, results)]
        if errors := [result.error for result in results if result.error]:
            raise SystemExit(f"FAILED: {errors[0]}")
    for command, result in zip(commands, results):
        result.rss_kib = peak_rss(command)
    return results


def figures(result: Result) -> tuple[float, float]:
    if not (result.cpu_ms and result.rss_kib):
        raise SystemExit("FAILED: no figure for time or memory; is GNU time installed?")
    return result.cpu_ms, result.rss_kib / 1024


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mhtml", default="target/release/mhtml", metavar="COMMAND")
    parser.add_argument("--runs", type=int, default=10, metavar="N")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        small, large = map(figures, measure(shlex.split(args.mhtml), args.runs, Path(scratch)))
    ratios = (large[0] / small[0], large[1] / small[1])
    print(f"{'rows':>8}{'CPU ms':>11}{'RSS MiB':>11}")
    for label, (cpu, memory) in zip((*SIZES, "ratio"), (small, large, ratios)):
        print(f"{label:>8}{cpu:11.2f}{memory:11.2f}")
    return int(max(ratios) > TARGET)


if __name__ == "__main__":
    raise SystemExit(main())
