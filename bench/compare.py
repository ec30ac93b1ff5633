#!/usr/bin/env python3
"""Time mhtml and its peers on the same jobs. docs/performance.md describes the method."""

import argparse
import collections
import hashlib
import itertools
import json
import resource
import runpy
import shlex
import shutil
import subprocess
import tempfile
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

HERE = Path(__file__).resolve().parent
ENGINES: dict[str, tuple[str, str, list[str]]] = {  # default program, page suffix, fixed flags
    "mhtml": ("", "mhtml", []),
    "expr": ("", "expr.mhtml", []),  # mhtml again, on the pages that are written with expressions
    "php": ("php", "php", ["-n", "-d", "output_buffering=65536"]),
    "minijinja": ("minijinja-cli", "j2", []),
    "mhc": ("mhc", "mhtml", []),
    "cat": ("cat", "html", []),
}
VARIABLE = {  # page suffix: how to set the static page's variable, how to print it
    "mhtml": ("<set-var site=Harbour>", "<get-var-once site>"),
    "php": ("<?php $site = 'Harbour' ?>", "<?= $site ?>"),
    "j2": ("{% set site = 'Harbour' %}", "{{ site }}"),
    "html": ("", "Harbour"),
}


@dataclass
class Result:
    cpu_ms: float | None = None
    wall_ms: float | None = None
    rss_kib: int | None = None
    ratio: float | None = None
    net: float | None = None  # with each engine's start-up taken off
    error: str | None = None


Table = dict[str, dict[str, Result]]  # by workload and engine


