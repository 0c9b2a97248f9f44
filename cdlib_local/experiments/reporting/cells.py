"""Line up published values with ours, be they numbers, Series or tables, and put them in words."""

from collections.abc import Hashable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

LISTED_CELLS = 3


def as_cells(value: Any) -> dict[Hashable, Any] | None:
    """The cells of a collection by label, or None for a single value."""
    pairs: list[tuple[Hashable, Any]]
    if isinstance(value, pd.DataFrame):
        pairs = [
            ((row, column), cell) for column, cells in value.items() for row, cell in cells.items()
        ]
    elif isinstance(value, (pd.Series, Mapping)):
        pairs = list(value.items())
    elif isinstance(value, (list, tuple, pd.Index)) or np.ndim(value):
        pairs = list(enumerate(value))
    else:
        return None
    cells = dict(pairs)
    if len(cells) < len(pairs):
        raise ValueError("The values of a claim repeat a label; aggregate them to one per label.")
    return cells


def _is_blank(cell: Any) -> bool:
    return pd.api.types.is_scalar(cell) and bool(pd.isna(cell))


def is_missing(value: Any) -> bool:
    cells = as_cells(value)
    return _is_blank(value) if cells is None else all(map(_is_blank, cells.values()))


def pair_cells(published: Any, ours: Any) -> pd.DataFrame:
    """The columns `published` and `ours`, with a row for each published number."""
    theirs, mine = as_cells(published), as_cells(ours)
    tables = [isinstance(side, pd.DataFrame) for side in (published, ours)]
    if theirs and mine and tables[0] != tables[1]:
        raise TypeError("Compare a DataFrame with a DataFrame, or select one of its columns.")
    if isinstance(published, (list, tuple)) and theirs and mine and len(theirs) != len(mine):
        raise ValueError(f"The published list has {len(theirs)} values and ours {len(mine)}.")
    if mine and theirs and isinstance(published, (list, tuple)):
        theirs = dict(zip(mine, published, strict=True))
    if theirs is None:
        theirs = dict.fromkeys(mine or [""], published)
    if mine is None:
        mine = dict.fromkeys(theirs, ours)
    labels = [label for label, cell in theirs.items() if not _is_blank(cell)]
    rows = [[theirs[label], mine.get(label, np.nan)] for label in labels]
    try:
        numbers = [[np.nan if _is_blank(cell) else float(cell) for cell in row] for row in rows]
    except (TypeError, ValueError) as error:
        raise TypeError(f"This rule compares numbers ({error}); use rules.holds.") from None
    index = pd.Index(labels, dtype=object, tupleize_cols=False)
    return pd.DataFrame(numbers, index=index, columns=["published", "ours"], dtype=float)


def label_text(label: Any) -> str:
    return " ".join(map(label_text, label)) if isinstance(label, tuple) else str(label)


def value_text(value: Any) -> str:
    """A value in a few words. Many numbers are shown by their lowest and highest."""
    cells = as_cells(value)
    if is_missing(value):
        return "–"
    if cells is None:
        if isinstance(value, (bool, np.bool_)) or not isinstance(value, Real):
            return str(value)
        number = float(value)
        if isinstance(value, Integral) or 1000 <= abs(number) < 1e15:
            return f"{number:,.0f}"
        return f"{number:.3g}" if abs(number) < 0.01 else f"{round(number, 4):g}"
    if not isinstance(value, (pd.Series, pd.DataFrame, Mapping)):
        return ", ".join(map(value_text, cells.values()))
    cells = {label: cell for label, cell in cells.items() if not _is_blank(cell)}
    if len(cells) > LISTED_CELLS and all(isinstance(cell, Real) for cell in cells.values()):
        ends = (pick(cells, key=cells.__getitem__) for pick in (min, max))
        return " to ".join(f"{value_text(cells[end])} ({label_text(end)})" for end in ends)
    return "; ".join(f"{label_text(label)}: {value_text(cell)}" for label, cell in cells.items())


def beside(published: pd.Series | pd.DataFrame, ours: pd.Series | pd.DataFrame) -> pd.DataFrame:
    """One table with each published column next to ours.

    The published rows and columns come first; what one side lacks is left empty.
    """
    rows = published.index.append(ours.index).unique()
    if rows.nlevels == 1:
        rows.name = published.index.name or ours.index.name
    if isinstance(published, pd.Series) and isinstance(ours, pd.Series):
        return pd.DataFrame({"published": published.reindex(rows), "ours": ours.reindex(rows)})
    if not (isinstance(published, pd.DataFrame) and isinstance(ours, pd.DataFrame)):
        raise TypeError("beside takes two Series or two DataFrames.")
    columns = {
        (label_text(column), side): table[column].reindex(rows)
        for column in published.columns.append(ours.columns).unique()
        for side, table in (("published", published), ("ours", ours))
        if column in table.columns
    }
    return pd.DataFrame(columns, index=rows)
