#!/usr/bin/env python3
"""Load `mhtml serve`, and nginx with php-fpm and opcache, with wrk on loopback.

Both serve the page in serve/. After the comparison, 256 connections load `mhtml serve` alone while
its memory is watched. The status is 1 if a request fails or the two pages differ.
"""

import argparse
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
QUERY = "?name=R%26D"
CORES = len(os.sched_getaffinity(0))
OPCACHE_CHECK = "<?= opcache_is_script_cached(__DIR__ . '/page.php') ? 'cached' : 'compiled' ?>"

FPM = """
[global]
error_log = {scratch}/fpm.log
[www]
listen = {scratch}/fpm.sock
listen.mode = 0666
listen.backlog = 4096
pm = static
pm.max_children = {children}
"""
NGINX = """
daemon off;
worker_processes {workers};
pid {scratch}/nginx.pid;
events {{ worker_connections 4096; }}
http {{
    access_log off;
    keepalive_requests 1000000000;
    {temporary}
    upstream php {{ server unix:{scratch}/fpm.sock; {keepalive} }}
    server {{
        listen 127.0.0.1:{port} backlog=4096;
        location / {{
            fastcgi_pass php;
            fastcgi_keep_conn {keep};
            fastcgi_param SCRIPT_FILENAME {scratch}/site$uri;
            fastcgi_param REQUEST_METHOD $request_method;
            fastcgi_param QUERY_STRING $query_string;
        }}
    }}
}}
"""


@dataclass
class Server:
    url: str
    pids: list[int]

    def cpu_seconds(self) -> float:
        """Return the time used so far by these processes and by their children, if on Linux."""
        ticks = 0
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                fields = stat.read_text().rpartition(")")[2].split()
                if {int(stat.parent.name), int(fields[1])} & set(self.pids):
                    ticks += int(fields[11]) + int(fields[12])
        return ticks / os.sysconf("SC_CLK_TCK")


@dataclass
class Load:
    requests: int
    per_second: float
    failed: int


def find(*names: str) -> str:
    path = os.pathsep.join([os.environ["PATH"], "/usr/sbin"])
    if found := next(filter(None, (shutil.which(name, path=path) for name in names)), None):
        return found
    raise SystemExit(f"{names[0]} is not installed")


@contextmanager
def running(*command: str | Path) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


def fetch(url: str) -> str:
    """Return the body, once the server has started."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(100):
        try:
            with opener.open(url, timeout=10) as reply:
                return str(reply.read().decode())
        except OSError:
            time.sleep(0.1)
    raise SystemExit(f"{url} does not answer")


@contextmanager
def mhtml(program: str, scratch: Path, *flags: str | Path) -> Iterator[Server]:
    with running(program, "serve", scratch / "site", "--listen", "0", *flags) as server:
        assert server.stdout
        yield Server(f"{server.stdout.readline().split()[-1]}page.mhtml{QUERY}", [server.pid])


@contextmanager
def php(scratch: Path, children: int, keep: bool, settings: tuple[str, ...] = ()) -> Iterator[Server]:
    """`keep` makes nginx keep its connections to php-fpm open."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    kinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    nginx = NGINX.format(
        scratch=scratch,
        port=port,
        workers=max(CORES // 2, 1),
        temporary=" ".join(f"{kind}_temp_path {scratch}/{kind};" for kind in kinds),
        keepalive=f"keepalive {children};" if keep else "",
        keep="on" if keep else "off",
    )
    (scratch / "nginx.conf").write_text(nginx)
    (scratch / "fpm.conf").write_text(FPM.format(scratch=scratch, children=children))
    fpm = [find("php-fpm", "php-fpm8.2", "php-fpm8.3", "php-fpm8.4"), "-F", "-R", "-n"]
    for setting in ["zend_extension=opcache", "opcache.file_update_protection=0", *settings]:
        fpm += ["-d", setting]
    with (
        running(*fpm, "-d", "output_buffering=4096", "-y", scratch / "fpm.conf") as back,
        running(find("nginx"), "-e", scratch / "nginx.log", "-c", scratch / "nginx.conf") as front,
    ):
        fetch(url := f"http://127.0.0.1:{port}/page.php{QUERY}")
        if fetch(f"http://127.0.0.1:{port}/opcache.php") != "cached":
            raise SystemExit("opcache is not at work")
        yield Server(url, [front.pid, back.pid])


