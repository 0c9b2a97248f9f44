"""One sheet of an Excel workbook as tab-separated text, a line for each row."""

import csv
import re
import unicodedata
import warnings
from io import BytesIO, StringIO
from itertools import islice
from typing import Any

from .._options import MAX_SHEET_CELLS, Options, shown
from ..errors import ReadError
from ..tables.sniff import Recogniser

_MAX_ROWS = 1 << 20  # Excel's own limit


def sheet_text(data: bytes, options: Options, known: Recogniser) -> bytes:
    """The sheet that `options` names, or else the one that looks most like the wanted table."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs state them wrongly
            return _text(_choose(book.worksheets, options, known))
    except (ReadError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part causes
        cause = error.__cause__ or error
        raise ReadError(f"the workbook cannot be read ({cause!r}). Save it again.") from None


def _choose(sheets: list[Any], options: Options, known: Recogniser) -> Any:
    titles = ", ".join(shown(sheet.title) for sheet in sheets[:20])
    if options.sheet is not None:
        wanted = str(options.sheet).casefold()
        named = [sheet for sheet in sheets if sheet.title.casefold() == wanted]
        named += [sheet for i, sheet in enumerate(sheets, 1) if str(i) == wanted]
        if not named:
            raise ReadError(f"there is no sheet {options.sheet!r}. The sheets are {titles}.")
        return named[0]
    ranks = {}
    for sheet in sheets:
        rows = [list(map(_cell, row)) for row in islice(sheet.iter_rows(), 100)]
        if any(map(any, rows)):
            tabular = sum(sum(map(bool, row)) > 1 for row in rows) > 1
            titled = re.search("edge|link", sheet.title, re.I) is not None
            ranks[sheet] = (sheet.sheet_state == "visible", any(map(known, rows)), titled, tabular)
    best = max(ranks, key=ranks.__getitem__, default=sheets[0])
    if len(ranks) > 1:
        options.notes.append(f"Read the sheet {shown(best.title)} of {titles}; sheet= settles it.")
    return best


def _text(sheet: Any) -> bytes:
    rows: list[list[str]] = []
    size = width = 0
    for row in sheet.iter_rows():
        cells = list(map(_cell, row))
        while cells and not cells[-1]:
            cells.pop()
        rows.append(cells)
        size, width = size + len(row), max(width, len(cells))
        if max(size, width * len(rows)) > MAX_SHEET_CELLS or len(rows) > _MAX_ROWS:
            raise ReadError(
                f"the sheet is beyond the limit of {MAX_SHEET_CELLS:,} cells or {_MAX_ROWS:,} rows."
            )
    margin = min((next(i for i, c in enumerate(row) if c) for row in rows if row), default=0)
    text = StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerows((row + [""] * (width - len(row)))[margin:] if row else [] for row in rows)
    return unicodedata.normalize("NFC", text.getvalue()).encode() + b"\n"


def _cell(cell: Any) -> str:
    value = cell.value
    if value is None or cell.data_type == "e":  # an error such as #N/A is a gap, not a name
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e18:
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # 7 shown as 007
    return re.sub(r"\s*[\r\n]\s*", " ", str(value)).strip()
