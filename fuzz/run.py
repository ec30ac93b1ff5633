#!/usr/bin/env python3
"""Fuzz each target in turn, from seeds and a dictionary made of the conformance cases."""

import argparse
import hashlib
import re
import subprocess
import sys
import tomllib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

HERE = Path(__file__).resolve().parent
CRATES = HERE.parent / "crates"

# The stable compiler has no sanitizers, and with no `unsafe` there is little for one to find.
BUILD = ["--sanitizer", "none", "--debug-assertions", "--release", "--codegen-units", "16"]
BOUNDS = ["-max_len=2048", "-timeout=10", "-rss_limit_mb=1024", "-print_final_stats=1"]

EXTREMES = ["9223372036854775807", "-9223372036854775808", "4294967296", "1e308", "é", "ß", "İ"]
SYNTAX = [";;;", "</", '\\"', "[]", "::", "^::", "%body", "%xbody", "%attributes", "&rest", "&key"]
OPERATORS = [" and ", " or ", "not ", " in ", " if ", " else ", " for x in ", " ?? ", " ~ ", " // "]
OPERANDS = ["input", "xs", "rows", "row.name", "[-1]", "null", "true", "{a: ", "f(", "g(", "<$ "]


@dataclass
class Target:
    seeds: Callable[[], Iterable[str]]
    words: list[str]


def texts(section: str = "*", key: str = "source") -> Iterator[str]:
    for file in sorted(CRATES.glob(f"mhtml-conform/cases/{section}.toml")):
        yield from (case.get(key, "") for case in tomllib.loads(file.read_text())["case"])


def found(pattern: str, section: str = "*", key: str = "source") -> list[str]:
    return sorted({part for text in texts(section, key) for part in re.findall(pattern, text)})


def requests() -> Iterator[str]:
    for name, value in re.findall(r"<set-var (\S+?)=([^>]*)>", "".join(texts("variables"))):
        field = f"{quote(name)}={quote(value)}"
        yield f"/echo/{field}?{field}\napplication/x-www-form-urlencoded\na=1; {field}\n{field}&a=b"
        for file in ["", '; filename="a.txt"\r\nContent-Type: text/plain']:
            part = f'Content-Disposition: form-data; name="{name}"{file}\r\n\r\n{value}'
            yield f"/echo\nmultipart/form-data; boundary=B\n\n--B\r\n{part}\r\n--B--\r\n"


def targets() -> dict[str, Target]:
    language = found(r"</?[\w:%?*-]+[ >]|\b[a-z-]+=|mhtml::[\w-]+") + SYNTAX
    zones = ["", "|EST5EDT,M3.2.0,M11.1.0", "|Australia/Lord_Howe"]
    dates = found(r'"([^"<]*)"', "dates")
    return {
        "page": Target(texts, language + ["<meta charset=", "shift_jis", "iso-2022-jp"]),
        "evaluate": Target(texts, language + ["<get-var input>"]),
        "expression": Target(
            lambda: found(r"(?s)<\$ (.*?\S)>"),
            [f"{name}(" for name in found(r"<([a-z][\w:?-]*) ")] + OPERATORS + OPERANDS,
        ),
        "alist": Target(
            lambda: found(r"(?s)\(.*\)") + found(r"(?s)\(.*\)", key="output"),
            ['("', '")', " . ", '\\"', "::", ";"],
        ),
        "date": Target(
            lambda: (date + zone for date in dates for zone in zones),
            sorted({word for date in dates for word in date.split()}),
        ),
        "form": Target(requests, ["%3C", "%00", "%FF", "&a=", "\r\n--B", '\\"', "; name=", "[]"]),
    }


def fuzz(name: str, target: Target, seconds: int) -> bool:
    corpus = HERE / "corpus" / name
    corpus.mkdir(parents=True, exist_ok=True)
    for seed in map(str.encode, target.seeds()):
        (corpus / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
    dictionary = corpus.with_suffix(".dict")
    words = ("".join(f"\\x{byte:02x}" for byte in it.encode()) for it in target.words + EXTREMES)
    dictionary.write_text("".join(f'"{word}"\n' for word in words))
    options = [*BOUNDS, f"-dict={dictionary}", f"-max_total_time={seconds}"]
    command = ["cargo", "fuzz", "run", *BUILD, name, "--", *options]
    return subprocess.run(command, cwd=HERE, check=False).returncode == 0


def main() -> int:
    known = targets()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="TARGET", help=", ".join(known))
    parser.add_argument("--seconds", type=int, default=600, help="for each target")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(known):
        parser.error(f"there is no target {min(unknown)}")
    names = arguments.names or known
    failed = [name for name in names if not fuzz(name, known[name], arguments.seconds)]
    if failed:
        print(f"findings in: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