def wrk(url: str, connections: int, seconds: int) -> subprocess.Popen[str]:
    command = [find("wrk"), "-t1", f"-c{connections}", f"-d{seconds}s", url]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def outcome(load: subprocess.Popen[str]) -> Load:
    report = load.communicate()[0]
    failures = " ".join(re.findall(r"(?:Socket errors|3xx responses):(.*)", report))
    return Load(
        requests=int(re.findall(r"(\d+) requests in", report)[0]),
        per_second=float(re.findall(r"Requests/sec: *(\S+)", report)[0]),
        failed=sum(map(int, re.findall(r"\d+", failures))),
    )


def compare(servers: dict[str, Server], connections: int, seconds: int, runs: int) -> bool:
    if len({"".join(fetch(server.url).split()) for server in servers.values()}) != 1:
        raise SystemExit("the pages differ")
    loads: dict[str, list[Load]] = {name: [] for name in servers}
    for name in list(servers) * runs:  # interleaved rounds
        loads[name].append(outcome(wrk(servers[name].url, connections, seconds)))
    rates = {name: median(it.per_second for it in row) for name, row in loads.items()}
    print(f"{connections} connections, median of {runs} runs of {seconds} s")
    print(f"{'server':34}{'requests/s':>12}{'CPU µs each':>13}{'failed':>8}")
    for name, row in loads.items():
        cpu = servers[name].cpu_seconds() / sum(it.requests for it in row)
        print(f"{name:34}{rates[name]:12.0f}{cpu * 1e6:13.1f}{sum(it.failed for it in row):8}")
    ours = rates.pop("mhtml serve")
    print(f"{'ratio to the faster PHP':34}{ours / max(rates.values()):12.2f}")
    return not any(it.failed for it in loads["mhtml serve"])


def resident_mib(pid: int) -> float:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)])) / 1024


def soak(server: Server, seconds: int) -> bool:
    load, sizes = wrk(server.url, 256, seconds), []
    for _ in range(6):
        time.sleep(seconds / 6.1)
        sizes.append(resident_mib(server.pids[0]))
    done = outcome(load)
    print(f"256 connections for {seconds} s: {done.requests} requests, {done.failed} failed")
    print("  resident MiB at even intervals:", *(f"{size:.1f}" for size in sizes))
    return not done.failed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mhtml", default=str(HERE.parent / "target/release/mhtml"))
    parser.add_argument("--connections", type=int, default=64, metavar="N")
    parser.add_argument("--seconds", type=int, default=5, metavar="N", help="of each run")
    parser.add_argument("--runs", type=int, default=3, metavar="N", help="0 skips the comparison")
    parser.add_argument("--soak", type=int, default=30, metavar="SECONDS", help="0 skips it")
    args = parser.parse_args()
    with ExitStack() as stack:

        def scratch() -> Path:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            folder.chmod(0o755)  # nginx's workers may be another user's
            shutil.copytree(HERE / "serve", folder / "site")
            (folder / "site/opcache.php").write_text(OPCACHE_CHECK)
            return folder

        ours = stack.enter_context(mhtml(find(args.mhtml), scratch()))
        time.sleep(2)  # a file that has just changed is read for each request
        is_sound = True
        if args.runs:
            # A kept connection holds a child to itself, so there must be one for each client.
            servers = {
                "mhtml serve": ours,
                "nginx + php-fpm": stack.enter_context(php(scratch(), 2 * CORES, keep=False)),
                "nginx + php-fpm, kept connections": stack.enter_context(
                    php(scratch(), args.connections, keep=True)
                ),
            }
            is_sound &= compare(servers, args.connections, args.seconds, args.runs)
        if args.soak:
            is_sound &= soak(ours, args.soak)
    return int(not is_sound)


if __name__ == "__main__":
    raise SystemExit(main())
