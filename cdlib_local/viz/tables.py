"""Saving a table as CSV and LaTeX."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ..io.atomic import atomic_path
from ..io.frames import csv_text
from ..io.latex import latex_table as latex_table
from .export import output_paths


def save_table(
    table: pd.DataFrame,
    path: str | PathLike[str],
    *,
    digits: int | Mapping[Any, int] = 4,
    bold: pd.DataFrame | None = None,
    width: float | None = None,
) -> list[Path]:
    """Write a table as `path.csv`, with all digits, and as `path.tex`; return the paths.

    A path that ends in .csv or .tex writes that file alone. The other arguments are those of
    `latex_table`. In the CSV, an apostrophe precedes text that a spreadsheet would run.
    """
    table = pd.DataFrame(table)
    paths = output_paths(path, ["csv", "tex"], ["csv", "tex"])
    for target in paths:
        if target.suffix.lower() == ".csv":
            text = csv_text(table)
        else:
            text = latex_table(table, digits=digits, bold=bold, width=width)
        with atomic_path(target) as temporary:
            Path(temporary).write_text(text, encoding="utf-8", newline="")
    return paths
