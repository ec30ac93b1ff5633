"""Runs `mhtml serve` and a headless Chromium, with the standard library alone."""

import fcntl
import json
import os
import select
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).resolve().parents[2]
EXAMPLE = REPOSITORY / "examples/site"
PATIENCE = 60.0  # seconds; only a failing test waits this long
FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--hide-scrollbars",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@cache
def mhtml() -> str:
    """Return the command in $MHTML, or else build one."""
    if given := os.environ.get("MHTML"):
        return given
    build = ["cargo", "build", "-q", "-p", "mhtml-cli", "--message-format=json-render-diagnostics"]
    lines = subprocess.check_output(build, cwd=REPOSITORY, text=True).splitlines()
    return next(str(path) for line in lines if (path := json.loads(line).get("executable")))


@contextmanager
def running(command: list[str], **options: Any) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def serve(root: Path, *flags: str) -> Iterator[str]:
    """Serve `root` on a free port, and yield its address without the final slash."""
    command = [mhtml(), "serve", str(root), "--listen", "0", *flags]
    with running(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        assert server.stdout
        yield server.stdout.readline().split()[-1].rstrip("/")


class ProtocolError(Exception):
    """Chromium refused a command, as it does while one page gives way to the next."""


class Tab:
    """One tab, driven by the DevTools protocol: JSON messages that each end in a zero byte."""

    def __init__(self, commands: int, replies: int) -> None:
        self.commands, self.replies = commands, replies
        self.unread, self.count = b"", 0
        self.session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)

    def call(self, method: str, **params: Any) -> Any:
        self.count += 1
        command = {"id": self.count, "method": method, "params": params, **self.session}
        os.write(self.commands, json.dumps(command).encode() + b"\0")
        while (reply := self.receive()).get("id") != self.count:
            pass
        if "error" in reply:
            raise ProtocolError(reply["error"])
        return reply["result"]

    def receive(self) -> Any:
        while b"\0" not in self.unread:
            is_ready = select.select([self.replies], [], [], PATIENCE)[0]
            if not is_ready or not (chunk := os.read(self.replies, 1 << 16)):
                raise ConnectionError("Chromium does not answer")
            self.unread += chunk
        message, self.unread = self.unread.split(b"\0", 1)
        return json.loads(message)

    def evaluate(self, script: str) -> Any:
        reply = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        if "exceptionDetails" in reply:
            raise ProtocolError(reply["result"])
        return reply["result"].get("value")

    def wait_until(self, condition: str) -> None:
        """Wait for a loaded page in which the JavaScript `condition` holds."""
        deadline, last = time.monotonic() + PATIENCE, None
        while time.monotonic() < deadline:
            try:
                if self.evaluate(f"document.readyState == 'complete' && !!({condition})"):
                    return
            except ProtocolError as error:
                last = error
            time.sleep(0.05)
        raise TimeoutError(f"it never held that {condition}") from last

    def open(self, url: str) -> None:
        self.evaluate("window.isOld = true")
        self.call("Page.navigate", url=url)
        self.wait_until("!window.isOld")

    def resize(self, width: int, height: int) -> None:
        size = {"width": width, "height": height}
        self.call("Emulation.setDeviceMetricsOverride", deviceScaleFactor=1, mobile=False, **size)

    def prefer(self, scheme: str) -> None:
        """Ask for `light` or `dark` colours."""
        self.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])

    def submit(self, selector: str, text: str) -> None:
        """Type `text` into a field and press Enter."""
        self.evaluate(f"window.isOld = true; document.querySelector({selector!r}).select()")
        self.call("Input.insertText", text=text)
        self.call("Input.dispatchKeyEvent", type="keyDown", text="\r", windowsVirtualKeyCode=13)
        self.wait_until("!window.isOld")


@contextmanager
def browser() -> Iterator[Tab]:
    """Start $CHROMIUM, or the first Chromium on the PATH."""
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        raise FileNotFoundError("install Chromium, or name it in $CHROMIUM")
    (its_commands, commands), (replies, its_replies) = os.pipe(), os.pipe()

    def give_pipes() -> None:  # Chromium expects them as descriptors 3 and 4
        ends = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 5) for end in (its_commands, its_replies)]
        for number, end in enumerate(ends, start=3):
            os.dup2(end, number)

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []  # as root it cannot have one
        command = [program, *FLAGS, *sandbox, f"--user-data-dir={profile}"]
        with running(command, preexec_fn=give_pipes, close_fds=False, stderr=subprocess.DEVNULL):
            os.close(its_commands)
            os.close(its_replies)
            yield Tab(commands, replies)
    os.close(commands)
    os.close(replies)
