"""Fonts for names in scripts that our own font lacks."""

import warnings
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.text import Text

OWN_FONT = "DejaVu Sans"


def cover_scripts(artist: Any) -> None:
    """Give each text within `artist` a font for all its letters, or say which one to install."""
    lacking = set()
    for text in artist.findobj(Text):
        if not text.get_text().isascii():
            found = {letter: _family_for(letter) for letter in set(text.get_text())}
            lacking |= {letter for letter, family in found.items() if family is None}
            others = sorted({family for family in found.values() if family} - {OWN_FONT})
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *others])))
    if lacking:
        warnings.warn(
            f"No installed font has the letters {''.join(sorted(lacking)[:12])}, so they are drawn "
            "as boxes. Install the Noto Sans font of that script (on Debian and Ubuntu, the "
            "packages fonts-noto-cjk and fonts-noto-core), and start Python again.",
            stacklevel=3,
        )


@cache
def _family_for(letter: str) -> str | None:
    if not letter.isprintable() or ord(letter) in _letters(font_manager.findfont(OWN_FONT)):
        return OWN_FONT
    return next((font.name for font in _installed() if ord(letter) in _letters(font.fname)), None)


@cache
def _installed() -> list[Any]:
    """The upright fonts, sans-serif ones first. Matplotlib's own list misses recent ones."""
    fonts = font_manager.fontManager
    for path in sorted(set(font_manager.findSystemFonts()) - {f.fname for f in fonts.ttflist}):
        try:
            fonts.addfont(path)
        except (OSError, RuntimeError, ValueError):  # a bitmap font, or a damaged file
            continue
    usable = [f for f in fonts.ttflist if f.style == "normal" and "Last Resort" not in f.name]
    return sorted(usable, key=lambda font: ("Sans" not in font.name, font.weight != 400, font.name))


@cache
def _letters(path: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):  # removed since matplotlib listed it
        return frozenset()
