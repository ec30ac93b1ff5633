#!/usr/bin/env python3
"""Save pictures of the example site and of the error page, wide and narrow, in a folder."""

import argparse
import base64
import shutil
import tempfile
from pathlib import Path

from harness import EXAMPLE, browser, serve

SIZES = {"wide": (1120, 800), "narrow": (375, 900)}
PAGES = {
    "home": "/",
    "catalogue": "/pigments/",
    "item": "/pigments/malachite.html",
    "search": "/search.html?q=copper",
    "source": "/source.html",
    "error": "/faulty.html",
}
FAULTY = """<include /_parts/site.mhtml>;;;
<define-tag stock>
  <p>In stock: <cgi-exec count-jars></p>
</define-tag>
<layout title=Stock><stock></layout>
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        root = shutil.copytree(EXAMPLE, Path(scratch) / "site")
        (root / "faulty.mhtml").write_text(FAULTY)
        with serve(root, "--dev") as address, browser() as tab:
            for page, path in PAGES.items():
                for size, (width, height) in SIZES.items():
                    tab.resize(width, height)
                    tab.open(address + path)
                    picture = tab.call("Page.captureScreenshot")["data"]
                    (folder / f"{page}-{size}.png").write_bytes(base64.b64decode(picture))


if __name__ == "__main__":
    main()