def pages(folder: Path, scratch: Path) -> Path:
    """Return the folder of the pages, first generating them if the workload is a block.html."""
    if not (folder / "block.html").exists():
        return folder
    block = (folder / "block.html").read_text()
    text = "".join(block.replace("@N@", str(n)) for n in range(5_000_000 // len(block)))
    for suffix, (assign, show) in VARIABLE.items():
        (scratch / f"page.{suffix}").write_text(assign + text.replace("@SITE@", show))
    return scratch


def timed(command: list[str], **options: Any) -> tuple[subprocess.CompletedProcess[Any], float, float]:
    """Run once; return the outcome, and the CPU time and the wall time in seconds."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run(command, **options)
    wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    return done, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, wall


def sample(command: list[str], digest: str, best: Result) -> Result:
    """Run once; return the lower of these times and the best so far, or a failure."""
    try:
        done, cpu, wall = timed(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=120)
    except (OSError, subprocess.TimeoutExpired) as error:
        return Result(error=str(error))
    if done.returncode:
        return Result(error=f"exit status {done.returncode}")
    if (found := hashlib.sha256(b" ".join(done.stdout.split())).hexdigest()) != digest:
        return Result(error=f"wrong output, SHA-256 {found}")
    return Result(min(cpu * 1e3, best.cpu_ms or 1e9), min(wall * 1e3, best.wall_ms or 1e9))


def peak_rss(command: list[str]) -> int | None:
    """Ask GNU time, since a direct child's figure is never below this interpreter's own."""
    done = subprocess.run(["env", "time", "-f", "\n%M", *command], input=b"", capture_output=True)
    return None if done.returncode else int(done.stderr.split()[-1])


def with_data(engine: str, command: list[str], data: Path) -> list[str]:
    """Give a file of JSON to a command that ends with its page."""
    *program, page = command
    if engine in ("mhtml", "expr"):
        return [*program, "--data", str(data), page]
    return [*program, *(["--autoescape", "html"] if engine == "minijinja" else []), page, str(data)]


def commands_for(folder: Path, engines: dict[str, list[str]], scratch: Path) -> dict[str, list[str]]:
    source = pages(folder, scratch)
    files = {name: source / f"page.{ENGINES[name][1]}" for name in engines}
    commands = {name: [*engines[name], str(f)] for name, f in files.items() if f.exists()}
    if (folder / "data.py").exists():
        data = scratch / "data.json"
        data.write_text(json.dumps(runpy.run_path(str(folder / "data.py"))["DATA"]))
        commands = {name: with_data(name, command, data) for name, command in commands.items()}
        commands.pop("mhc", None)  # it cannot be given data
    return commands


def measure(folders: list[Path], engines: dict[str, list[str]], runs: int, base: str) -> Table:
    """Each round runs every workload, so that a slow spell of the machine spoils no figure."""
    with tempfile.TemporaryDirectory() as scratch:
        commands = {f: commands_for(f, engines, Path(tempfile.mkdtemp(dir=scratch))) for f in folders}
        table = {f: {name: Result() for name in commands[f]} for f in commands}
        for turn, folder in itertools.product(range(runs), commands):
            row, digest = table[folder], (folder / "expected.sha256").read_text().strip()
            # The same page takes up to 4% longer in the second place than in the first.
            names = collections.deque(commands[folder])
            names.rotate(turn)
            for name in names:
                if not row[name].error:
                    row[name] = sample(commands[folder][name], digest, row[name])
        for folder in commands:
            unit = table[folder].get(base, Result()).cpu_ms
            for name, result in table[folder].items():
                if result.cpu_ms:
                    result.rss_kib = peak_rss(commands[folder][name])
                    result.ratio = result.cpu_ms / unit if unit else None
    return {folder.name: row for folder, row in table.items()}


def take_off_startup(table: Table, base: str) -> None:
    """Fill in each ratio again, without either engine's time for the `startup` workload."""
    idle = {name: r.cpu_ms for name, r in table["startup"].items() if r.cpu_ms}
    for workload, row in table.items():
        work = {n: r.cpu_ms - idle[n] for n, r in row.items() if r.cpu_ms and n in idle}
        if workload != "startup" and work.get(base, 0) > 0:
            for name, spent in work.items():
                row[name].net = spent / work[base] if spent > 0 else None


def line(workload: str, engine: str, r: Result) -> str:
    figures = (r.cpu_ms, r.wall_ms, r.rss_kib and r.rss_kib / 1024, r.ratio, r.net)
    cells = "".join(f"{x:11.2f}" if x else f"{'-':>11}" for x in figures)
    return f"{workload:12}{engine:10}" + (f" FAILED: {r.error}" if r.error else cells)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, (program, _, _) in ENGINES.items():
        default = program if shutil.which(program) else ""
        parser.add_argument(f"--{name}", default=default, metavar="COMMAND", help="'' skips it")
    parser.add_argument("--runs", type=int, default=5, metavar="N")
    parser.add_argument("--json", action="store_true")
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD|FOLDER")
    args = parser.parse_intermixed_args()
    args.expr = args.expr or args.mhtml
    engines = {n: shlex.split(c) + ENGINES[n][2] for n in ENGINES if (c := getattr(args, n))}
    folders = [Path(w).resolve() if Path(w).is_dir() else HERE / w for w in args.workloads]
    folders = folders or sorted(p.parent for p in HERE.glob("**/expected.sha256"))
    if args.runs < 1 or not all((f / "expected.sha256").exists() for f in folders):
        parser.error("--runs must be positive, and each workload must hold an expected.sha256")
    base = "mhtml" if args.mhtml else "php"
    table = measure([HERE / "startup", *folders], engines, args.runs, base)
    take_off_startup(table, base)
    cells = [(w, name, r) for w, row in table.items() for name, r in row.items()]
    ratios = {n: [r.net for _, e, r in cells if e == n and r.net] for n in engines if n != base}
    means = {name: geometric_mean(values) for name, values in ratios.items() if values}
    failed = any(r.error for _, _, r in cells)
    if args.json:
        report = {"base": base, "failed": failed, "results": table, "geomean": means}
        print(json.dumps(report, default=asdict, indent=1))
    else:
        print(f"workload    engine         CPU ms    wall ms    RSS MiB{'/ ' + base:>11}{'net':>11}")
        print(*(line(*cell) for cell in cells), sep="\n")
        for name, mean in means.items():
            print(line("geomean", name, Result(net=mean)), f"over {len(ratios[name])}")
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
