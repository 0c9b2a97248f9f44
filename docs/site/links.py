"""Check the built pages, since Sphinx does not see the links inside a notebook's outputs."""

from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class _Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors = {""}
        self.addresses: list[tuple[str, str]] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if name == "id" and value:
                self.anchors.add(value)
            elif name in ("href", "src") and value:
                self.addresses.append((tag, value))


def faults(site: Path) -> list[str]:
    """Each link that leads nowhere, and each script, style or picture from outside the site."""
    paths = [path for path in site.rglob("*.html") if "_static" not in path.parts]
    pages = {path.resolve(): _Page(path) for path in paths}
    found = []
    for path, page in pages.items():
        for tag, address in page.addresses:
            parts = urlsplit(address)
            target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
            if parts.scheme or parts.netloc:
                fault = "needs the internet" * (tag != "a" and parts.scheme != "data")
            elif target in pages:
                fault = "has no such heading" * (
                    unquote(parts.fragment) not in pages[target].anchors
                )
            else:
                fault = "does not exist" * (not target.is_file())
            if fault:
                found.append(f"{path.relative_to(site.resolve())}: {address} {fault}")
    return found
