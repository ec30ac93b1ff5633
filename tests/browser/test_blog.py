#!/usr/bin/env python3
"""The blog of `mhtml new`, served and built. Run this file; it needs Chromium and Python 3.11."""

import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from harness import REPOSITORY, browser, mhtml, serve
from reading import build, crawl, faults_on_a_phone, fetch

BASE = "https://isles.example/field%20notes/"
ATOM = "{http://www.w3.org/2005/Atom}"
OTHER_BLOGS = REPOSITORY / "crates/mhtml-cli/tests/command/blogs"
WORD = "Donaudampfschifffahrtselektrizitätenhauptbetriebswerkbauunterbeamtengesellschaft"
WIDE_POST = f"""---
title: {WORD}
tags: [{WORD}]
---
{WORD} and `{WORD}`.[^far]

| {WORD} | b |
| - | - |

[^far]: https://isles.example.org/{"0123456789" * 20}
"""


class Blog(unittest.TestCase):
    def setUp(self):
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.root, self.output = self.scratch / "my blog", self.scratch / "public"
        told = subprocess.check_output([mhtml(), "new", self.root], text=True)
        self.printed_command = shlex.split(told.splitlines()[-1])

    def build(self):
        return build(self.root, self.output, BASE)

    def move_in(self):
        """Add the posts of a blog for each of Jekyll, Hugo and Zola."""
        for blog in OTHER_BLOGS.iterdir():
            shutil.copytree(blog, self.root, dirs_exist_ok=True)

    def test_the_printed_command_shows_the_blog(self):
        program, subcommand, *flags, root = self.printed_command
        self.assertEqual((program, subcommand), ("mhtml", "serve"))
        address, tab = self.enterContext(serve(Path(root), *flags)), self.enterContext(browser())
        tab.open(address)
        self.assertEqual(tab.evaluate("document.querySelectorAll('article').length"), 3)
        tab.evaluate("document.querySelector('[rel=next]').click()")
        tab.wait_until("location.pathname == '/page/2/'")
        tab.open(f"{address}/posts/code-in-colour")
        colours = "['pre', '.hl-keyword'].map(it => getComputedStyle(document.querySelector(it)).color)"
        self.assertEqual(len(set(tab.evaluate(colours))), 2)
        tab.resize(320, 600)
        self.assertLessEqual(tab.evaluate("document.documentElement.scrollWidth"), 320)

        post = self.root / "_posts/2026-01-27-code-in-colour.md"
        post.write_text(post.read_text().replace("Code in colour", "Saved again"))
        tab.wait_until("document.querySelector('h1').textContent == 'Saved again'")

    def test_every_link_resolves_and_every_page_is_linked(self):
        unlinked = {BASE + "404.html", BASE + "sitemap.xml"}
        self.assertEqual(crawl(self.build(), BASE), (set(), unlinked))
        self.move_in()
        self.assertEqual(crawl(self.build(), BASE), (set(), unlinked | {BASE + "posts/2020-6-1-first-peas/"}))

    def test_pictures_footnotes_and_an_old_address_work_below_a_path(self):
        self.move_in()
        address, tab = self.enterContext(serve(self.root, "--base-url", BASE)), self.enterContext(browser())
        for post in ("seed-list", "night-train"):
            tab.open(f"{address}/posts/{post}")
            self.assertEqual(tab.evaluate("[...document.images].map(it => it.naturalWidth > 0)"), [True, True])
        tab.evaluate("document.querySelector('sup a').click()")
        tab.wait_until("document.querySelector('li:target').textContent.includes('forty minutes')")
        tab.evaluate("document.querySelector(':target a').click()")
        tab.wait_until("document.querySelector('sup :target').textContent == 1")
        tab.open(f"{address}/posts/2020-6-1-first-peas/")
        tab.wait_until("document.querySelector('h1').textContent == 'First Peas'")
        self.assertEqual(fetch(f"{address}/posts/ferry/deck.svg")[0], 404)

    def test_every_page_reads_well_on_a_phone(self):
        for day in ("03-10", "03-11", "03-12"):
            (self.root / f"_posts/2026-{day}-wide.md").write_text(WIDE_POST)
        paths = [url.removeprefix(BASE) for url in self.build() if url.endswith(("/", ".html"))]
        address, tab = self.enterContext(serve(self.root)), self.enterContext(browser())
        self.assertEqual(faults_on_a_phone(tab, [f"{address}/{path}" for path in paths]), [])

    def test_the_feed_and_the_site_map_parse(self):
        site = self.build()
        posts = {url for url in site if url.startswith(BASE + "posts/")} - {BASE + "posts/"}
        entries = ElementTree.fromstring(site[BASE + "feed.xml"]).findall(ATOM + "entry")
        self.assertEqual({it.find(ATOM + "link").get("href") for it in entries}, posts)
        for entry in entries:
            self.assertIn(entry.findtext(ATOM + "content"), site[entry.findtext(ATOM + "id")].decode())
        places = {it.text for it in ElementTree.fromstring(site[BASE + "sitemap.xml"]).iterfind(".//{*}loc")}
        self.assertTrue(posts < places < set(site))

    def test_serve_shows_what_is_built(self):
        self.move_in()
        site = self.build()
        address = self.enterContext(serve(self.root, "--base-url", BASE))
        self.assertTrue(address.endswith("/field%20notes"))
        for url, content in site.items():
            self.assertEqual(fetch(url.replace(BASE, address + "/")), (200, content), url)
        self.assertEqual(fetch(address + "/posts/none/"), (404, site[BASE + "404.html"]))


if __name__ == "__main__":
    unittest.main()
