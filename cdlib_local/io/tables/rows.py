"""Splitting delimited text into rows of cells."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain

from .._options import MAX_COLUMNS
from ..errors import ReadError

Row = tuple[int, list[str]]  # a line's number and its cells

_WORD = re.compile(r'"((?:[^"]|"")*)"(?=[ \t]|$)|(#(?:[ \t].*|$))|([^ \t]+)')
_FORCED_TEXT = re.compile(r'="(.*)"')  # how exports keep a spreadsheet from changing 007


class OpenQuote(ReadError):
    """A quoted cell does not end."""


@dataclass
class Dialect:
    """How lines split. The delimiter " " stands for any run of spaces and tabs.

    A line that starts with one of `comments` is skipped, and kept in `skipped`.
    """

    delimiter: str
    comments: tuple[str, ...] = ("#", "%", "//")
    skipped: dict[int, str] = field(default_factory=dict)

    def rows(self, text: str, first_line: int = 1) -> Iterator[Row]:
        """The rows that are neither empty nor comments, with their cells trimmed."""
        lines = enumerate(text.split("\n"), first_line)
        for number, line in lines:
            if line.lstrip().startswith(self.comments):
                self.skipped[number] = line.strip()
                continue
            if len(line) > MAX_COLUMNS and line.count(self.delimiter) > 10 * MAX_COLUMNS:
                raise _too_wide(number)
            if self.delimiter == " ":
                cells = self._words(line)
            elif '"' in line:
                cells = self._quoted(number, line, lines)
            else:
                cells = [cell.strip() for cell in line.split(self.delimiter)]
            if len(cells) > MAX_COLUMNS:
                raise _too_wide(number)
            # A spreadsheet puts quotes round a comment that holds the delimiter.
            if any(cells) and not (cells[0].startswith(self.comments) and not any(cells[1:])):
                yield number, cells

    def _words(self, line: str) -> list[str]:
        if line.isascii() and '"' not in line and "#" not in line:
            return line.split()
        words = []
        for quoted, remark, bare in _WORD.findall(line.strip()):
            if remark and "#" not in "".join(self.comments):
                words += remark.split()
            elif not remark:
                words.append((bare or quoted.replace('""', '"')).strip())
        return words

    def _quoted(self, number: int, line: str, lines: Iterator[tuple[int, str]]) -> list[str]:
        taken = [line + "\n"]

        def further() -> Iterator[str]:
            for _, more in lines:
                taken.append(more + "\n")
                yield taken[-1]

        try:
            source = chain(taken[:1], further())
            cells = next(csv.reader(source, delimiter=self.delimiter, skipinitialspace=True))
            if len(taken) > 1:  # a stray quote must not swallow the lines below it
                next(
                    csv.reader(taken, delimiter=self.delimiter, skipinitialspace=True, strict=True)
                )
        except csv.Error:
            raise OpenQuote(f"line {number} opens a quotation mark that is not closed.") from None
        if '="' in line:
            cells = [text[1] if (text := _FORCED_TEXT.fullmatch(c)) else c for c in cells]
        return [cell.strip() for cell in cells]


def _too_wide(line: int) -> ReadError:
    return ReadError(f"line {line} has more columns than the limit of {MAX_COLUMNS:,}.")
