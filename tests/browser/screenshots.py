#!/usr/bin/env python3
"""Save pictures of the example site, the error page and the blog, wide and narrow, in a folder."""

import argparse
import base64
import shutil
import tempfile
from pathlib import Path

from harness import EXAMPLE, REPOSITORY, Tab, browser, serve

SIZES = {"wide": (1120, 800), "narrow": (320, 900)}
PAGES = {
    "home": "/",
    "catalogue": "/pigments/",
    "item": "/pigments/malachite.html",
    "search": "/search.html?q=copper",
    "source": "/source.html",
    "error": "/faulty.html",
}
BLOG_PAGES = {
    "home": "/",
    "code": "/posts/code-in-colour/",
    "table": "/posts/tables-and-notes/",
    "archive": "/posts/",
    "tags": "/tags/",
    "missing": "/none/",
}
FAULTY = """<include /_parts/site.mhtml>;;;
<define-tag stock>
  <p>In stock: <cgi-exec count-jars></p>
</define-tag>
<layout title=Stock><stock></layout>
"""


def save_pictures(tab: Tab, url: str, start: Path) -> None:
    for size, (width, height) in SIZES.items():
        tab.resize(width, height)
        tab.open(url)
        picture = tab.call("Page.captureScreenshot")["data"]
        Path(f"{start}-{size}.png").write_bytes(base64.b64decode(picture))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        root = shutil.copytree(EXAMPLE, Path(scratch) / "site")
        (root / "faulty.mhtml").write_text(FAULTY)
        with serve(root, "--dev") as address, browser() as tab:
            for scheme in ("light", "dark"):
                tab.prefer(scheme)
                for page, path in PAGES.items():
                    save_pictures(tab, address + path, folder / f"{page}-{scheme}")
    with serve(REPOSITORY / "examples/blog") as address, browser() as tab:
        for scheme in ("light", "dark"):
            tab.prefer(scheme)
            for page, path in BLOG_PAGES.items():
                save_pictures(tab, address + path, folder / f"blog-{page}-{scheme}")


if __name__ == "__main__":
    main()
