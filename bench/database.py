#!/usr/bin/env python3
"""Load a page that reads twenty rows from SQLite, under `mhtml serve` and under PHP with PDO.

The pages are in database/. The method is that of serve.py. The status is 1 if a request fails or the
two pages differ.
"""

import argparse
import shutil
import sqlite3
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

from serve import CORES, HERE, OPCACHE_CHECK, compare, find, mhtml, php

POSTS = 10_000
TOPICS = ["R&D", "Harbours", "Weather", "Crew"]
PDO = ("extension=pdo", "extension=pdo_sqlite")


def fill(path: Path) -> None:
    body = 'The "Tern" lay <two> cables off, & the tide was making. We rowed in at dusk with the mail.'
    rows = ((it, TOPICS[it % len(TOPICS)], f"Log {it}: wind & <sea>", f"mate{it % 50}", body) for it in range(POSTS))
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("pragma journal_mode = wal")
        database.execute("create table posts (id integer primary key, topic text, title text, author text, body text)")
        database.execute("create index posts_by_topic on posts (topic)")
        database.executemany("insert into posts values (?, ?, ?, ?, ?)", rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mhtml", default=str(HERE.parent / "target/release/mhtml"))
    parser.add_argument("--connections", type=int, default=64, metavar="N")
    parser.add_argument("--seconds", type=int, default=5, metavar="N", help="of each run")
    parser.add_argument("--runs", type=int, default=5, metavar="N")
    args = parser.parse_args()
    with ExitStack() as stack:

        def scratch() -> Path:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            folder.chmod(0o755)  # nginx's workers may be another user's
            shutil.copytree(HERE / "database", folder / "site")
            (folder / "site/opcache.php").write_text(OPCACHE_CHECK)
            fill(folder / "site/_posts.db")
            return folder

        ours = scratch()
        servers = {
            "mhtml serve": mhtml(find(args.mhtml), ours, "--database", ours / "site/_posts.db"),
            "nginx + php-fpm": php(scratch(), 2 * CORES, keep=False, settings=PDO),
            "nginx + php-fpm, kept connections": php(scratch(), args.connections, keep=True, settings=PDO),
        }
        started = {name: stack.enter_context(server) for name, server in servers.items()}
        time.sleep(2)  # a file that has just changed is read for each request
        return int(not compare(started, args.connections, args.seconds, args.runs))


if __name__ == "__main__":
    raise SystemExit(main())
