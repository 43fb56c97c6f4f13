"""Read the built site for faults that Sphinx does not warn about."""

import re
from collections.abc import Iterator
from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

_CSS_ADDRESS = re.compile(r"""(?:url\(\s*|@import\s+(?=["']))(?:"([^"]*)"|'([^']*)'|([^)]*))""")
_LOADING_ATTRIBUTES = {"src", "srcset", "href", "xlink:href", "data", "poster", "action"}
_VERBATIM = {"pre", "code", "script", "style", "math", "table"}
_exists = cache(Path.exists)


def _address_faults(address: str, folder: Path, *, loaded: bool) -> Iterator[str]:
    parts = urlsplit(address.strip())
    if parts.scheme or parts.netloc:
        if loaded and parts.scheme != "data":
            yield f"requests {address} from outside the site"
    elif parts.path and not _exists(folder / unquote(parts.path)):
        yield f"refers to {address}, which is missing"


def _style_faults(css: str, folder: Path) -> Iterator[str]:
    for spellings in _CSS_ADDRESS.findall(css):
        yield from _address_faults("".join(spellings), folder, loaded=True)


class _Page(HTMLParser):
    def __init__(self, html: str, folder: Path) -> None:
        super().__init__()
        self.folder, self.verbatim = folder, list[str]()
        self.faults: list[str] = []
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _VERBATIM:
            self.verbatim.append(tag)
        for name, value in attrs:
            if value and name in _LOADING_ATTRIBUTES:
                for address in re.findall(r"(?:^|,\s)\s*(\S+)", value) if name == "srcset" else [value]:
                    self.faults += _address_faults(address, self.folder, loaded=tag != "a")
            elif value and name == "style":
                self.faults += _style_faults(value, self.folder)
            # KaTeX marks a formula that it cannot parse with a class, and an unknown command with this colour.
            elif (name, value) in (("class", "katex-error"), ("mathcolor", "#cc0000")):
                self.faults.append(f"has maths that KaTeX cannot render {dict(attrs).get('title', '')}")
            elif name == "class" and "traceback" in (value or "").split():
                self.faults.append("shows a traceback; run the notebook again")

    def handle_endtag(self, tag: str) -> None:
        if self.verbatim[-1:] == [tag]:
            self.verbatim.pop()

    def handle_data(self, data: str) -> None:
        if self.verbatim[-1:] == ["style"]:
            self.faults += _style_faults(data, self.folder)
        elif self.verbatim[-1:] == ["script"]:
            self.faults += [f"has a script that names {url}" for url in re.findall(r"https?://[^\s\"']+", data)]
        elif re.search(r"ipykernel_\d+", data):
            self.faults.append("shows a stray Python warning; silence or mend it, and run the notebook again")
        elif self.verbatim in ([], ["table"]) and re.search(r"\$[\\$A-Za-z]|\\[a-z]{3}", data):
            self.faults.append(f"has maths left as text: {data.strip()[:80]}")


def faults(site: Path) -> list[str]:
    """Outside requests, missing files, unrendered maths and failed cells, each with the file that has it."""
    for faulty in (
        '<script src="https://example.org/a.js"></script>',
        '<link rel="stylesheet" href="//example.org/a.css">',
        '<style>@import "https://example.org/a.css";</style>',
        '<p style="background: url(https://example.org/a.png)">',
        '<a href="missing.html">',
        '<span class="katex-error">',
        r"<p>$\alpha</p>",
    ):
        assert _Page(faulty, site).faults, f"the audit would miss: {faulty}"
    found = []
    for path in sorted([*site.rglob("*.html"), *site.rglob("*.css")]):
        text = path.read_text(encoding="utf-8")
        if path.suffix == ".css":
            found += [f"{path.relative_to(site)} {fault}" for fault in _style_faults(text, path.parent)]
        elif "_static" not in path.relative_to(site).parts:  # the theme leaves templates there
            found += [f"{path.relative_to(site)} {fault}" for fault in _Page(text, path.parent).faults]
    return found
