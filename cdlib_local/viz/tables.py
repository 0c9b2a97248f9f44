"""Tables as CSV and as booktabs LaTeX."""

import re
from collections.abc import Mapping
from itertools import groupby
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..io._spreadsheet import guarded
from ..io.atomic import atomic_path
from .export import output_paths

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


def _is_missing(value: Any) -> bool:
    return pd.api.types.is_scalar(value) and bool(pd.isna(value))


def _latex_cell(value: Any, digits: int | None = None) -> str:
    if _is_missing(value):
        return "--"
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
    return re.sub("-(?=-)", "-{}", text.translate(_LATEX))


def _has_index(table: pd.DataFrame) -> bool:
    return any(name is not None for name in table.index.names) or table.index.dtype.kind not in "iu"


def _heading_rows(table: pd.DataFrame, n_index: int) -> list[str]:
    """Return a row for each level of the columns; upper levels span their groups."""
    columns = [c if table.columns.nlevels > 1 else (c,) for c in table.columns]
    lines = []
    for level in range(1, table.columns.nlevels):
        cells, rules, start = [""] * n_index, "", n_index + 1
        for key, group in groupby(column[:level] for column in columns):
            span = len(list(group))
            cells.append(rf"\multicolumn{{{span}}}{{c}}{{{_latex_cell(key[-1])}}}")
            rules += rf"\cmidrule(lr){{{start}-{start + span - 1}}}"
            start += span
        lines += [" & ".join(cells) + r" \\", rules]
    names = ["" if name is None else name for name in table.index.names[:n_index]]
    names += [column[-1] for column in columns]
    return [*lines, " & ".join(map(_latex_cell, names)) + r" \\"]


def latex_table(
    table: pd.DataFrame, *, digits: int | Mapping[Any, int] = 4, bold: pd.DataFrame | None = None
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
    """
    table = pd.DataFrame(table)
    n_index = table.index.nlevels if _has_index(table) else 0
    marked = np.zeros(table.shape, dtype=bool)
    if bold is not None:
        marked = bold.reindex(index=table.index, columns=table.columns).eq(True).to_numpy()
    decimals = [digits.get(c, 4) if isinstance(digits, Mapping) else digits for c in table.columns]
    numeric = [dtype.kind in "iuf" for dtype in table.infer_objects().dtypes]
    alignment = "l" * n_index + "".join("r" if flag else "l" for flag in numeric)
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule"]
    lines += [*_heading_rows(table, n_index), r"\midrule"]
    for row, (key, *values) in enumerate(table.itertuples(name=None)):
        keys = key if table.index.nlevels > 1 else (key,)
        cells = [_latex_cell(part) for part in keys[:n_index]]
        for column, value in enumerate(values):
            cell = _latex_cell(value, decimals[column])
            cells.append(rf"\textbf{{{cell}}}" if marked[row, column] else cell)
        lines.append(" & ".join(cells) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def _csv_text(table: pd.DataFrame) -> str:
    def inert(value: Any) -> Any:
        return guarded(value) if isinstance(value, str) else value

    safe = table.copy()
    for position, dtype in enumerate(table.dtypes):
        if dtype.kind == "O":
            safe.isetitem(position, table.iloc[:, position].map(inert))
    safe = safe.rename(index=inert, columns=inert)
    safe.index.names = [inert(name) for name in safe.index.names]
    return safe.to_csv(index=_has_index(table), lineterminator="\n")


def save_table(
    table: pd.DataFrame,
    path: str | PathLike[str],
    *,
    digits: int | Mapping[Any, int] = 4,
    bold: pd.DataFrame | None = None,
) -> list[Path]:
    """Write a table as `path.csv`, with all digits, and as `path.tex`; return the paths.

    A path that ends in .csv or .tex writes that file alone. `digits` and `bold` are those of
    `latex_table`. In the CSV, an apostrophe precedes text that a spreadsheet would run.
    """
    table = pd.DataFrame(table)
    paths = output_paths(path, ["csv", "tex"], ["csv", "tex"])
    for target in paths:
        is_csv = target.suffix.lower() == ".csv"
        text = _csv_text(table) if is_csv else latex_table(table, digits=digits, bold=bold)
        with atomic_path(target) as temporary:
            Path(temporary).write_text(text, encoding="utf-8", newline="")
    return paths
