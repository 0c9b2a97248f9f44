"""A table in delimited text: its layout, and its columns piece by piece."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from ...graph.columns import plain
from ...graph.core import CHECK
from ...graph.ends import FIRST_ROWS, spread_size
from .._options import Options, shown
from ..errors import ReadError
from .numbers import is_number
from .rows import Dialect, Row
from .scan import Cells, scan, unquoted
from .sniff import (
    Recogniser,
    find_comments,
    find_delimiter,
    find_header,
    sample_rows,
    text_over_numbers,
    usual,
)

Block = tuple[Sequence[int], list[Cells]]  # line numbers, and the cells of each wanted column

_HEAD_BYTES = 1 << 18
_PIECE_BYTES = 1 << 18  # small enough for the arrays made of one piece to stay in the cache
_BATCH_ROWS = 2000
_SEP_LINE = re.compile(rb'"?sep=([ -~\t])"?[,;\t]*\n', re.I)
_R_ROW_NAMES = re.compile(r'".*\n"1"[ \t,;].*\n"2"[ \t,;]')  # write.table puts no name above them
_LEADING_COMMENTS = re.compile(rb"(?:[ \t]*+(?:[#%][ \t#%][^\n]*+)?\n)*+")


class Table:
    """Delimited UTF-8 text whose delimiter, title and header have been found.

    `names` is the header or None, and `sample` holds the first rows below it.
    """

    def __init__(self, data: bytes, options: Options, known: Recogniser) -> None:
        self.options = options
        delimiter = options.delimiter
        if hint := _SEP_LINE.match(data):
            delimiter, data = delimiter or hint[1].decode(), data[hint.end() - 1 :]
        self._data = data
        head = self._head()
        if options.comment is None:
            delimiter = delimiter or find_delimiter(
                head, find_comments(head, ",") + ("# ",), known, options.notes
            )
            comments = find_comments(head, delimiter)
        else:
            comments = tuple(options.comment)
            delimiter = delimiter or find_delimiter(head, comments, known, options.notes)
        self.dialect = Dialect(delimiter, comments)
        rows = sample_rows(head, self.dialect)
        rows = rows or list(islice(self.dialect.rows(data.decode()), 1000))
        if not rows:
            raise ReadError("it holds no data.")
        titles, has_header = find_header(rows, delimiter == " ", known, options)
        if titles == 1 and options.header is not False and _R_ROW_NAMES.match(head):
            if len(rows[0][1]) + 1 == len(rows[1][1]):
                titles, has_header = 0, True
        if titles:
            options.notes.append(
                f"Skipped {titles} line{'s' * (titles > 1)} above the table as a title, "
                f"from line {rows[0][0]} ({shown(' '.join(rows[0][1]).strip())})."
            )
        self.names = rows[titles][1] if has_header else None
        self._header = self.names
        body = rows[titles + has_header :]
        self.sample = [cells for _, cells in body if cells != self.names]
        self._lines = [line for line, cells in body if cells != self.names]
        self.first_line = body[0][0] if body else rows[-1][0] + 1
        self.width = usual(map(len, self.sample or [rows[-1][1]]))
        if self.names is not None:
            if self._has_row_names():
                self.names = ["", *self.names]
            self.width = len(self.names)
        elif options.header is not False:
            self.names = self._commented_header(known)

    def _head(self) -> str:
        comments = _LEADING_COMMENTS.match(self._data)
        start = end = comments.end() if comments else 0
        for _ in range(5):  # the lines of a matrix are long
            end = self._data.find(b"\n", end) + 1 or len(self._data)
        end = self._data.find(b"\n", max(end - 1, start + _HEAD_BYTES)) + 1 or len(self._data)
        return self._data[:end].decode()

    def _has_row_names(self) -> bool:
        """R writes no name above its column of row names."""
        names, firsts = self.names or [], [cells[0] for cells in self.sample]
        if not firsts or any(
            len(cells) != len(names) + 1 or not cells[-1] for cells in self.sample
        ):
            return False
        counted = firsts == [str(i + 1) for i in range(len(firsts))]
        return counted or set(firsts) <= set(names)

    def _commented_header(self, known: Recogniser) -> list[str] | None:
        above = [text for line, text in self.dialect.skipped.items() if line < self.first_line]
        for text in above[-1:]:
            for _, cells in sample_rows(text.lstrip("#%/ \t"), Dialect(self.dialect.delimiter)):
                if len(cells) == self.width and known(cells):
                    self.dialect.skipped.clear()
                    return cells
        return None

    def unwrapped(self, known: Recogniser) -> "Table":
        """The table within, if a spreadsheet put each whole line of a CSV file into one cell."""
        cells = self.sampled(0)
        if self.data_columns() != [0] or not all(re.search(r"[,;\t ]", cell) for cell in cells):
            return self
        lines: list[str] = []
        for line, row in self.dialect.rows(self._data.decode()):
            if any(row[1:]):
                return self
            lines += [""] * (line - 1 - len(lines)) + row[:1]
        inner = replace(self.options, delimiter=None)
        return Table("\n".join([*lines, ""]).encode(), inner, known)

    def column(self, wanted: str | int, argument: str) -> int:
        """The position of the column with this name, or this number counted from 1."""
        names = self.names or []
        if isinstance(wanted, str):
            if wanted in names:
                return names.index(wanted)
            if plain(wanted) and plain(wanted) in map(plain, names):
                return list(map(plain, names)).index(plain(wanted))
        if str(wanted).isdecimal() and 1 <= int(wanted) <= self.width:
            return int(wanted) - 1
        listed = f"one of {', '.join(map(shown, names[:20]))}, or " if names else ""
        raise ReadError(
            f"{argument}={wanted!r} is not a column. Give {listed}a number from 1 to {self.width}."
        )

    def title(self, column: int) -> str:
        """What messages call a column."""
        name = self.names[column] if self.names else ""
        return f"column {column + 1}" + (f" ({shown(name)})" if name else "")

    def sampled(self, column: int) -> list[str]:
        """The filled cells of a column, in the first rows."""
        return [cells[column] for cells in self.sample if column < len(cells) and cells[column]]

    def is_numeric(self, column: int) -> bool:
        cells = self.sampled(column)
        return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)

    def data_columns(self) -> list[int]:
        """The columns that are neither empty nor a count of the rows."""
        columns = [i for i in range(self.width) if self.sampled(i) or not self.sample]
        if self.names and len(columns) > 2:
            cells = self.sampled(columns[0])
            index = plain(self.names[columns[0]]) in ("", "unnamed0", "index", "row", "no")
            if index and len(set(cells)) == len(cells) and all(map(is_number, cells)):
                return columns[1:]
        return columns

    def if_adjacency_list(self) -> str:
        links = self.sampled(1)
        if 2 * len(set(links)) <= len(links) and set(links).isdisjoint(self.sampled(0)):
            return "For Cytoscape's SIF, pass format='sif'."
        gap = "" if self.dialect.delimiter == " " else f", delimiter={self.dialect.delimiter!r}"
        colons = "remove the colons and " * self.sample[0][0].endswith(":")
        return f"For an adjacency list, {colons}use as_graph(networkx.read_adjlist(path{gap}))."

    def skip_counts(self) -> Row | None:
        """Pass over a first row of whole numbers that is shorter than the rest, and return it."""
        if self.names or len(self.sample) < 3 or self.options.header is False:
            return None
        cells = self.sample[0]
        if len(cells) >= self.width or not all(c.isdecimal() and len(c) < 19 for c in cells):
            return None
        if len(cells) > 1 and self.dialect.delimiter != " ":  # an edge whose last cells are empty
            return None
        self.first_line = self._lines[1]
        return self._lines.pop(0), self.sample.pop(0)

    def spread_rows(self) -> list[list[str]]:
        """The first rows, and others from all over the file. Two columns need few."""
        rows = self.sample if self.width > 2 else self.sample[:50]
        if len(rows) > FIRST_ROWS + spread_size(0):
            data, start = self._data, self._start_of(self._lines[FIRST_ROWS]) - 1
            n_rows = len(data) * self._lines[FIRST_ROWS] / start
            step = (len(data) - start) // spread_size(n_rows) + 1
            starts = sorted({data.find(b"\n", at) + 1 for at in range(start, len(data), step)})
            text = b"".join(data[at : data.find(b"\n", at) + 1] for at in starts).decode()
            more = sample_rows(
                text, Dialect(self.dialect.delimiter, self.dialect.comments), len(starts)
            )
            whole = [cells for _, cells in more if len(cells) == self.width and cells != self.names]
            rows = rows[:FIRST_ROWS] + whole
        return [cells + [""] * (self.width - len(cells)) for cells in rows]

    def rows(self) -> Iterator[Row]:
        """All rows below the header, however long."""
        return self.dialect.rows(
            self._data[self._start_of(self.first_line) :].decode(), self.first_line
        )

    def blocks(self, columns: Sequence[int], real: int | None = None) -> Iterator[Block]:
        """The wanted columns, a piece of the file at a time. `real` may come as floats."""
        data, start, line = self._data, self._start_of(self.first_line), self.first_line
        header = max(self._header or [""], key=len).encode()
        while start < len(data):
            end = data.find(b"\n", start + _PIECE_BYTES) + 1 or len(data)
            piece = data[start:end]
            bare, found = unquoted(piece, self.dialect.delimiter), None
            if bare is None:  # a quoted cell may span lines, and so pieces
                end, piece = len(data), data[start:]
            elif not (header and header[:1] in bare and header in bare):
                found = scan(bare, self.dialect, self.width, columns, real)
            count = piece.count(b"\n") if found is None else len(found[0])
            if found is None:
                yield from self._checked(self.dialect.rows(piece.decode(), line), columns)
            else:
                yield range(line, line + count), found
            start, line = end, line + count

    def texts(self, columns: Sequence[int]) -> tuple[list[int], list[list[str]]]:
        """Line numbers, and the wanted columns whole and as text."""
        lines: list[int] = []
        whole: list[list[str]] = [[] for _ in columns]
        for numbers, found in self.blocks(columns):
            lines += numbers
            for cells, more in zip(whole, found, strict=True):
                cells += as_text(more)
        return lines, whole

    def note_doubtful_comments(self) -> None:
        """Say so if lines such as `#python,java` were skipped, which may have been data."""
        if self.options.comment is not None:
            return
        bare = Dialect(self.dialect.delimiter, ())
        doubtful = [
            (line, text)
            for line, text in self.dialect.skipped.items()
            if re.match(r"(?:[#%]|//)\w", text)
            and any(
                len(cells) == self.width
                and all(cells[:2])
                and not (line < self.first_line and text_over_numbers(cells, self.sample))
                for _, cells in sample_rows(text, bare)
            )
        ]
        if doubtful:
            line, text = min(doubtful)
            self.options.notes.append(
                f"{CHECK}Skipped {len(doubtful):,} comment lines shaped like data, first line "
                f"{line} ({shown(text)}); comment='' reads them."
            )

    def _start_of(self, line: int) -> int:
        start = 0
        for _ in range(line - 1):
            start = self._data.find(b"\n", start) + 1 or len(self._data)
        return start

    def _checked(self, rows: Iterator[Row], columns: Sequence[int]) -> Iterator[Block]:
        while batch := list(islice(rows, _BATCH_ROWS)):
            batch = [row for row in batch if row[1] != self._header]  # files joined end to end
            for line, cells in batch:
                if len(cells) != self.width:
                    self._fit(line, cells, max(columns, default=0))
            yield [line for line, _ in batch], [[row[1][i] for row in batch] for i in columns]

    def _fit(self, line: int, cells: list[str], last: int) -> None:
        """Pad a row that only lacks empty cells at its end, and refuse other misfits."""
        spaced, options = self.dialect.delimiter == " ", self.options
        chosen = None not in (options.source, options.target) and options.weight != "auto"
        if chosen and not self.names and len(cells) > last:
            return  # the caller has said which columns count
        if any(cells[self.width :]) or (spaced and len(cells) < self.width):
            advice = "A name that holds the delimiter needs quotation marks; or pass delimiter=."
            raise ReadError(
                f"line {line} has {len(cells)} column{'s' * (len(cells) > 1)} where the table has "
                f"{self.width}: {shown(self.dialect.delimiter.join(cells))}. "
                + (advice if len(cells) > self.width else "Complete or remove it.")
                + " If further cells do not matter, pass source=, target= and weight=."
                * (not self.names and len(cells) > last)
                + (f" {self.if_adjacency_list()}" if len(set(map(len, self.sample))) > 2 else "")
            )
        cells += [""] * (self.width - len(cells))


def as_text(cells: Cells) -> list[str]:
    return cells if isinstance(cells, list) else list(map(str, cells.tolist()))
