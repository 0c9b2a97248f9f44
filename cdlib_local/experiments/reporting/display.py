"""What a report shows in a notebook. Outside one, it prints the plain text."""

import base64
import io
from collections.abc import Mapping
from html import escape
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import pandas as pd

from ..._html import NO_MATH, text
from .verdicts import cause_text, values_text

_SCREEN_DPI = 115
_MOST_ROWS = 120
_COLOURS = {
    **dict.fromkeys(["reproduced", "exceeds"], "#009E73"),
    "differs": "#E69F00",
    **dict.fromkeys(["impossible", "paper inconsistent"], "#D55E00"),
    **dict.fromkeys(["yes", "no", "met", "missed"], "#0072B2"),
}


def show(plain: str, rich: dict[str, str], metadata: dict[str, Any] | None = None) -> None:
    from IPython import get_ipython
    from IPython.display import display

    if get_ipython() is None:
        print(plain)
    else:
        display({"text/plain": plain} | rich, raw=True, metadata=metadata)


def show_markdown(markdown: str) -> None:
    show(markdown, {"text/markdown": markdown})


def show_caption(caption: str) -> None:
    show(caption, {"text/html": f"<p><em>{text(caption)}</em></p>"})


def show_picture(path: Path) -> None:
    """Show a print-quality PNG at half its resolution, which keeps notebooks small."""
    from PIL import Image

    with Image.open(path) as picture:
        inches = picture.width / picture.info.get("dpi", (300,))[0]
        small = picture.convert("RGB").reduce(2).quantize(256, Image.Quantize.MAXCOVERAGE)
    buffer = io.BytesIO()
    small.save(buffer, "png")
    data = base64.b64encode(buffer.getvalue()).decode()
    size = {"width": round(inches * _SCREEN_DPI)}
    show(f"<Figure {path.stem}>", {"image/png": data}, {"image/png": size})


def _cell(value: Any, digits: int) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return "–"
    if isinstance(value, Integral) or not isinstance(value, Real):
        return str(value)
    number = float(value)
    return (
        f"{number:.1e}" if 0 < abs(number) < 0.5 * 10.0**-digits < 1e-3 else f"{number:z.{digits}f}"
    )


def show_table(
    table: pd.DataFrame, digits: int | Mapping[Any, int] = 4, bold: pd.DataFrame | None = None
) -> None:
    from ...io.latex import has_index

    shown = table.head(_MOST_ROWS)
    decimals = [digits.get(c, 4) if isinstance(digits, Mapping) else digits for c in shown.columns]
    rows = [list(map(_cell, values, decimals)) for _, *values in shown.itertuples(name=None)]
    cells = pd.DataFrame(rows, index=shown.index, columns=shown.columns, dtype=object)
    index = has_index(table)
    with pd.option_context("display.max_colwidth", None):
        plain = cells.to_string(index=index)
        if bold is not None:  # private-use characters, which pass through the escaping
            marked = bold.reindex(index=shown.index, columns=shown.columns).eq(True)
            cells = cells.mask(marked, "\ue000" + cells + "\ue001")
        html = cells.to_html(index=index, border=0, classes=NO_MATH.split())
    html = html.replace("\ue000", "<b>").replace("\ue001", "</b>")
    show(plain, {"text/html": "".join(line.strip() for line in html.splitlines())})
    if len(shown) < len(table):
        show_caption(f"The first {len(shown)} of {len(table):,} rows.")


def show_claim(claim: dict[str, Any]) -> None:
    verdict, heading = claim["verdict"], f"{', '.join(claim['items'])}: {claim['statement']}"
    grounds = f" ({claim['grounds']})" if claim["grounds"] else ""
    facts = f"{values_text(claim)} · Rule: {claim['rule']}{grounds}"
    cause = [cause_text(claim)] if claim["cause"] else []
    small = [facts, *claim["caveats"]]
    if claim["trial"]:
        small = [f"On these small networks the rule would give: {claim['trial']}"]
    style = f"border-left:4px solid {_COLOURS.get(verdict, '#999')};padding:2px 10px;margin:6px 0"
    lines = [f"<b>{verdict.capitalize()}.</b> {escape(heading)}", *map(escape, cause)]
    lines += [f"<small>{escape(line)}</small>" for line in small]
    html = f'<div class="{NO_MATH}" style="{style}">{"<br>".join(lines)}</div>'
    show("\n".join([f"[{verdict}] {heading}", *cause, *small]), {"text/html": html})
