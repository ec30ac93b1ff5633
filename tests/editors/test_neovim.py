#!/usr/bin/env python3
"""Edits a copy of the tracker in a headless Neovim, with the configuration that the docs give.

It needs Neovim 0.11 or later, as $NVIM_BIN or in PATH. The command is $MHTML, or else it is built.
"""

import os
import re
import runpy
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
REPOSITORY = HERE.parents[1]
TRACKER = REPOSITORY / "examples/app"


def pages(root: Path) -> dict[str, str]:
    return {str(page.relative_to(root)): page.read_text() for page in root.rglob("*.mhtml")}


class Neovim(unittest.TestCase):
    def test_a_session_leaves_the_tracker_sound(self) -> None:
        scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        site = shutil.copytree(TRACKER, scratch / "tracker")
        mhtml = scratch / "mhtml"
        built = runpy.run_path(str(REPOSITORY / "tests/browser/harness.py"))["mhtml"]()
        mhtml.symlink_to(Path(shutil.which(built) or built).resolve())
        homes = {f"XDG_{it}_HOME": str(scratch) for it in ("CACHE", "CONFIG", "DATA", "STATE")}
        environment = {**os.environ, **homes, "PATH": f"{scratch}:{os.environ['PATH']}"}
        command = [os.environ.get("NVIM_BIN", "nvim"), "--headless", "-n", "-i", "NONE"]
        command += ["-u", str(REPOSITORY / "editors/neovim/mhtml.lua")]
        command += ["-l", str(HERE / "session.lua")]

        subprocess.run(command, cwd=site, env=environment, timeout=300, check=True)

        # The class of the same name must stay.
        function = re.compile('(?<!")byline')
        expected = {name: function.sub("credit-line", it) for name, it in pages(TRACKER).items()}
        self.assertEqual(sum("credit-line" in text for text in expected.values()), 3)
        expected["issues/[id].mhtml"] += (
            "<p>é🚢 <$ issue.title></p>\n"
            "<p><$ issue.opened></p>\n"
            '<p><sql::query "select max(a.content) from attachments a"></p>\n'
        )
        self.assertEqual(pages(site), expected)
        subprocess.run([mhtml, "check", "--strict", site], check=True)


if __name__ == "__main__":
    unittest.main()
