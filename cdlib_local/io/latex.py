"""A table as booktabs LaTeX, fitted to the width of a page."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
        "tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(),
        strict=True,
    )
)
_SYMBOLS = {"±": "pm", "×": "times", "≤": "leq", "≥": "geq", "≈": "approx", "≠": "neq", "→": "to"}
_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    # Symbols that pdfLaTeX does not know as text.
    | {character: f"$\\{name}$" for character, name in (_GREEK | _SYMBOLS).items()}
    | {"−": "$-$", "µ": r"$\mu$", "∞": r"$\infty$", "✓": r"$\surd$", "\n": " ", "\r": " "}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    # At the start of a row, these would be read as part of the line break before it.
    | {"[": "{[}", "*": "{*}"}
)
_WIDTHS = dict.fromkeys("ijlft.,:;'()[]- I", 3.4) | dict.fromkeys("mwMW%", 9.0)
_POINTS_PER_INCH = 72.27
_PADDING = 12  # twice LaTeX's \tabcolsep
_NARROWEST_HEADING, _NARROWEST_TEXT = 36, 90


class _Column(NamedTuple):
    """`headings` has an entry for each level; `cells` are as printed, and not yet escaped."""

    headings: tuple[str, ...]
    cells: list[str]
    bold: Sequence[bool]
    alignment: str


def _is_missing(value: Any) -> bool:
    return pd.api.types.is_scalar(value) and bool(pd.isna(value))


def _printed(value: Any, digits: int | None = None) -> str:
    if _is_missing(value):
        return "–"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Integral) or not isinstance(value, Real):
        text = str(value)
    elif digits is None or 0 < abs(float(value)) < 0.5 * 10.0**-digits < 0.001:
        # A tiny p-value or time is not zero.
        text = f"{float(value):g}" if digits is None else f"{float(value):.1e}"
    else:
        text = f"{float(value):z.{digits}f}"
    if isinstance(value, Real):
        text = re.sub("^-", "−", text).replace("inf", "∞")
    return text


def _escaped(text: str) -> str:
    return "--" if text == "–" else re.sub("-(?=-)", "-{}", text.translate(_LATEX))


def _points(text: str) -> float:
    """About how wide a text is in Computer Modern at 10 points, erring on the wide side."""
    return sum(
        _WIDTHS.get(character, 5.0 if character.isdigit() else 5.3 if character.islower() else 7.8)
        for character in text
    )


def _longest_word(text: str) -> float:
    return max(map(_points, text.split()), default=0.0)


def has_index(table: pd.DataFrame) -> bool:
    return any(name is not None for name in table.index.names) or table.index.dtype.kind not in "iu"


def latex_table(
    table: pd.DataFrame,
    *,
    digits: int | Mapping[Any, int] = 4,
    bold: pd.DataFrame | None = None,
    width: float | None = None,
) -> str:
    """Return a table as a booktabs `tabular`, with all text escaped.

    Parameters
    ----------
    table
        Its index is shown, unless it is an unnamed row count.
    digits
        Decimals of all floats, or of those in each column.
    bold
        True for the cells to set in bold; it may lack rows and columns of `table`.
    width
        The inches that it may take at 10 points. Headings and text wrap to fit, and columns that
        still do not fit continue below, with the index repeated.
    """
    if width is not None and not (isinstance(width, Real) and width > 0):
        raise ValueError(f"width must be a positive number of inches or None, not {width!r}.")
    room = np.inf if width is None else width * _POINTS_PER_INCH
    index, columns = _columns(pd.DataFrame(table), digits, bold)
    blocks = [_tabular(index + block, len(index), room) for block in _split(index, columns, room)]
    if len(blocks) == 1:
        return blocks[0]
    stacked = "\\\\ \\noalign{\\medskip}\n".join(block.rstrip() + "%\n" for block in blocks)
    return f"\\begin{{tabular}}{{@{{}}l@{{}}}}\n{stacked}\\end{{tabular}}\n"


def _columns(
    table: pd.DataFrame, digits: int | Mapping[Any, int], bold: pd.DataFrame | None
) -> tuple[list[_Column], list[_Column]]:
    """The columns of the index, and the others."""
    marked = np.zeros(table.shape, dtype=bool)
    if bold is not None:
        marked = bold.reindex(index=table.index, columns=table.columns).eq(True).to_numpy()
    index, columns = [], []
    for level, name in enumerate(table.index.names if has_index(table) else ()):
        headings = ("",) * (table.columns.nlevels - 1) + ("" if name is None else _printed(name),)
        cells = list(map(_printed, table.index.get_level_values(level)))
        index.append(_Column(headings, cells, [False] * len(table), "l"))
    for position, (key, values) in enumerate(table.items()):
        decimals = digits.get(key, 4) if isinstance(digits, Mapping) else digits
        headings = tuple(map(_printed, key if table.columns.nlevels > 1 else (key,)))
        cells = [_printed(value, decimals) for value in values]
        alignment = "r" if values.infer_objects().dtype.kind in "iuf" else "l"
        columns.append(_Column(headings, cells, marked[:, position].tolist(), alignment))
    return index, columns


def _spans(columns: list[_Column], level: int) -> list[tuple[str, range]]:
    """Each heading of an upper level, with the positions of the columns under it."""
    groups = groupby(range(len(columns)), lambda at: columns[at].headings[: level + 1])
    spans = [(key[-1], list(positions)) for key, positions in groups]
    return [(text, range(positions[0], positions[-1] + 1)) for text, positions in spans]


def _limits(columns: list[_Column]) -> tuple[np.ndarray, np.ndarray]:
    """How narrow each column can be, and how wide it is if nothing wraps."""
    least, most = np.zeros((2, len(columns)))
    for at, column in enumerate(columns):
        heavier = 1.15 if any(column.bold) else 1
        body = heavier * max(map(_points, column.cells), default=0)
        word = heavier * max(map(_longest_word, column.cells), default=0)
        heading = column.headings[-1]
        most[at] = max(body, _points(heading))
        least[at] = max(word, min(body, _NARROWEST_TEXT), _longest_word(heading))
        least[at] = max(least[at], min(most[at], _NARROWEST_HEADING))
    for level in range(len(columns[0].headings) - 1 if columns else 0):
        for text, span in _spans(columns, level):
            for widths, needed in ((least, _longest_word(text)), (most, _points(text))):
                widths[span] += max(needed - _across(widths[span]) + _PADDING, 0) / len(span)
    return least, np.maximum(least, most)


def _across(widths: np.ndarray) -> float:
    return float((widths + _PADDING).sum())


def _split(index: list[_Column], columns: list[_Column], room: float) -> list[list[_Column]]:
    """As few blocks of columns as fit. Columns under one heading stay together if they can."""

    def fits(block: list[_Column]) -> bool:
        return _across(_limits(index + block)[0]) <= room

    blocks: list[list[_Column]] = [[]]
    for _, together in groupby(columns, lambda column: column.headings[0]):
        group = list(together)
        for part in [group] if fits(group) else [[column] for column in group]:
            if blocks[-1] and not fits(blocks[-1] + part):
                blocks.append([])
            blocks[-1] += part
    return blocks


def _tabular(columns: list[_Column], n_index: int, room: float) -> str:
    least, most = _limits(columns)
    caps = np.arange(most.max(initial=0), 0, -1)  # the widest columns give way first
    fitting = (np.clip(cap, least, most) for cap in caps)
    widths = next((trial for trial in fitting if _across(trial) <= room), least)

    def cell(text: str, width: float, alignment: str, anchor: str, bold: bool = False) -> str:
        code = rf"\textbf{{{_escaped(text)}}}" if bold else _escaped(text)
        if _points(text) * (1.15 if bold else 1) <= width + 1e-6:
            return code
        ragged = {"l": r"\raggedright", "r": r"\raggedleft", "c": r"\centering"}[alignment]
        return rf"\parbox[{anchor}]{{{width:.0f}pt}}{{{ragged}\strut {code}\strut}}"

    lines = [rf"\begin{{tabular}}{{{''.join(c.alignment for c in columns)}}}", r"\toprule"]
    for level in range(len(columns[0].headings) - 1 if columns else 0):
        cells, rules = [""] * n_index, ""
        for text, span in _spans(columns[n_index:], level):
            first, last = n_index + span[0], n_index + span[-1]
            heading = cell(text, _across(widths[first : last + 1]) - _PADDING, "c", "b")
            cells.append(rf"\multicolumn{{{len(span)}}}{{c}}{{{heading}}}")
            rules += rf"\cmidrule(lr){{{first + 1}-{last + 1}}}"
        lines += [" & ".join(cells) + r" \\", rules]
    sized = list(zip(columns, widths, strict=True))
    rows = [[cell(c.headings[-1], width, c.alignment, "b") for c, width in sized]]
    for row in range(len(columns[0].cells) if columns else 0):
        rows.append(
            [cell(c.cells[row], width, c.alignment, "t", c.bold[row]) for c, width in sized]
        )
    heading, *body = (" & ".join(row) + r" \\" for row in rows)
    return "\n".join([*lines, heading, r"\midrule", *body, r"\bottomrule", r"\end{tabular}", ""])
