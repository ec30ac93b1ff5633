#!/usr/bin/env python3
"""Run a command beside a PostgreSQL of its own, on loopback: `tests/postgres.py cargo test`.

The server's URL is in MHTML_TEST_POSTGRES. It asks for a password, offers TLS with a certificate for
`localhost`, and is removed afterwards.
"""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

VARIABLE = "MHTML_TEST_POSTGRES"


def program(name):
    """Debian keeps the server's programs off the PATH."""
    found = shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=None)
    if not found:
        raise FileNotFoundError(f"install PostgreSQL, or put its {name} on the PATH")
    return str(found)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def query(url, statement):
    command = [program("psql"), url, "--no-psqlrc", "--tuples-only", "--no-align", "--command", statement]
    return subprocess.check_output(command, text=True).splitlines()


def new_database(url):
    """Return the URL of a new, empty database on the server at `url`."""
    name = f"test_{secrets.token_hex(8)}"
    query(url, f"create database {name}")
    return f"{url.rpartition('/')[0]}/{name}"


class Cluster:
    def __init__(self, folder):
        self.folder, self.port, self.password = folder, free_port(), secrets.token_hex(12)
        self.url = f"postgres://mate:{self.password}@127.0.0.1:{self.port}/postgres"
        self.certificate = folder / "data/server.crt"
        # The server refuses to run as root.
        self.user = "nobody" if os.geteuid() == 0 else None
        (folder / "password").write_text(self.password)
        if self.user:
            shutil.chown(folder, self.user)
            shutil.chown(folder / "password", self.user)
        login = ["--username=mate", "--pwfile=password", "--auth=scram-sha-256"]
        self.run(program("initdb"), "data", *login, "--encoding=UTF8", "--no-locale", "--no-sync")
        names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
        files = ["-keyout", "data/server.key", "-out", self.certificate]
        self.run("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", *names, *files)
        with (folder / "data/postgresql.conf").open("a") as settings:
            settings.write(f"listen_addresses = '127.0.0.1'\nport = {self.port}\nssl = on\n")
            settings.write(f"unix_socket_directories = '{folder}'\n")

    def run(self, *command):
        subprocess.run(command, cwd=self.folder, user=self.user, check=True, capture_output=True)

    def control(self, *action):
        self.run(program("pg_ctl"), "--pgdata=data", "--log=log", "--wait", *action)


@contextmanager
def cluster():
    with tempfile.TemporaryDirectory() as folder:
        server = Cluster(Path(folder))
        server.control("start")
        try:
            yield server
        finally:
            server.control("stop", "--mode=immediate")


if __name__ == "__main__":
    with cluster() as running:
        status = subprocess.run(sys.argv[1:], env=os.environ | {VARIABLE: running.url}, check=False).returncode
    sys.exit(status)
