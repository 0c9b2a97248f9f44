"""Tables as CSV and Excel files, in which text never runs as a formula."""

import re
from collections.abc import Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from ._spreadsheet import guarded

if TYPE_CHECKING:
    import pandas as pd

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MAX_SHEET_ROWS = 1 << 20


def csv_text(table: "pd.DataFrame") -> str:
    from .latex import has_index

    def inert(value: Any) -> Any:
        return guarded(value) if isinstance(value, str) else value

    safe: Any = table.copy()
    for position, dtype in enumerate(table.dtypes):
        if dtype.kind == "O":
            safe.isetitem(position, table.iloc[:, position].astype(object).map(inert))
    safe = safe.rename(index=inert, columns=inert)
    safe.index.names = [inert(name) for name in safe.index.names]
    return safe.to_csv(index=has_index(table), lineterminator="\n")


def write_workbook(path: Path, sheets: Mapping[str, Sequence[Sequence[Any]]]) -> None:
    """Write each sheet's rows. None is an empty cell."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(sheet: Any, value: Any) -> Any:
        # Longer whole numbers would be shown rounded.
        if value is None or (isinstance(value, Real) and -1e11 < cast(float, value) < 1e11):
            return value
        text = WriteOnlyCell(sheet, NOT_XML.sub("\ufffd", str(value)))
        text.data_type = "s"  # never a formula
        return text

    if max(map(len, sheets.values())) > _MAX_SHEET_ROWS:
        raise ValueError(f"A sheet has room for {_MAX_SHEET_ROWS - 1:,} nodes. Write CSV.")
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([cell(sheet, value) for value in row])
    book.save(path)
