#!/usr/bin/env python3
"""Run the configuration of docs/deployment.md on loopback. It needs nginx and openssl."""

import http.client
import os
import re
import shutil
import socket
import ssl
import subprocess
import tempfile
import time
import unittest
from contextlib import ExitStack
from pathlib import Path

from browser.harness import EXAMPLE, REPOSITORY, running, serve

VISITOR = "<p><get-var env::remote_addr> <get-var mhtml::http-prefix> [<get-var env::remote_user>]"


def block(language: str) -> str:
    manual = (REPOSITORY / "docs/deployment.md").read_text()
    return str(re.findall(rf"```{language}\b.*?\n(.*?)```", manual, re.DOTALL)[0])


class Deployment(unittest.TestCase):
    def setUp(self):
        scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        root = shutil.copytree(EXAMPLE, scratch / "site")
        (root / "visitor.mhtml").write_text(VISITOR)
        (scratch / "site.mhtml").write_text(block("mhtml"))
        key, certificate = scratch / "h.example.key", scratch / "h.example.pem"
        request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=h.example".split()
        files = ["-keyout", key, "-out", certificate]
        subprocess.run(request + files, check=True, capture_output=True)
        self.trust = ssl.create_default_context(cafile=certificate)
        self.trust.check_hostname = False

        site = block("nginx").replace("/etc/ssl", str(scratch))
        self.servers = [self.enterContext(ExitStack()) for _ in range(2)]
        for server, shown in zip(self.servers, ["127.0.0.1:8001", "127.0.0.1:8002"]):
            address = server.enter_context(serve(root, "--config", str(scratch / "site.mhtml")))
            site = site.replace(f"{shown} ", f"{address.removeprefix('http://')} ")
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.start_nginx(scratch, site.replace("listen 443", f"listen 127.0.0.1:{self.port}"))

    def start_nginx(self, scratch, site):
        kinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        paths = "".join(f"{kind}_temp_path {scratch}/{kind};" for kind in kinds)
        whole = f"daemon off; pid {scratch}/pid; events {{}} http {{ access_log off; {paths}{site} }}"
        (scratch / "nginx.conf").write_text(whole)
        nginx = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin") or "nginx"
        command = [nginx, "-e", f"{scratch}/log", "-c", f"{scratch}/nginx.conf"]
        process = self.enterContext(running(command))
        while not (scratch / "pid").exists():
            self.assertIsNone(process.poll())
            time.sleep(0.02)

    def get(self, path, headers=()):
        client = http.client.HTTPSConnection("127.0.0.1", self.port, context=self.trust, timeout=60)
        self.addCleanup(client.close)
        client.request("GET", path, headers=dict(headers))
        return client.getresponse()

    def test_pages_see_the_visitor_and_no_forged_header(self):
        forged = {"X-Real-IP": "forged", "X-Remote-User": "forged", "Host": "forged"}
        self.assertEqual(self.get("/visitor", forged).read(), b"<p>127.0.0.1 https://h.example []")

    def test_redirects_compression_and_privacy(self):
        location = self.get("/pigments").headers["Location"]
        self.assertEqual(location, "https://h.example/pigments/index.mhtml")
        compressed = self.get("/style.css", {"Accept-Encoding": "gzip"})
        self.assertEqual(compressed.headers["Content-Encoding"], "gzip")
        self.assertEqual(self.get("/_parts/pigments.csv").status, 404)

    def test_one_server_answers_while_the_other_is_stopped(self):
        self.assertEqual([self.get("/").status for _ in range(4)], [200] * 4)
        self.servers[0].close()
        self.assertEqual([self.get("/").status for _ in range(4)], [200] * 4)


if __name__ == "__main__":
    unittest.main()
