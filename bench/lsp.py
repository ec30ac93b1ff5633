#!/usr/bin/env python3
"""Check that `mhtml lsp` scales with a site, and that an edit costs little of its first analysis.

It needs Linux.
"""

import argparse
import json
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any

HERE = Path(__file__).resolve().parent
MIB = 1 << 20

# From this many pages on, an edit of a page or of prose may cost this share of the first analysis.
LARGE = 2000
EDIT_SHARE = 1 / 50

# How much faster than the number of pages time and memory may grow.
GROWTH = 1.3

# The server is idle if it has used no processor for this many seconds.
QUIET = 0.1

LAYOUT = """<tidy-lines>
<define-container layout &key title>
<!doctype html>
<html lang="en">
<title><$ title> · Harbour</title>
<nav><foreach port app::ports><a href="/ports/<$ port.code>"><$ port.town></a></foreach></nav>
<main>
%body
</main>
<footer><p>Sailings may change with the weather.</p></footer>
</html>
</define-container>
"""

LIBRARY = """<tidy-lines>
<include layout.mhtml>
<load-data /_data/ports.csv app::ports>
;;; A fare with its tax.
<defun fare amount &key tax>
  <$ format-number(amount * (1 + (tax ?? 0.2)), places=2)>
</defun>
;;; One sailing, as a row of a table.
<define-tag sailing-row sailing>
<tr><td><$ sailing.departs></td><td><$ sailing.ship></td><td>€<$ fare(sailing.price)></td></tr>
</define-tag>
"""

PAGE = """<tidy-lines>
<include /_parts/library.mhtml>
<sql::query "select sailings.departs, sailings.price, ships.name as ship
             from sailings join ships on ships.id = sailings.ship
             where route = {number} and departs >= ? order by departs"
            <$ posted::from ?? ''> into=sailings>
<set-var seats={number} dear=<$ [it for it in sailings if it.price > 40]>>
<layout title="Route {number}">
<h1>Route {number}</h1>
<p>The crossing is calm in summer. Come to the quay half an hour before the ship leaves.</p>
<cif <$ sailings>>
<table>
  <foreach sailing sailings>
  <sailing-row <$ sailing>>
  </foreach>
</table>
<p><$ array-size(dear)> of these cost more than €<$ fare(40, tax=0)>.</p>
<p>There are <$ seats> seats.</p>
<else>
<p class="empty">Nothing sails from <$ app::ports[0].town> on this route.</p>
</cif>
</layout>
"""

SHARED = {
    "_config.mhtml": "",
    "_parts/layout.mhtml": LAYOUT,
    "_parts/library.mhtml": LIBRARY,
    "_data/ports.csv": "code,town\n" + "".join(f"p{it},Port {it}\n" for it in range(200)),
    "_migrations/001-ships.sql": "create table ships (id integer primary key, name text not null);",
    "_migrations/002-sailings.sql": (
        "create table sailings (route integer, ship integer, departs text, price real);"
    ),
}

FIRST_PAGE = "routes/0/0.mhtml"


@dataclass(frozen=True)
class Edit:
    """Types a character in a file, in front of a text that is there."""

    name: str
    file: str
    before: str
    character: str
    is_bounded: bool


EDITS = [
    Edit("a page", FIRST_PAGE, "0]>>", "1", is_bounded=True),
    Edit("the layout's prose", "_parts/layout.mhtml", "weather", "w", is_bounded=True),
    Edit("a shared function", "_parts/library.mhtml", "2)), places", "1", is_bounded=False),
]


@dataclass
class Cost:
    """Seconds until the editor has what it waits for, and of processor until the server is idle."""

    wait: float
    cpu: float

    @staticmethod
    def median_of(costs: list["Cost"]) -> "Cost":
        return Cost(median(it.wait for it in costs), median(it.cpu for it in costs))


@dataclass
class Figures:
    pages: int
    first: Cost
    memory: float
    edits: dict[Edit, Cost]


