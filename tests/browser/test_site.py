#!/usr/bin/env python3
"""The example site in a real browser. Run this file; it needs Chromium and Python 3.11."""

import shutil
import tempfile
import time
import unittest
from pathlib import Path

from harness import EXAMPLE, PATIENCE, browser, serve
from reading import build, crawl, faults_on_a_phone

BASE = "https://h.example/shop/"
MARKUP = "\"><b id=made>bold</b><img src=x onerror='window.ran=1'><add 1 2> & 青"
NAMES = "[...document.querySelectorAll('.card h3')].map(it => it.textContent)"
ORDER = {
    "order.mhtml": "<when <get-var posted::who>><redirect reçu?who=<get-var posted::who>></when>"
    "<form method=post><input name=who></form>",
    "reçu.mhtml": "<title><get-var posted::who></title>"
    '<a href="save?who=<get-var posted::who>">Save</a>',
    "save.mhtml": '<set-var text="Reçu: <get-var posted::who>">'
    "<http::write-download-file text filename=<get-var posted::who>.txt type=text/plain>",
}


class Site(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.tab = cls.enterClassContext(browser())

    def setUp(self):
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.root = shutil.copytree(EXAMPLE, self.scratch / "site")

    def visit(self, root, *flags):
        address = self.enterContext(serve(root, *flags))
        self.tab.open(address)
        return address

    def save(self, name, old, new):
        """Save as many editors do: write another file, and rename it."""
        draft = self.root / ".draft"
        draft.write_text((self.root / name).read_text().replace(old, new))
        draft.rename(self.root / name)

    def check_search(self):
        self.tab.submit("[name=q]", MARKUP)
        self.assertEqual(self.tab.evaluate("document.querySelector('q').textContent"), MARKUP)
        self.assertEqual(self.tab.evaluate("document.querySelector('[name=q]').value"), MARKUP)
        self.assertFalse(self.tab.evaluate("!!(window.ran || document.querySelector('#made'))"))

        for query, names in [
            ("red", ["Vermilion", "Madder lake"]),
            ("PB29", ["Ultramarine"]),
            ("ultra", ["Ultramarine"]),
            ("  Ochré!", ["Yellow ochre"]),
            ("青", []),
        ]:
            self.tab.submit("[name=q]", query)
            self.assertEqual(self.tab.evaluate(NAMES), names, query)

        self.tab.submit("[name=q]", "Copper, blue")
        self.assertEqual(self.tab.evaluate(NAMES), ["Egyptian blue"])
        self.tab.evaluate("document.querySelector('.card a').click()")
        self.tab.wait_until("document.querySelector('h1').textContent == 'Egyptian blue'")

    def test_markup_in_the_form_is_shown_as_text(self):
        self.visit(self.root, "--base-url", BASE)
        self.check_search()

    def test_the_built_site_keeps_its_links_below_a_path_and_searches_alike(self):
        site = build(self.root, self.scratch / "host/shop", BASE)
        self.assertEqual(crawl(site, BASE), (set(), set()))
        self.tab.open(self.visit(self.scratch / "host") + "/shop/")
        self.check_search()

    def test_saving_a_file_reloads_the_page(self):
        self.visit(self.root, "--dev")
        self.save("index.mhtml", "from the ground", "from the mill")
        self.tab.wait_until("document.querySelector('h1').textContent.includes('from the mill')")
        self.save("_parts/pigments.csv", "Burnt sienna", "Burnt umber")
        self.tab.wait_until(f"{NAMES}.includes('Burnt umber')")

    def test_an_error_is_shown_until_it_is_mended(self):
        self.visit(self.root, "--dev")
        self.save("index.mhtml", "</layout>", "</layuot>")
        self.tab.wait_until("document.querySelector('mark').textContent.startsWith('<layout')")
        self.save("index.mhtml", "</layuot>", "</layout>")
        self.tab.wait_until("document.querySelector('.hero')")

    def test_a_form_leads_to_a_name_with_accents_and_a_download(self):
        for name, page in ORDER.items():
            (self.root / name).write_text(page)
        self.tab.open(self.visit(self.root) + "/order")
        self.tab.submit("[name=who]", "Zoë O'Hara & fils")
        self.assertEqual(self.tab.evaluate("decodeURI(location.pathname)"), "/reçu")
        self.assertEqual(self.tab.evaluate("document.title"), "Zoë O'Hara & fils")

        downloads = self.scratch / "downloads"
        self.tab.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(downloads))
        self.tab.evaluate("document.querySelector('a').click()")
        saved, deadline = downloads / "Zoë O'Hara & fils.txt", time.monotonic() + PATIENCE
        while not (saved.exists() and saved.stat().st_size) and time.monotonic() < deadline:
            time.sleep(0.05)
        self.assertEqual(saved.read_text(), "Reçu: Zoë O'Hara & fils")

    def test_every_page_reads_well_on_a_phone(self):
        self.save("_parts/pigments.csv", "Viridian", "Chromoxidhydratgrünpigmentpulvermischung")
        address = self.visit(self.root)
        paths = ["/", "/pigments/", "/pigments/viridian.html", "/search.html?q=" + "x" * 99, "/source.html"]
        self.assertEqual(faults_on_a_phone(self.tab, [address + path for path in paths]), [])


if __name__ == "__main__":
    unittest.main()
