#!/usr/bin/env python3
"""Mistakes under `serve --dev` in a real browser. Run this file; it needs Chromium and Python 3.11."""

import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import browser, mhtml, serve

PANEL = "document.querySelector('mhtml-findings')?.shadowRoot"
PAGE = "<!doctype html>\n<title>Tides</title>\n<h1>High water</h1>\n"
POST = "---\ntitle: Neap tides\ndate: 2026-11-30\ntags: [sea]\n---\n\nThey are small.\n"


class Dev(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.tab = cls.enterClassContext(browser())

    def setUp(self):
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory())) / "site"

    def save(self, name, text):
        """Save as many editors do: write another file, and rename it."""
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_name(".draft").write_text(text)
        path.with_name(".draft").rename(path)

    def visit(self, path="/", *flags):
        self.tab.open(self.enterContext(serve(self.root, "--dev", *flags)) + path)

    def visit_with_database(self):
        self.visit("/", "--database", str(self.root / "_site.db"))

    def assert_shown(self, place, line, where="document"):
        """Wait until the mistake at `place` is shown, with `line` as the one that is marked."""
        self.tab.wait_until(f"{where}?.querySelector('.place').textContent.startsWith({place!r})")
        self.assertIn(line, self.tab.evaluate(f"{where}.querySelector('.here td').textContent"))

    def assert_mended(self, heading):
        self.tab.wait_until(f"document.querySelector('h1')?.textContent == {heading!r} && !{PANEL}")
        self.assertEqual(self.tab.evaluate("document.compatMode"), "CSS1Compat")

    def test_a_finding_or_a_warning_is_shown_over_the_page(self):
        self.save("index.mhtml", PAGE + "<include _part>")
        self.save("_link.json", '{"link": "javascript:é"}')
        self.save("_part", "")
        self.visit()
        for line in ["<get-vra tide>", '<load-data _link.json><a href="<get-var link>">é</a>']:
            self.save("_part", f"<p>One\n{line}\n")
            self.assert_shown("_part:2:", line, PANEL)
            self.assertEqual(self.tab.evaluate("document.querySelector('h1').textContent"), "High water")
            box = self.tab.evaluate(f"{PANEL}.querySelector('aside').getBoundingClientRect().toJSON()")
            self.assertTrue(0 < box["top"] < box["bottom"] <= self.tab.evaluate("innerHeight"), box)
            self.save("_part", "")
            self.assert_mended("High water")

    def test_a_mistake_in_a_post_is_shown_at_its_own_line(self):
        subprocess.run([mhtml(), "new", self.root], check=True, capture_output=True)
        self.save("_posts/neap.md", POST)
        self.visit("/posts/neap/")
        for right, wrong, number in [("2026-11-30", "2026-11-31", 3), ("Neap tides", "Neap: tides", 2)]:
            self.assert_mended("Neap tides")
            self.save("_posts/neap.md", POST.replace(right, wrong))
            self.assert_shown(f"_posts/neap.md:{number}:", wrong)
            self.save("_posts/neap.md", POST)
        self.assert_mended("Neap tides")

    def test_two_pages_at_one_address_are_shown_with_their_rows(self):
        loop = "<load-data _t.csv rows><foreach row rows>\n<emit-page <$ row.id>.html>{}</emit-page></foreach>"
        self.save("index.mhtml", loop.format(PAGE.replace("\n", "")))
        self.save("_t.csv", "id,n\nebb,1\nebb,2\n")
        self.visit("/ebb.html")
        self.assert_shown("index.mhtml:2:", "<emit-page")
        self.assertRegex(self.tab.evaluate("document.title"), "_t.csv, line 2.*_t.csv, line 3")
        self.save("_t.csv", "id,n\nebb,1\n")
        self.assert_mended("High water")

    def test_a_tag_without_its_end_is_shown(self):
        self.save("index.mhtml", PAGE + '<link href="<site::url /style.css">\n<p>Low water</p>')
        self.visit()
        self.assert_shown("index.mhtml:4:", "<site::url /style.css")
        self.save("index.mhtml", PAGE)
        self.assert_mended("High water")

    def test_an_error_in_sql_is_shown_at_its_line_of_the_statement(self):
        query = PAGE + '<sql::query "select 1,\n  2,\n  {},\n  4">'
        self.save("index.mhtml", query.format("hieght"))
        self.visit_with_database()
        self.assert_shown("index.mhtml:6:", "hieght")
        self.save("index.mhtml", query.format("3"))
        self.assert_mended("High water")

    def test_markup_that_swallows_the_rest_of_the_page_does_not_stop_reloading(self):
        self.save("index.mhtml", PAGE)
        self.visit()
        for right, wrong in [("</title>", "</titel>"), ("<h1>", "<!-- <h1>"), ("<h1>", "<textarea>")]:
            self.save("index.mhtml", PAGE.replace(right, wrong))
            self.tab.wait_until("!document.querySelector('h1')")
            self.save("index.mhtml", PAGE)
            self.assert_mended("High water")

    def test_a_new_migration_is_applied_and_a_mistake_in_one_is_shown(self):
        self.save("index.mhtml", '<!doctype html><h1><sql::query "select max(name) from ports"></h1>')
        self.save("_migrations/1.sql", "create table ports (name text);\ninsert into prots values ('Oban');")
        self.visit_with_database()
        self.assert_shown("_migrations/1.sql:2:", "prots")
        self.save("_migrations/1.sql", "create table ports (name text);\ninsert into ports values ('Oban');")
        self.assert_mended("Oban")

        self.tab.evaluate("window.isOld = true")
        self.save("_migrations/2.sql", "")
        self.tab.wait_until("!window.isOld")
        self.save("_migrations/2.sql", "\n\ninsert into ports valeus ('Wick');")
        self.assert_shown("_migrations/2.sql:3:", "valeus")
        self.save("_migrations/2.sql", "insert into ports values ('Wick');")
        self.assert_mended("Wick")

    def test_saving_while_a_failed_form_is_shown_does_not_send_it_again(self):
        page = (
            "<!doctype html><when <$ env::request_method == 'POST'>>"
            "<with-open-stream log _log mode=append><stream-put log x></with-open-stream>\n{}</when>"
            "<h1>{}</h1><form method=post><input name=port></form>"
        )
        self.save("index.mhtml", page.format("<set-status none>", "Before"))
        self.visit("/", "--allow-write")
        self.tab.submit("[name=port]", "Oban")
        self.assert_shown("index.mhtml:2:", "<set-status none>")
        self.save("index.mhtml", page.format("", "After"))
        self.assert_mended("After")
        self.assertEqual((self.root / "_log").read_text(), "x")


if __name__ == "__main__":
    unittest.main()