class Editor:
    def __init__(self, server: subprocess.Popen[bytes], root: Path) -> None:
        assert server.stdin and server.stdout
        self.input, self.output, self.root = server.stdin, server.stdout, root
        self.process = Path(f"/proc/{server.pid}")
        self.version = 0
        able = {"window": {"workDoneProgress": True}}
        self.send("initialize", {"capabilities": able, "rootUri": root.as_uri()}, id=1)
        self.wait_for(lambda message: "result" in message)
        self.send("initialized", {})

    def send(self, method: str, params: object, **more: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.input.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.input.flush()

    def wait_for(self, is_awaited: Callable[[Any], bool]) -> None:
        while header := self.output.readline():
            self.output.readline()
            message = json.loads(self.output.read(int(header.split()[-1])))
            params = message.get("params", {})
            if params.get("diagnostics") or "message" in params:
                raise SystemExit(f"FAILED: the site should be sound: {params}")
            if is_awaited(params or message):
                return
        raise SystemExit("FAILED: the server has ended")

    def document(self, file: str) -> dict[str, object]:
        self.version += 1
        return {"uri": (self.root / file).as_uri(), "version": self.version}

    def open(self, file: str) -> None:
        text = (self.root / file).read_text()
        document = {**self.document(file), "languageId": "mhtml", "text": text}
        self.send("textDocument/didOpen", {"textDocument": document})
        self.wait_for(lambda params: params.get("version") == self.version)

    def analyze(self) -> None:
        self.open(FIRST_PAGE)
        self.wait_for(lambda params: params.get("value") == {"kind": "end"})

    def type(self, edit: Edit) -> None:
        above = (self.root / edit.file).read_text().partition(edit.before)[0].split("\n")
        place = {"line": len(above) - 1, "character": len(above[-1])}
        change = {"range": {"start": place, "end": place}, "text": edit.character}
        params = {"textDocument": self.document(edit.file), "contentChanges": [change]}
        self.send("textDocument/didChange", params)
        self.wait_for(lambda params: params.get("version") == self.version)

    def cpu_when_idle(self) -> float:
        used, before = 0, -1
        while used != before:
            time.sleep(QUIET)
            threads = self.process.glob("task/*/schedstat")
            used, before = sum(int(it.read_text().split()[0]) for it in threads), used
        return used / 1e9

    def cost(self, action: Callable[[], None]) -> Cost:
        cpu, start = self.cpu_when_idle(), time.perf_counter()
        action()
        return Cost(time.perf_counter() - start, self.cpu_when_idle() - cpu)

    def cost_of_edit(self, edit: Edit, runs: int) -> Cost:
        self.open(edit.file)
        return Cost.median_of([self.cost(lambda: self.type(edit)) for _ in range(runs)])

    def peak_memory(self) -> int:
        return int(re.findall(r"VmHWM:\s*(\d+)", (self.process / "status").read_text())[0]) * 1024


def write_site(root: Path, pages: int) -> None:
    routes = {f"routes/{it // 100}/{it}.mhtml": PAGE.format(number=it) for it in range(pages)}
    for name, text in (SHARED | routes).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


def measure(mhtml: str, root: Path, pages: int, runs: int) -> Figures:
    write_site(root, pages)
    firsts, peaks, edits = list[Cost](), list[int](), dict[Edit, Cost]()
    for _ in range(runs):
        with subprocess.Popen([mhtml, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as it:
            try:
                editor = Editor(it, root)
                firsts.append(editor.cost(editor.analyze))
                peaks.append(editor.peak_memory())
                edits = edits or {edit: editor.cost_of_edit(edit, runs) for edit in EDITS}
            finally:
                it.terminate()
    return Figures(pages, Cost.median_of(firsts), median(peaks), edits)


def show(figures: Figures) -> None:
    first = figures.first
    print(f"\n{f'{figures.pages} pages':22}{'wait, ms':>10}{'share':>9}{'CPU, ms':>10}{'share':>9}")
    rows = {"first analysis": first} | {edit.name: cost for edit, cost in figures.edits.items()}
    for name, cost in rows.items():
        pairs = [(cost.wait, first.wait), (cost.cpu, first.cpu)]
        cells = (f"{own * 1000:10.1f}{f'1/{whole / own:.0f}':>9}" for own, whole in pairs)
        print(f"{name:22}{''.join(cells)}")
    print(f"{'peak memory, MiB':22}{figures.memory / MIB:10.1f}", flush=True)


def checks(sites: list[Figures]) -> Iterator[tuple[str, float, float]]:
    """Yield what is checked, its ratio, and the bound of that."""
    for site in (it for it in sites if it.pages >= LARGE):
        for edit, cost in site.edits.items():
            if edit.is_bounded:
                share = max(cost.wait / site.first.wait, cost.cpu / site.first.cpu)
                yield f"an edit of {edit.name}, of {site.pages} pages", share, EDIT_SHARE
    for small, large in pairwise(sites):
        step = f"from {small.pages} to {large.pages} pages"
        bound = GROWTH * large.pages / small.pages
        yield f"time, {step}", large.first.wait / small.first.wait, bound
        yield f"memory, {step}", large.memory / small.memory, bound


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mhtml", default=str(HERE.parent / "target/release/mhtml"))
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("pages", nargs="*", type=int, default=[200, 2000, 20000], metavar="PAGES")
    args = parser.parse_args()
    if not shutil.which(args.mhtml):
        parser.error("--mhtml must be a program")
    sites = []
    for pages in sorted(args.pages):
        with tempfile.TemporaryDirectory() as scratch:
            sites.append(measure(args.mhtml, Path(scratch), pages, args.runs))
        show(sites[-1])
    print(f"\n{'check':50}{'ratio':>9}{'bound':>9}")
    failed = False
    for name, ratio, bound in checks(sites):
        failed |= ratio > bound
        print(f"{name:50}{ratio:9.4f}{bound:9.4f}  {'FAILED' if ratio > bound else 'ok'}")
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
