"""The fast path: splitting a regular piece of a large table with array operations."""

import re
from collections.abc import Sequence

import numpy as np

from .numbers import plain_weights
from .rows import Dialect

Cells = np.ndarray | list[str]  # a column's cells: an array where all are plain numbers

_PAD = 25  # room to load three words that end at the first cell
_NEWLINE, _SPACE, _ZERO, _POINT = b"\n 0."
_POWERS = np.array([10**n for n in range(16)], float)
_KEEP_LAST = np.array([2**64 - 2 ** (64 - 8 * n) for n in range(9)], np.uint64)


def scan(
    piece: bytes, dialect: Dialect, width: int, columns: Sequence[int], real: int | None = None
) -> list[Cells] | None:
    """The wanted columns of whole lines, or None unless each line is `width` plain cells.

    The column `real` comes as floats if its cells are numbers with a decimal point.
    """
    padded = b"\n" * _PAD + piece
    for mark in map(str.encode, dialect.comments):
        if mark[:1] in piece and any(gap + mark in padded for gap in (b"\n", b" ", b"\t")):
            return None
    text = np.frombuffer(padded, np.uint8, offset=_PAD - 1)
    bounds = _bounds(text, dialect.delimiter, width)
    if bounds is None:
        return None
    starts, ends = bounds
    found: list[Cells] = []
    cells = None
    for column in columns:
        parse = _reals if column == real else _integers
        numbers = parse(padded, text, starts[column::width], ends[column::width])
        if numbers is not None:
            found.append(numbers)
            continue
        if cells is None:
            cells = _split(piece, dialect.delimiter)
        if len(cells) != len(ends):
            return None
        names = cells[column::width]
        if dialect.delimiter != " ":
            names = list(map(str.strip, names))
        if not all(names):
            return None
        found.append(names)
    return found


def unquoted(piece: bytes, delimiter: str) -> bytes | None:
    """The piece without its quotation marks, or None if a cell needs them."""
    if b'"' not in piece:
        return piece
    gaps = re.escape(delimiter.encode()) + (b"\t\n" if delimiter == " " else b"\n")
    needless = rb'(?:(?:"[^"%b]++"|[^"%b]*+)[%b])*+' % (gaps, gaps, gaps)
    return piece.translate(None, b'"') if re.fullmatch(needless, piece) else None


def _bounds(text: np.ndarray, delimiter: str, width: int) -> tuple[np.ndarray, np.ndarray] | None:
    """Where each cell starts and ends. `text` begins and ends with a line feed."""
    newline = text == _NEWLINE
    n_lines = np.count_nonzero(newline) - 1
    gap = (text <= _SPACE) if delimiter == " " else (text == ord(delimiter)) | newline
    gaps = np.flatnonzero(gap)
    if len(gaps) - 1 == n_lines * width and newline[gaps[::width]].all():
        return gaps[:-1] + 1, gaps[1:]
    if delimiter != " ":
        return None
    wide = np.flatnonzero(np.diff(gaps) > 1)
    starts, ends, breaks = gaps[wide] + 1, gaps[wide + 1], np.flatnonzero(newline)
    if len(ends) != n_lines * width:
        return None
    within = (starts[::width] > breaks[:-1]) & (ends[width - 1 :: width] <= breaks[1:])
    return (starts, ends) if within.all() else None


def _integers(
    padded: bytes, text: np.ndarray, starts: np.ndarray, ends: np.ndarray
) -> np.ndarray | None:
    """The cells as integers, unless one has a leading zero or more than digits."""
    lengths = ends - starts
    if lengths.min() < 1 or ((text[starts] == _ZERO) & (lengths > 1)).any():
        return None
    return _digits(padded, text, lengths, ends)


def _reals(
    padded: bytes, text: np.ndarray, starts: np.ndarray, ends: np.ndarray
) -> np.ndarray | None:
    """The cells as the floats that `float` makes of them."""
    lengths = ends - starts
    longest = int(lengths.max())
    if lengths.min() < 1 or longest > 32:
        return None
    points = np.flatnonzero(text == _POINT)
    if len(points) != len(ends) or (points < starts).any() or (points >= ends).any():
        points = np.minimum(np.append(points, len(text))[np.searchsorted(points, starts)], ends)
    places = np.maximum(ends - points - 1, 0)
    # Up to 15 digits are exact in a float, so that one division rounds correctly.
    if longest <= 15 and (points - starts + places).min() > 0:
        whole = _digits(padded, text, points - starts, points)
        fraction = _digits(padded, text, places, ends)
        if whole is not None and fraction is not None:
            return (whole * _POWERS[places] + fraction) / _POWERS[places]
    cells = np.ndarray(len(text), f"S{longest}", padded + bytes(longest), _PAD - 1, (1,))[starts]
    cells.view(np.uint8).reshape(-1, longest)[np.arange(longest) >= lengths[:, None]] = 0
    return plain_weights(cells.tolist())


def _digits(
    padded: bytes, text: np.ndarray, lengths: np.ndarray, ends: np.ndarray
) -> np.ndarray | None:
    """Parse eight digits at a time within a 64-bit word. None if there is anything else."""
    longest = int(lengths.max())
    if longest > 18:
        return None
    total = np.zeros(len(ends), np.uint64)
    for done in range(0, longest, 8):
        # words[i] is the eight bytes that end `done` bytes before text[i].
        words = np.ndarray(len(text), "<u8", padded, _PAD - 9 - done, (1,))
        word = words[ends] ^ 0x3030303030303030
        word &= _KEEP_LAST.take(lengths - done if done else lengths, mode="clip")
        if np.bitwise_or.reduce((word + 0x0606060606060606) | word) & 0xF0F0F0F0F0F0F0F0:
            return None
        word = (word * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FF
        word = (word * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFF
        total += (word * (10000 << 32 | 1) >> 32) * 10**done
    return total.view(np.int64)


def _split(piece: bytes, delimiter: str) -> list[str]:
    if delimiter == " ":
        return piece.decode().split()
    return piece[:-1].decode().replace("\n", delimiter).split(delimiter)
