"""Finding a table's delimiter, title and header from its first lines."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import compress, pairwise
from operator import eq

from ...graph.columns import NOT_AVAILABLE, TOTALS, name_pairing, overlap
from ...graph.core import CHECK
from ...graph.ends import Column
from .._options import Options, shown
from .numbers import is_number
from .rows import Dialect, OpenQuote, Row

Recogniser = Callable[[list[str]], bool]  # whether these cells are known names of columns

_MAX_TITLE_ROWS = 30
_SAMPLE_ROWS = 1000
# Words for a kind of node, which head a column far more often than they name a node.
_ROLE = re.compile(
    r"(?:(?:co)?(?:author|actor)|user|friend|follow(?:er|ee|ed|ing)|person|member|student|"
    r"employee|manager|customer|buyer|seller|caller|callee|contact|partner|neighbou?r|parent|"
    r"child|character|player|team|winner|loser|paper|citing|cited|movie|item|product|page|gene|"
    r"protein|regulator|drug|disease|predator|prey|plant|pollinator|host|parasite|exporter|"
    r"importer|country|city|word|node|vertex|name|id)s?(?:[ _.]?(?:id|name|[12ab]))?",
    re.I,
).fullmatch


def sample_rows(text: str, dialect: Dialect, limit: int = _SAMPLE_ROWS) -> list[Row]:
    """The first rows. A fault is left for the full reading, since `text` may be cut in a quote."""
    rows: list[Row] = []
    with suppress(OpenQuote):
        for row in dialect.rows(text):
            rows.append(row)
            if len(rows) == limit:
                break
    return rows


def usual(values: Iterable[int]) -> int:
    """The most common value; of equals, the one that comes last."""
    return Counter(reversed(list(values))).most_common(1)[0][0]


def find_delimiter(
    text: str, comments: tuple[str, ...], known: Recogniser, notes: list[str]
) -> str:
    """The delimiter that splits the lines most evenly."""
    scores: dict[str, float] = {}
    tables: dict[str, list[list[str]]] = {}
    for delimiter in "\t;|, ":  # the rarer in names, the earlier
        if delimiter != " " and delimiter not in text:
            continue
        rows = [cells for _, cells in sample_rows(text, Dialect(delimiter, comments), 200)]
        if delimiter in ";|," and any(len(r) > 1 and known(r) for r in rows[:_MAX_TITLE_ROWS]):
            return delimiter
        rows = tables[delimiter] = rows[min(len(rows) // 3, 10) :]  # leave out any title
        widths = [len(cells) for cells in rows if sum(map(bool, cells)) > 1]
        if 2 * len(widths) >= len(rows) > 0:
            scores[delimiter] = (len(widths) + widths.count(usual(widths))) / len(rows)
    spaced, words = scores.pop(" ", 0), tables[" "]
    if not scores:
        return " "
    best = max(scores, key=scores.__getitem__)
    if best == "\t":
        numeric = all(is_number(cell) for cells in words for cell in cells)
        no_wider = spaced and usual(map(len, words)) <= usual(map(len, tables[best]))
        # Tabs and spaces mixed, as opposed to tabs between names that hold spaces.
        if (numeric and spaced == 2) or (spaced > scores[best] and no_wider):
            return " "
    elif best == "," and spaced == 2 and _only_decimal_commas(words):
        return " "
    elif best != "," and scores.get(",") == scores[best] and not _only_decimal_commas(tables[best]):
        notes.append(f"{CHECK}Columns were split at {best!r}, not at ','; delimiter= settles it.")
    return best


def _only_decimal_commas(rows: list[list[str]]) -> bool:
    return all(
        i > 1 and is_number(cell) and cell[-1] != ","
        for cells in rows
        for i, cell in enumerate(cells)
        if "," in cell
    )


def find_comments(text: str, delimiter: str) -> tuple[str, ...]:
    """The marks that start a comment. Where `#python` is a name, a comment needs `# `."""
    marks: list[str] = []
    gap = "[ \t]" if delimiter == " " else re.escape(delimiter) + ' *"?'
    lines = [line.strip() for line in text.split("\n")] if "#" in text or "%" in text else []
    for mark in "#%":
        as_second = re.compile(rf"(?!{mark}\s)[^{delimiter}\t]+{gap}{mark}\w").match
        marks += [f"{mark} ", f"{mark}\t", mark * 2] if any(map(as_second, lines)) else [mark]
    return (*marks, "//")


def find_header(
    rows: list[Row], spaced: bool, known: Recogniser, options: Options
) -> tuple[int, bool]:
    """How many rows are a title, and whether the next is a header."""
    table = [cells for _, cells in rows]
    width = usual(map(len, table))
    if options.header is not False:
        for at, cells in enumerate(table[:_MAX_TITLE_ROWS]):
            if known(cells) and (at == 0 or _only_titles(table[:at], table[at + 1 :], width)):
                below = [row for row in table[at + 1 :] if row != cells]
                if options.header or not _are_nodes(cells, below):
                    return at, True
    at = 0
    while at < min(len(table) - 1, _MAX_TITLE_ROWS) and _is_title(table, at, width, spaced):
        if len(table[at]) == width - 1 and _are_default_names(table[at], table[at + 1 :]):
            break  # R writes no name above its row names
        at += 1
    if options.header is not None:
        return at, options.header
    first, below = table[at], table[at + 1 :]
    if not below:
        return at, False
    if _has_corner(first, below):
        return at, True
    signs = (_stands_out, _is_numbered_pair, _are_default_names, _name_kinds, _breaks_a_pattern)
    if any(sign(first, below) for sign in signs):
        options.notes.append(
            f"Line {rows[at][0]} ({shown(' '.join(first))}) was read as a header; "
            "header=False reads it as data."
        )
        return at, True
    return at, False


def _recur(cells: list[str], below: list[list[str]]) -> bool:
    """Whether one of the words comes again further down: in its column, or in the first two."""
    words = {cell for cell in cells if cell and not is_number(cell)}
    words -= {cell for cell in cells[2:][-1:] if cell.lower() in TOTALS}  # a row has that name too
    return any(
        not words.isdisjoint(row[:2])
        or (row != cells and not words.isdisjoint(compress(row, map(eq, row, cells))))
        for row in below
        if not words.isdisjoint(row)
    )


def _are_nodes(cells: list[str], below: list[list[str]]) -> bool:
    """Whether names like `u v` are an edge, as in a graph of letters or of words."""
    if {"source", "target"} <= {cell.lower() for cell in cells} or text_over_numbers(cells, below):
        return False
    return _recur(cells, below)


def _only_titles(above: list[list[str]], below: list[list[str]], width: int) -> bool:
    full = [cells for cells in above if len(cells) == width and all(cells)]
    numeric = any(all(map(is_number, cells[:2])) for cells in full)
    return len(full) <= 3 and not numeric and not any(_recur(cells, below) for cells in full)


def _is_title(table: list[list[str]], at: int, width: int, spaced: bool) -> bool:
    cells, below = table[at], table[at + 1 :]
    filled = [cell for cell in cells if cell]
    if not cells[0] and len(filled) > 2 and len(set(filled)) == 1 and not is_number(filled[0]):
        return True  # the upper line of a pivot table's header
    if all(map(is_number, filled[:2])) or _recur(cells, below) or _has_corner(cells, below):
        return False
    if len(filled) == 1 < width or len(cells) < width or (spaced and len(cells) > width):
        return True
    return len(below) > 2 and _stands_out(cells, below[1:]) and _stands_out(below[0], below[1:])


def _has_corner(cells: list[str], below: list[list[str]]) -> bool:
    """Whether the cells head columns that follow a column of row names."""
    if all(len(row) == len(cells) + 1 for row in below):
        return len(cells) > 1 and {row[0] for row in below} <= set(cells)
    cells = cells if cells[-1] else cells[:-1]  # after a trailing delimiter
    if len(cells) < 3 or not all(cells[1:]) or is_number(cells[0]):
        return False
    labels = [row[0] for row in below]
    if not all(labels) or len(set(labels)) < len(labels):
        return False
    if not cells[0] or (len(labels) > 1 and set(labels) <= set(cells[1:])):
        return True
    return overlap(cells[1:], labels) and all(_is_gap(x) or is_number(x) for x in below[0][1:])


def text_over_numbers(cells: list[str], below: list[list[str]]) -> bool:
    for i, cell in enumerate(cells):
        if not _is_gap(cell) and not is_number(cell):
            column = [row[i] for row in below if i < len(row) and not _is_gap(row[i])]
            if 0 < 0.9 * len(column) <= sum(map(is_number, column)):
                return True
    return False


def _is_gap(cell: str) -> bool:
    return cell in ("", "-", "?") or cell.lower() in NOT_AVAILABLE


def _breaks_a_pattern(cells: list[str], below: list[list[str]]) -> bool:
    """Whether three or more words, none a node, have one over dates, codes or a constant."""
    rows = [row for row in below[:300] if len(row) == len(cells)]
    if len(cells) < 3 or len(rows) < 3 or any(map(is_number, cells)) or _recur(cells, below):
        return False
    broken = False
    for cell, column in zip(cells, map(Column, zip(*rows, strict=True)), strict=True):
        coded = all("0" in form for form in column.forms) and len(column.forms) < 5
        if column.kind == "dates" or coded or 6 * len(column.counts) <= len(rows):
            if Column([cell]).forms.keys() & column.forms.keys():
                return False
            broken |= bool(column.counts) and not _is_gap(cell)
    return broken


def _stands_out(cells: list[str], below: list[list[str]]) -> bool:
    first = next(cell for cell in cells if cell)
    return not is_number(first) and text_over_numbers(cells, below) and not _recur(cells, below)


def _is_numbered_pair(cells: list[str], below: list[list[str]]) -> bool:
    """Whether two cells are a pair as `protein1, protein2` or `from_city, to_city` are."""
    for first, second in pairwise(cells[:20]):
        pair = re.fullmatch(r"(\D{3,})(?:1\n\1[2]|A\n\1B)", f"{first}\n{second}", re.I)
        if pair and not any(c.startswith(pair[1]) for row in below for c in row):
            return True
        if len(first) > 5 and name_pairing(first, second)[0] > 5 and not _recur(cells, below):
            return True
    return False


def _are_default_names(cells: list[str], below: list[list[str]]) -> bool:
    """Whether the cells are R's `V1, V2` or pandas' `0, 1`, above ids of another form."""
    ends = [cell for row in below for cell in row[:2]]
    if len(cells) > 1 and cells == [f"V{i + 1}" for i in range(len(cells))]:
        return not any(re.fullmatch(r"V\d+", cell) for cell in ends)
    return (
        len(cells) > 1
        and cells == list(map(str, range(len(cells))))
        and (not any(map(is_number, ends)))
    )


def _name_kinds(cells: list[str], below: list[list[str]]) -> bool:
    """Whether the cells begin as `user, friend` does, or as any words above ids like `u17`."""
    pair, ends = cells[:2], [cell for row in below for cell in row[:2]]
    if len(pair) < 2 or not all(pair) or _recur(pair, below):
        return False
    if all(map(_ROLE, pair)):
        return not any(map(_ROLE, ends))
    has_digit = re.compile(r"\d").search
    return len(below) > 2 and not any(map(has_digit, pair)) and all(map(has_digit, ends))
