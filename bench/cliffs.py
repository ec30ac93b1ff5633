#!/usr/bin/env python3
"""Check by callgrind that a harmless edit costs a workload at most 1.3 times the instructions.

Start-up and the loading of data are taken off. `whole` is the edited page over the plain one.
`net` also takes off what the edit's own calls cost in a bare loop, and is the figure that is judged.
"""

import argparse
import json
import re
import runpy
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent
BOUND = 1.3

# Callgrind is slow, so each workload is cut down.
SMALLER = {
    "recursion": ("size=26", "size=20"),
    "loops": ("count=700", "count=40"),
    "table": ("height=5000", "height=400"),
    "components": ("shelves=600", "shelves=40"),
    "listing": ("round 80", "round 3"),
    "thread": ("round 70", "round 4"),
    "totals": ("round 40", "round 2"),
}

# The data of a workload that has none of its own.
VISITOR = {"visitor": "Ada"}


@dataclass(frozen=True)
class Edit:
    """Replaces `old`, which must occur once, by `new`."""

    workload: str
    name: str
    old: str
    new: str
    # The calls that `new` adds, if any.
    added: str = ""
    # What the edit adds to the end of the output.
    printed: str = ""


def insert(workload: str, name: str, before: str, calls: str) -> Edit:
    return Edit(workload, name, before, calls + before, added=calls)


def group(workload: str, call: str) -> Edit:
    return Edit(workload, "group", call, f"<group {call}>")


def data_value(workload: str, last: str) -> Edit:
    return Edit(workload, "data value", last, f"{last} <get-var-once visitor>", printed=" Ada")


UNUSED = "<set-var unused=0>"
BREAK = "<if <get-var-once never> <break>>"

EDITS = [
    insert("recursion", "unused variable", "<if <lt n 2>", UNUSED),
    Edit("loops", "keyword", "<decrement j>", "<decrement j by=1>"),
    insert("loops", "break", "<decrement j>", BREAK),
    group("table", "<mul row column>"),
    data_value("table", "</table>"),
    insert("components", "unused variable", '<b class="price">', UNUSED),
    insert("components", "break", "<increment k>", BREAK),
    group("components", "<mod n 7>"),
    data_value("components", "</layout>"),
    insert("listing", "unused variable", "<div cents 100>", UNUSED),
    insert("listing", "break", "<li>", BREAK),
    group("listing", "<get-var p.summary>"),
    insert("thread", "unused variable", "<b><upcase", UNUSED),
    group("thread", "<get-var c.author>"),
    insert("totals", "break", "<tr><td>", BREAK),
    group("totals", "<get-var item.key>"),
    Edit("totals", "keyword", "into=shops>", 'into=shops caseless="">'),
]


@dataclass(frozen=True)
class Run:
    instructions: int
    output: str


def replace_once(page: str, old: str, new: str) -> str:
    if page.count(old) != 1:
        raise SystemExit(f"FAILED: {old} occurs {page.count(old)} times, not once")
    return page.replace(old, new)


@cache
def data_of(workload: str) -> str:
    script = HERE / workload / "data.py"
    return json.dumps(runpy.run_path(str(script))["DATA"] if script.exists() else VISITOR)


def execute(command: list[str], page: str, data: str) -> subprocess.CompletedProcess[str]:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "page.mhtml").write_text(page, encoding="utf-8")
        Path(scratch, "data.json").write_text(data, encoding="utf-8")
        command = [*command, "--data", "data.json", "page.mhtml"]
        done = subprocess.run(
            command, cwd=scratch, capture_output=True, encoding="utf-8", check=False
        )
    if done.returncode:
        raise SystemExit(f"FAILED: {done.stderr}")
    return done


@cache
def count(mhtml: str, page: str, data: str) -> Run:
    done = execute(["valgrind", "--tool=callgrind", mhtml], page, data)
    return Run(int(re.findall(r"Collected : (\d+)", done.stderr)[0]), done.stdout)


def times_reached(mhtml: str, page: str, place: str, data: str) -> int:
    """Count in a variable, since what a place prints may be used as a number."""
    counting = replace_once(page, place, f"<increment cliffs::reached>{place}")
    output = execute([mhtml], f"{counting}\n<get-var-once cliffs::reached>", data).stdout
    return int(output.rpartition("\n")[2])


def own_work(mhtml: str, calls: str, rounds: int) -> int:
    """Return the instructions that `calls` add to a bare loop."""

    def loop(body: str) -> int:
        page = f"<set-var i=0><while <lt i {rounds}>>{body}<increment i></while>"
        return count(mhtml, page, "{}").instructions

    return loop(calls) - loop("")


def measure(mhtml: str, edit: Edit) -> tuple[int, int, int]:
    """Return the instructions of the plain page, of the edited one, and of the edit's own calls."""
    source = (HERE / edit.workload / "page.mhtml").read_text(encoding="utf-8")
    page, data = replace_once(source, *SMALLER[edit.workload]), data_of(edit.workload)
    plain = count(mhtml, page, data)
    edited = count(mhtml, replace_once(page, edit.old, edit.new), data)
    if edited.output.split() != (plain.output + edit.printed).split():
        raise SystemExit(f"FAILED: the edit '{edit.name}' changes the output of {edit.workload}")
    own = 0
    if edit.added:
        own = own_work(mhtml, edit.added, times_reached(mhtml, page, edit.old, data))
    startup = count(mhtml, "", data).instructions
    return plain.instructions - startup, edited.instructions - startup, own


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mhtml", default=str(HERE.parent / "target/release/mhtml"))
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD", help=", ".join(SMALLER))
    args = parser.parse_args()
    if unknown := set(args.workloads) - set(SMALLER):
        parser.error(f"no such workload: {', '.join(sorted(unknown))}")
    if not (program := shutil.which(args.mhtml)) or not shutil.which("valgrind"):
        parser.error("--mhtml must be a program, and valgrind must be installed")
    mhtml = str(Path(program).resolve())
    print(f"{'workload':12}{'edit':17}{'plain M':>9}{'edited M':>9}{'own M':>9}{'whole':>7}{'net':>7}")
    failed = False
    for edit in EDITS:
        if edit.workload in (args.workloads or SMALLER):
            plain, edited, own = measure(mhtml, edit)
            net = (edited - own) / plain
            failed |= net > BOUND
            millions = "".join(f"{it / 1e6:9.1f}" for it in (plain, edited, own))
            ratios = f"{edited / plain:7.2f}{net:7.2f}{'  FAILED' if net > BOUND else ''}"
            print(f"{edit.workload:12}{edit.name:17}{millions}{ratios}", flush=True)
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
