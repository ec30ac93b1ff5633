"""What a visitor needs of every site: links that lead somewhere, and pages that can be read."""

import subprocess
import urllib.error
import urllib.request
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import quote, unquote, urldefrag, urljoin

from harness import Tab, mhtml

# Gives the lightness of the page, and the lowest contrast of any text with what is behind it.
COLOURS = """(() => {
  const parts = colour => colour.match(/[\\d.]+/g).map(Number);
  const linear = part => part < 10.3 ? part / 3294 : (part / 269 + 0.052) ** 2.4;
  const light = colour => [0.2126, 0.7152, 0.0722].reduce((sum, it, at) => sum + it * linear(parts(colour)[at]), 0);
  const own = it => getComputedStyle(it).backgroundColor;
  const ground = it => parts(own(it))[3] === 0 ? ground(it.parentElement) : light(own(it));
  const hasText = it => [...it.childNodes].some(node => node.nodeType == Node.TEXT_NODE && node.data.trim());
  const texts = [...document.querySelectorAll('body :not(script)')].filter(hasText);
  const ratios = texts.map(it => (light(getComputedStyle(it).color) + 0.05) / (ground(it) + 0.05));
  return [ground(document.body), Math.min(...ratios.map(it => Math.max(it, 1 / it)))];
})()"""


class Links(HTMLParser):
    """The URLs that a page names, and the ids that it has."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.targets: list[str] = []
        self.ids = {""}
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.targets += [value or "" for name, value in attrs if name in ("href", "src", "action")]
        self.ids |= {value or "" for name, value in attrs if name == "id"}


def fetch(url: str) -> tuple[int, bytes]:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(url) as reply:
            return reply.status, reply.read()
    except urllib.error.HTTPError as reply:
        with reply:
            return reply.code, reply.read()


def build(root: Path, output: Path, base: str) -> dict[str, bytes]:
    """Return the content of each file by its URL."""
    command = [mhtml(), "build", str(root), "-o", str(output), "--strict", "--base-url", base]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    files = (it for it in output.rglob("*") if it.is_file() and it.parent.name != ".mhtml-build")
    names = {quote(str(it.relative_to(output))): it for it in files}
    return {base + name.removesuffix("index.html"): it.read_bytes() for name, it in names.items()}


def crawl(site: dict[str, bytes], base: str) -> tuple[set[str], set[str]]:
    """Return the links within the host that are broken, and the files that nothing links to."""
    pages = {url: Links(content.decode()) for url, content in site.items() if url.endswith(("/", ".html"))}
    links = {urldefrag(urljoin(url, it)) for url, page in pages.items() for it in page.targets}
    links = {it for it in links if it.url.startswith(urljoin(base, "/"))}
    whole = {it for it in links if it.url in site and (not it.fragment or unquote(it.fragment) in pages[it.url].ids)}
    return {it.geturl() for it in links - whole}, set(site) - {it.url for it in links}


def faults_on_a_phone(tab: Tab, urls: list[str]) -> list[str]:
    """Return what makes any of the pages hard to read at 320 px, in light colours or in dark."""
    faults = []
    tab.resize(320, 640)
    for url in urls:
        tab.open(url)
        if (width := tab.evaluate("document.documentElement.scrollWidth")) > 320:
            faults.append(f"{url} is {width} px wide")
        for scheme in ("dark", "light"):
            tab.prefer(scheme)
            lightness, contrast = tab.evaluate(COLOURS)
            if (lightness < 0.5) != (scheme == "dark") or contrast < 4.5:
                faults.append(f"{url} in {scheme} has a lightness of {lightness} and a contrast of {contrast}")
    tab.call("Emulation.clearDeviceMetricsOverride")
    return faults
