"""What the columns of a table hold, told by their names or by their numbers."""

import re
from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from .core import CHECK

# Each list runs from the surest name to the least sure.
_ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "destination"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("ego", "alter"),
    ("tail", "head"),
    ("start", "end"),
    ("subject", "object"),
    ("1", "2"),
    ("a", "b"),
    ("u", "v"),
    ("i", "j"),
)
WEIGHT_SPELLINGS = ("weight", "weights", "edgeweight")
WEIGHT_NAMES = (*WEIGHT_SPELLINGS, "value", "strength", "count", "w")
SIGN_NAMES = ("sign", "rating", "correlation", "corr")  # weights too, in a signed graph
MEASURE_NAMES = (*WEIGHT_NAMES, *SIGN_NAMES, "score")
NOT_AVAILABLE = frozenset(("na", "nan", "n/a", "#n/a", "null", "none", "<na>", "\\n"))  # lower case
TOTALS = frozenset(("all", "sum", "total", "totals", "grand total", "overall"))  # lower case
_CORNERS = ("", "unnamed0")  # above the labels of rows
_NOUNS = re.compile("node|vertex|name|label|id")
_WORDS = re.compile(r"\d+|[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*").findall


def plain(name: Any) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(name)).casefold()


def end_columns(names: Sequence[Any]) -> tuple[int, int] | None:
    """The positions of the columns named as source and target, as in `From` or `node_1`."""
    exact = [plain(name) for name in names]
    stems = [_NOUNS.sub("", name) for name in exact]
    for source, target in _ENDS:
        for known in (exact, stems):
            if source in known and target in known:
                ends = known.index(source), known.index(target)
                # Bare "1" and "2", or "a" and "b", are more likely nodes than names of columns.
                if source not in "1a" or (known is stems and exact[ends[0]] != source):
                    return ends
    return None


def name_pairing(first: Any, second: Any) -> tuple[int, bool]:
    """How strongly two names suggest two ends, and whether the second names the source."""
    a, b = ({*map(str.casefold, _WORDS(str(name)))} for name in (first, second))
    for ends in _ENDS:
        for turned in (False, True):
            source, target = ends[::-1] if turned else ends
            if source in a - b and target in b - a:
                return 9 if ends == _ENDS[0] else 5, turned
    return 3 * (len(a - b) == len(b - a) == 1 and bool(a & b - {"id"})), False


def weight_column(names: Sequence[Any], candidates: Sequence[str] = WEIGHT_NAMES) -> int | None:
    """The position of the column named as the weight."""
    known = [plain(name) for name in names]
    return next((known.index(name) for name in candidates if name in known), None)


def names_edges(names: Sequence[Any]) -> bool:
    """Whether the names are those of the ends or the weights of edges."""
    return end_columns(names) is not None or weight_column(names, ["weight", "rating"]) is not None


def _is_total(label: Hashable) -> bool:
    return isinstance(label, str) and label.lower().rstrip(":") in TOTALS


def _totals_doubt(label: Hashable, adds_up: bool) -> list[str]:
    """Raise if both its name and its numbers show totals. One of the two is a doubt."""
    if adds_up and _is_total(label):
        raise ValueError(f"{label!r} holds the table's totals, not a node. Remove it.")
    return [f"{CHECK}{label!r} was read as a node. If it holds the table's totals, remove it."]


def margin_doubts(labels: Sequence[Hashable], values: np.ndarray, *axes: np.ndarray) -> list[str]:
    """Notes on totals in a matrix. `axes` give each value's place among the `labels`."""
    notes = []
    for at, label in enumerate(() if isinstance(labels, range) else labels):
        if len(labels) > 2 and _is_total(label):
            doubled = [2 * np.nansum(values[axis == at]) for axis in axes]
            adds_up = np.isclose(doubled, np.nansum(values), atol=0).any()
            if adds_up or str(label).istitle():  # `all` is a word, and `ALL` a share
                notes += _totals_doubt(label, bool(adds_up))
    return notes


