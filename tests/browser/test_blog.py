#!/usr/bin/env python3
"""The blog of `mhtml new`, served and built. Run this file; it needs Chromium and Python 3.11."""

import shlex
import subprocess
import tempfile
import unittest
import urllib.error
import urllib.request
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urldefrag, urljoin
from xml.etree import ElementTree

from harness import browser, mhtml, serve

BASE = "https://isles.example/field%20notes/"
ATOM = "{http://www.w3.org/2005/Atom}"


class Links(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.targets, self.ids = [], {""}
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.targets += [value for name, value in attrs if name in ("href", "src")]
        self.ids |= {value for name, value in attrs if name == "id"}


def fetch(url):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(url) as reply:
            return reply.status, reply.read()
    except urllib.error.HTTPError as reply:
        with reply:
            return reply.code, reply.read()


class Blog(unittest.TestCase):
    def setUp(self):
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.root, self.output = self.scratch / "my blog", self.scratch / "public"
        told = subprocess.check_output([mhtml(), "new", self.root], text=True)
        self.printed_command = shlex.split(told.splitlines()[-1])

    def build(self):
        """Return the content of each file by its URL."""
        command = [mhtml(), "build", self.root, "-o", self.output, "--strict", "--base-url", BASE]
        subprocess.run(command, check=True, capture_output=True)
        files = (it for it in self.output.rglob("*") if it.is_file() and it.parent.name != ".mhtml-build")
        return {BASE + str(it.relative_to(self.output)).removesuffix("index.html"): it.read_bytes() for it in files}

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
        site = self.build()
        pages = {url: Links(content.decode()) for url, content in site.items() if url.endswith(("/", ".html"))}
        links = [urldefrag(urljoin(url, it)) for url, page in pages.items() for it in page.targets]
        for url, fragment in links:
            self.assertIn(url, site)
            self.assertTrue(not fragment or unquote(fragment) in pages[url].ids, fragment)
        self.assertEqual(set(site) - {it.url for it in links}, {BASE + "404.html", BASE + "sitemap.xml"})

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
        site = self.build()
        address = self.enterContext(serve(self.root, "--base-url", BASE))
        self.assertTrue(address.endswith("/field%20notes"))
        for url, content in site.items():
            self.assertEqual(fetch(url.replace(BASE, address + "/")), (200, content), url)
        self.assertEqual(fetch(address + "/posts/none/"), (404, site[BASE + "404.html"]))


if __name__ == "__main__":
    unittest.main()
