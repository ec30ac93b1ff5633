#!/usr/bin/env python3
"""Time `mhtml build` on a generated site: on one core, on all, and again with nothing changed.

Each page has the layout and components of examples/site, reads its table, and has text of its own.
"""

import argparse
import os
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from compare import timed

REPOSITORY = Path(__file__).resolve().parent.parent
PAGE = """<include /_parts/site.mhtml>;;;
<layout title="Note {n}">
<h1>Note {n}</h1>
{text}
<shelf pigments>
</layout>
"""
PARAGRAPH = "<p>Batch {n}.{part} was washed, dried, milled twice and sieved into <b>jars</b>.</p>\n"


@dataclass(order=True)
class Timing:
    wall: float
    cpu: float


def generate(root: Path, pages: int) -> None:
    # The example's own pages are there too, since the layout links to them.
    shutil.copytree(REPOSITORY / "examples/site", root)
    for n in range(pages):
        page = root / f"{n // 100}/{n}.mhtml"
        page.parent.mkdir(exist_ok=True)
        text = "".join(PARAGRAPH.format(n=n, part=part) for part in range(20))
        page.write_text(PAGE.format(n=n, text=text))


def build(program: str, root: Path, output: Path, threads: int, rendered: int) -> Timing:
    """Build once, and check that `rendered` pages were."""
    environment = {**os.environ, "RAYON_NUM_THREADS": str(threads)}
    command = [program, "build", str(root), "-o", str(output)]
    done, cpu, wall = timed(command, env=environment, capture_output=True, text=True)
    if done.returncode or not done.stderr.startswith(f"{rendered} rendered"):
        raise SystemExit(f"expected {rendered} rendered, but got:\n{done.stderr}")
    return Timing(wall, cpu)


def measure(program: str, scratch: Path, pages: int, run: int) -> dict[str, Timing]:
    root, output, cores = scratch / "site", scratch / f"all-{run}", len(os.sched_getaffinity(0))
    pages += len(list(root.glob("*/index.mhtml"))) + len(list(root.glob("[!_]*.mhtml")))
    row = {
        "first, one thread": build(program, root, scratch / f"one-{run}", 1, pages),
        "first": build(program, root, output, cores, pages),
        "unchanged": build(program, root, output, cores, 0),
    }
    with (root / "0/0.mhtml").open("a") as page:
        page.write("<!-- edited -->\n")
    return row | {"one page changed": build(program, root, output, cores, 1)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mhtml", default=str(REPOSITORY / "target/release/mhtml"))
    parser.add_argument("--pages", type=int, default=2000, metavar="N")
    parser.add_argument("--runs", type=int, default=5, metavar="N")
    args = parser.parse_args()
    if args.pages < 1 or args.runs < 1 or not shutil.which(args.mhtml):
        parser.error("--pages and --runs must be positive, and --mhtml must be a program")
    with tempfile.TemporaryDirectory() as scratch:
        generate(Path(scratch) / "site", args.pages)
        rows = [measure(args.mhtml, Path(scratch), args.pages, run) for run in range(args.runs)]
    best = {name: min(row[name] for row in rows) for name in rows[0]}
    print(f"{args.pages} pages, best of {args.runs}")
    print(f"{'build':20}{'wall ms':>10}{'CPU ms':>10}{'cores used':>12}{'/ first':>10}")
    for name, it in best.items():
        times = f"{it.wall * 1e3:10.0f}{it.cpu * 1e3:10.0f}"
        print(f"{name:20}{times}{it.cpu / it.wall:12.2f}{it.wall / best['first'].wall:10.2f}")


if __name__ == "__main__":
    main()