def footer_doubts(
    nodes: Sequence[Hashable], sources: Any, targets: Any, weights: np.ndarray | None
) -> list[str]:
    """Notes on a last edge that brings a node of its own, and is named or sized as totals are."""
    if len(sources) < 3:
        return []
    adds_up = False
    if weights is not None and 0 < weights[-1] == weights.max() < np.inf:
        adds_up = bool(np.isclose((weights / weights[-1]).sum(), 2))
    for at in sorted((sources[-1], targets[-1]), key=lambda at: not _is_total(nodes[at])):
        if _is_total(nodes[at]) or (adds_up and len(sources) > 8):
            if at not in sources[:-1] and at not in targets[:-1]:
                return _totals_doubt(nodes[at], adds_up)
    return []


def are_correlations(values: np.ndarray) -> bool:
    """Whether a square of numbers has ones on its diagonal, and nothing larger."""
    return bool(np.allclose(values.diagonal(), 1) and not (np.abs(values) > 1.001).any())


def are_entries(values: np.ndarray) -> bool:
    """Whether rows of numbers are too many, too often 0 or too fractional to be edges."""
    height, width = values.shape
    return bool(
        width > 20
        or (width > 3 and 3 * (values == 0).sum() > values.size)
        or (height > 4 and np.isin(values, (0, 1)).all())  # two ids a side make four edges at most
        or (values[:, :1] % 1 > 0).any()
    )


def are_renamed(columns: Sequence[Any], rows: Sequence[Any]) -> bool:
    """Whether a square's columns have made-up names, or the rows' labels as R respells them."""
    names, labels = list(map(plain, columns)), list(map(plain, rows))
    numbered = [[f"v{i + 1}" for i in range(len(rows))], list(map(str, range(len(rows))))]
    respelled = all(
        name in (label, f"x{label}") for name, label in zip(names, labels, strict=False)
    )
    return len(names) == len(labels) and (respelled or names in numbered)


def overlap(columns: Sequence[Any], rows: Sequence[Any]) -> bool:
    """Whether two axes share half their labels, as sources and targets do in a `crosstab`."""
    return 2 * len(set(rows) & set(columns)) >= max(min(len(rows), len(columns)), 4)


def united(
    columns: list[Any], rows: list[Any], names: Sequence[Any]
) -> tuple[list[Any], str] | None:
    """The nodes of sources by targets, and a note; None if the axes may be different things."""
    named = end_columns(names) == (0, 1)
    if not (named or (overlap(columns, rows) and all(isinstance(x, str) for x in rows))):
        return None
    nodes = list(dict.fromkeys(rows + columns))
    return sorted(nodes) if all(type(node) is int for node in nodes) else nodes, (
        f"{CHECK * (not named)}{len(set(rows) ^ set(columns)):,} labels are on one side of the "
        "matrix alone. If the rows and columns are two kinds of node, pass bipartite=True."
    )


def is_incidence_table(columns: Sequence[Any], rows: Sequence[Any], values: np.ndarray) -> bool:
    """Whether names down the side, others along the top and many empty cells leave no doubt."""
    labels = set(map(plain, rows))
    named = len(set(rows)) == len(rows) > 1 and not any(map(str.isdecimal, labels))
    apart = labels.isdisjoint(map(plain, columns)) and len(columns) != len(rows)
    blank = (np.nan_to_num(values) == 0).mean(axis=0) if values.size else np.zeros(1)
    return (
        named
        and apart
        and not names_edges(columns)
        and len(blank) > 1
        and bool(np.median(blank) >= 0.25)
    )


def has_row_labels(names: Sequence[Any] | None, firsts: Sequence[Any]) -> bool:
    """Whether a table's first column labels the rows: text, or rising whole numbers."""
    if not all(isinstance(cell, Real) for cell in firsts):
        return True
    if not names or plain(names[0]) in _CORNERS:
        return bool(names)
    rising = all(x % 1 == 0 for x in firsts) and bool((np.diff(firsts) > 0).all())
    return rising and len(firsts) > 2 and not str(names[0]).isdecimal()


def is_two_mode_table(names: Sequence[Any] | None, firsts: Sequence[Any], rest: np.ndarray) -> bool:
    """Whether a first column and the numbers beside it are rows by columns, and not edges."""
    if not has_row_labels(names, firsts):
        return are_entries(np.column_stack([firsts, rest]))
    if len(set(firsts)) < len(firsts) or rest.shape[1] < 2:
        return False
    if are_entries(rest) or np.isin(rest, (0, 1)).all():
        return True
    corner = bool(names and plain(names[0]) in _CORNERS)
    return not isinstance(firsts[0], Real) and (corner or rest.shape[1] > 2)
