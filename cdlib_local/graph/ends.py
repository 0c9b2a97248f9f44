"""Which two columns of a table are the ends of edges, told by their cells.

Files and DataFrames both come here, as a sample of rows in text. Every pair of columns gets
points for what ends have in common, and the best pair must lead clearly. The points are rough
log-odds, fitted on generated tables.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import combinations
from operator import lt
from typing import Any

import numpy as np

from .columns import MEASURE_NAMES, NOT_AVAILABLE, end_columns, name_pairing, plain, weight_column
from .core import CHECK

FIRST_ROWS = 150  # a sample has these, and others from all over: a sorted table starts unevenly
_MOST_COLUMNS = 60
# What counts against a column as an end. None is final: a tree's children count its rows.
_AGAINST = {"marks": 12, "dates": 9, "times": 7, "fractions": 6, "row numbers": 5, "keys": 1}
_NO_NODES = ("marks", "dates", "fractions")
_COUNTING = ("times", "row numbers")
# Years, yyyymmdd, and seconds or finer units since 1970.
_TIMES = [(1900, 2100), (19e6, 21e6), *((3e8 * unit, 22e8 * unit) for unit in (1, 1e3, 1e6, 1e9))]
_ZEROS = str.maketrans("123456789", "000000000")  # a cell's form has 0 for every digit
_NUMBER = re.compile(r"[-+−]?[$€£]?(?:0+(?:[.,]0*)?|[.,]0+)(?:[eE][-+]?0+)?%?").fullmatch
_DATE = re.compile(
    r"^0{1,4}([-/])(?:00?|[^\W\d]{3})\1(?:0000|00?)(?![-/0])|^00?\.00?\.0000(?![.0])|^0000-00$|"
    r"(?:^|[ T])00?:00(?::00)?(?:[.,]0+)?(?:$|[ Z+-])|^(?:00? )?[A-Z][a-z]{2,8} 00?, 0000$"
).search
_WHOLE_EDGE = re.compile(r"[^()]+ \([^()]+\) [^()]+").fullmatch  # Cytoscape's `a (pp) b`

Pair = tuple[int, int]


def spread_size(n_rows: float) -> int:
    """Enough rows for the ends of even a tree to have some values in common."""
    return max(450, int(4 * math.sqrt(n_rows)))


class Column:
    """A column's sampled cells, with "" for a gap, and what kind of thing they are."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells: Sequence[Any] = cells
        self.forms = Counter(filter(None, "\0".join(cells).translate(_ZEROS).split("\0")))
        self.numbers, self.kind = np.zeros(0), "text"
        known = [form for form in self.forms if form.lower() not in NOT_AVAILABLE]
        coded, most = [form for form in known if "0" in form], 0.9 * self._count(known)
        if len(known) < 4 and not any(map(str.isalnum, "".join(known or self.forms))):
            self.kind = "marks"  # nothing, or the `--` between two ends
        elif self._count(filter(_NUMBER, coded)) >= most > 0:
            self._read_numbers()
        elif self._count(filter(_DATE, coded)) >= most > 0:
            self.kind = "dates"
        self.counts: Counter[Any] = Counter(self.cells)
        self.gaps = self.counts.pop("", 0)
        if self.kind in ("text", "whole numbers") and len(self.counts) == len(cells) > 4:
            numbers = self.numbers
            counted = len(numbers) and (
                (np.diff(numbers) > 0).all() or np.ptp(numbers) < len(cells)
            )
            self.kind = "row numbers" if counted else "keys" if len(cells) > 10 else self.kind
        # Such numbers are shared by any two columns, so sharing them says little.
        self.is_small = self.kind == "fractions" or self.numbers.min(initial=100) < 100

    def _count(self, forms: Iterable[str]) -> int:
        return sum(map(self.forms.__getitem__, forms))

    def _read_numbers(self) -> None:
        self.cells = list(map({x: _number(x) for x in set(self.cells)}.get, self.cells))
        self.numbers = np.array([x for x in self.cells if x != ""], float)
        low, high = self.numbers.min(initial=math.inf), self.numbers.max(initial=0)
        if (self.numbers % 1).any():
            self.kind = "fractions"
        else:
            timely = any(first <= low and high < last for first, last in _TIMES)
            self.kind = "times" if timely else "whole numbers"

    def against(self) -> float:
        rows = len(self.cells)
        variety = math.log(len(self.counts) or 1) / math.log(min(max(rows, 2), 30))
        few = 3.5 * max(0, 1 - variety) * min(1, rows / 8)  # constants, flags and grades
        kind = _AGAINST.get(self.kind, 0) * (
            min(1, rows / 8) ** 2 if self.kind == "row numbers" else 1
        )
        return kind + few + 6 * self.gaps / rows


def _number(cell: str) -> Any:
    try:
        value = float(cell.replace(",", ".").replace("−", "-").strip("$€£%"))
    except ValueError:
        return ""
    return "" if not abs(value) < 1e99 else int(cell) if cell.isdecimal() else value


def _twins(counts: Counter[Any]) -> float:
    """The number of pairs of rows that hold the same."""
    return sum(n * (n - 1) for n in counts.values()) / 2


def _has_chance_loops(a: Column, b: Column) -> bool:
    """Whether small numbers meet in one row about as often as unrelated ones would."""
    by_chance = sum(n * b.counts[x] for x, n in a.counts.items()) / len(a.cells)
    return (a.is_small or b.is_small) and 4 * _loops(a, b) > max(by_chance, len(a.cells) / 100)


def _loops(a: Column, b: Column) -> int:
    return sum(x == y != "" for x, y in zip(a.cells, b.cells, strict=True))


def _kinship(a: Column, b: Column) -> float:
    """Points for holding the same values, or at least values of the same size or form."""
    rows = len(a.cells)
    enough = min(1, max(0, rows - 3) / 5 if a.is_small or b.is_small else rows / 8)
    if len(a.numbers) and len(b.numbers):
        low, high = sorted(np.abs(column.numbers).max() + 1 for column in (a, b))
        points = enough * 5.5 * low / high
    elif len(a.numbers) or len(b.numbers):
        return -2.5
    else:
        points = enough * 4 * (a.forms & b.forms).total() / rows
    if not (shared := len(a.counts.keys() & b.counts.keys())):
        return points
    distinct = len(a.counts) + len(b.counts) - shared
    overlap, variety = shared / distinct, min(1, distinct / min(rows, 20))
    if a.is_small or b.is_small:
        return points + enough * (7.5 * overlap * variety - 3.5 * _has_chance_loops(a, b))
    if not len(a.numbers):  # words do not coincide, so that a few count in a large sample
        overlap = max(overlap, (min(shared, 12) / 24) ** 2)
    return points + 14 * math.sqrt(overlap) * variety * (1 - _loops(a, b) / rows) ** 2


def _simplicity(a: Column, b: Column) -> float:
    """Points for listing a pair once, where unrelated columns would repeat some."""
    rows = len(a.cells)
    by_chance = _twins(a.counts) * _twins(b.counts) / max(1, rows * (rows - 1) / 2)
    repeats = _twins(Counter(zip(a.cells, b.cells, strict=True)))
    if 4 * repeats <= by_chance:
        return 1.5 * min(by_chance - 3 * repeats, 4)
    return -2 * min(1, rows / 8) * (repeats < 3 * by_chance + 3)  # far more are repeated contacts


def _are_long_ids(a: Column, b: Column) -> bool:
    """Whether numbers of the size of Unix times, as of phones, lack the order of times."""
    if not a.kind == b.kind == "times" or a.gaps or b.gaps or not len(a.numbers):
        return False
    rising = all(sorted(column.cells) == column.cells for column in (a, b))
    unordered = any(map(lt, a.cells, b.cells)) and any(map(lt, b.cells, a.cells))
    return bool(a.numbers[0] > 1e6 and unordered and not rising)


def _determine(ends: Sequence[Column], others: Sequence[Column]) -> bool:
    """Whether two other columns give a second name, or an attribute, of the same two nodes."""
    if ends[0].kind in (*_NO_NODES, *_COUNTING) and not _are_long_ids(*ends):
        return False
    first, second = (dict(zip(ends[i].cells, others[i].cells, strict=True)) for i in (0, 1))
    shared = first.keys() & second.keys()
    return len(shared) > 1 and sum(first[x] == second[x] for x in shared) >= 0.9 * len(shared)


class Sample:
    """Some rows of a table, by column.

    `names` is its header, if it has one. `cells` gives a column's sample, and `labels` are what
    arguments call the columns.
    """

    if_matrix = (
        "If the rows and columns are two kinds of node, pass format='matrix', bipartite=True."
    )

    def __init__(
        self,
        names: Sequence[Any] | None,
        width: int,
        cells: Callable[[int], Sequence[str]],
        labels: Sequence[Any],
    ) -> None:
        numbered = all(str(name).isdecimal() for name in names or () if name != "")
        self.names = [] if numbered else list(names or ())
        self._width, self._cells, self._labels = width, cells, labels
        self._columns: dict[int, Column] = {}
        self._named = set(end_columns(self.names) or ())

    def __getitem__(self, at: int) -> Column:
        if at not in self._columns:
            self._columns[at] = Column(self._cells(at))
        return self._columns[at]

    def title(self, at: int) -> str:
        name = self.names[at] if self.names else ""
        return f"column {at + 1}" + (f" ({name!r:.60})" if name != "" else "")

    def ends(
        self, free: list[int], source: int | None, target: int | None, two_kinds: bool
    ) -> tuple[Pair, list[str]]:
        """The columns of the source and the target, where these are not given, and notes.

        They are chosen among the `free` ones, of which the first two are in the usual place.
        """
        if source is not None and target is not None:
            if source == target:
                raise ValueError("source and target must be different columns.")
            return (source, target), self._units_doubt((source, target))
        given = target if source is None else source
        front = tuple(sorted(free[:2] if given is None else [given, free[0]]))
        columns = sorted({*free[:_MOST_COLUMNS], *front, *self._named.intersection(free)})
        pairs = [pair for pair in combinations(columns, 2) if given is None or given in pair]
        best = min(pairs, key=lambda pair: (set(pair) != self._named, pair != front))
        sure = True
        if len(pairs) > 1 and self[best[0]].cells and not self._are_source_and_target(best):
            best, sure = self._contest(pairs, front, two_kinds)
        pair = self._oriented(best)
        pair = pair[::-1] if source == pair[1] or target == pair[0] else pair
        note = (
            f"Edges run from {self.title(pair[0])} to {self.title(pair[1])}; source= and target= "
            "choose others."
        )
        if odd := [at for at in best if self[at].kind in ("dates", "fractions")]:
            note = f"{CHECK}The nodes in {self.title(odd[0])} look like {self[odd[0]].kind}. {note}"
        elif not sure:
            note = f"{CHECK}Other columns could be the ends too. {note}"
        elif len(pairs) == 1 or set(best) == self._named:
            note = ""
        elif best == front and len(columns) == 3 and len(self[columns[2]].numbers):
            note = note if self.names else ""
        return pair, [note] * bool(note) + self._units_doubt(pair)

    def _units_doubt(self, ends: Pair) -> list[str]:
        """A note if the row below the header has neither numbers, as others do, nor their nodes."""
        columns = [self._cells(at) for at in range(min(self._width, 12) if self.names else 0)]
        if not columns or len(columns[0]) < 4 or any(_number(c[0]) != "" for c in columns):
            return []
        first, second = map(self._cells, ends)
        numeric = any(all(_number(cell) != "" for cell in cells[1:]) for cells in columns)
        if not numeric or {first[0], second[0]} & {*first[1:], *second[1:]}:
            return []
        return [
            f"{CHECK}The row below the header was read as the edge {(first[0], second[0])!r:.80}. "
            "If it holds units or more of the header, remove it."
        ]

    def _are_source_and_target(self, pair: Pair) -> bool:
        """Whether the names are the surest, and the cells do not belie them."""
        if set(pair) != self._named or name_pairing(*(self.names[at] for at in pair))[0] < 9:
            return False
        return sum(self[at].against() for at in pair if self[at].kind != "times") < 4

    def _contest(self, pairs: list[Pair], front: Any, two_kinds: bool) -> tuple[Pair, bool]:
        """The pair with the most points, and whether it leads by far. It must lead clearly."""
        kinship = {(a, b): 0 if two_kinds else _kinship(self[a], self[b]) for a, b in pairs}
        for pair in pairs:
            if _are_long_ids(self[pair[0]], self[pair[1]]):
                kinship[pair] += 2 * _AGAINST["times"]
            elif len(pairs) > 3 and {self[at].kind for at in pair} <= {*_NO_NODES, *_COUNTING}:
                kinship[pair] /= 2  # any two of these are alike
        points = {pair: kinship[pair] + self._merit(pair, pair == front) for pair in pairs}
        best, *rivals = self._without_echoes(sorted(pairs, key=lambda pair: -points[pair])[:12])
        lead = points[best] - points[rivals[0]] if rivals else math.inf
        a, b, named = self[best[0]], self[best[1]], set(best) == self._named
        # Small numbers could well be measurements, the more so if they meet as by chance.
        small = (a.is_small or b.is_small) and not named
        loops = small and not two_kinds and _has_chance_loops(a, b)
        words = all(self[at].kind in ("text", "keys") and not self[at].is_small for at in front)
        needed = 3 + 3 * (loops or words) if small and best != front else 1.5
        apart = small and best != front and best[1] > best[0] + 1
        baseless = kinship[best] < 3 and (apart or a.kind in _NO_NODES or b.kind in _NO_NODES)
        baseless |= len(a.cells) > 3 and a.cells == b.cells
        if lead >= needed and (named or not (baseless or self._is_grid(pairs, best))):
            # A new node in each row, and no value in common: it may be a table of nodes.
            lonely = a.kind in ("keys", "row numbers") and kinship[best] < 1 and not two_kinds
            return best, lead >= (8 if loops else needed + 1.5) and (named or not lonely)
        few = len(pairs) == 3 and len(a.cells) <= 10 and (small or best == front)
        if few and not baseless and points[front] > points[best] - 1.5:
            return front, False  # a few rows say little against the layout that most tables have
        akin = max([best, *pairs], key=kinship.__getitem__)
        raise self._refusal([best, *rivals[:1], akin])

    def _refusal(self, pairs: list[Pair]) -> ValueError:
        shown = range(min(self._width, 12))
        rows = [self.names[:12], *zip(*(self._cells(at)[:3] for at in shown), strict=True)]
        lines = (" | ".join(f"{cell!s:.24}" for cell in row) for row in rows if row)
        labels = ([self._labels[at] for at in self._oriented(p)] for p in dict.fromkeys(pairs))
        advice = "Say which, as in " + " or ".join(f"source={a!r}, target={b!r}" for a, b in labels)
        advice += f". {self.if_matrix}" if all(len(self[at].numbers) for at in shown[1:]) else "."
        if any(all(map(_WHOLE_EDGE, self._cells(at))) for at in shown):
            advice = "One cell holds both ends. Export the network from Cytoscape as GraphML."
        return ValueError(
            "It is not clear which two columns are the ends of the edges. The table begins"
            + "".join(f"\n    {line}{' | …' * (self._width > 12)}" for line in lines)
            + f"\n{advice}"
        )

    def _merit(self, pair: Pair, in_front: bool) -> float:
        """Points for a pair's place and names, and for what its columns are on their own."""
        a, b = self[pair[0]], self[pair[1]]
        points = _simplicity(a, b) - a.against() - b.against()
        if in_front:
            star = 1 in (len(a.counts), len(b.counts)) and a.is_small == b.is_small
            points += 3.5 + star * (5 if self._width == 3 else 2) * min(1, len(a.cells) / 12)
            points += 1.5 * (bool(len(a.numbers)) != bool(len(b.numbers)))  # a name and a number
        if self.names:
            names = [self.names[at] for at in pair]
            points += 9 if set(pair) == self._named else min(name_pairing(*names)[0], 5)
            points -= 6 * (weight_column(names, MEASURE_NAMES) is not None)
        return points

    def _without_echoes(self, pairs: list[Pair]) -> list[Pair]:
        """The pairs, less those that repeat a better one under other ids, or describe its nodes."""

        def echoes(pair: Pair, other: Pair) -> bool:
            if set(pair) & set(other) or set(pair) == self._named:
                return False
            mine, theirs = ([self[at] for at in p] for p in (pair, other))
            for turned in (mine, mine[::-1]):
                if _determine(theirs, turned):
                    return pairs.index(other) < pairs.index(pair) or not _determine(turned, theirs)
            return False

        return [pair for pair in pairs if not any(echoes(pair, other) for other in pairs)] or pairs

    def _is_grid(self, pairs: list[Pair], best: Pair) -> bool:
        """Whether four or more columns hold numbers that are alike, as a matrix's cells are."""
        numbers = [self[at].numbers for at in {at for pair in pairs for at in pair}]
        if len(numbers) < 4 or min(map(len, numbers)) < 4:
            return False
        sizes, (a, b) = [np.abs(x).mean() for x in numbers], (self[at] for at in best)
        if 3 * min(a.counts[0], b.counts[0]) > len(a.cells) or len(a.counts | b.counts) < 3:
            return True
        alike = max(sizes) <= 2.5 * min(sizes)
        if _has_chance_loops(a, b):
            return alike or len(numbers) > 8
        return alike and 4 * len(a.counts.keys() & b.counts) < len(a.counts)

    def _oriented(self, pair: Pair) -> Pair:
        if set(pair) == self._named:
            return end_columns(self.names) or pair
        turned = self.names and name_pairing(self.names[pair[0]], self.names[pair[1]])[1]
        return pair[::-1] if turned else pair

    def weight(self, numeric: list[int], ends: Pair, known: Sequence[str]) -> tuple[Any, list[str]]:
        """The `numeric` column that has a `known` name or the place of a weight, and notes."""
        faults = {at: self._why_no_weight(at, ends, numeric) for at in numeric[:_MOST_COLUMNS]}
        fit = [at for at, fault in faults.items() if not fault]
        if self.names:
            stems = [re.sub("^weight.*", "weight", plain(self.names[at])) for at in numeric]
            found = weight_column(stems, known)
            chosen = None if found is None else numeric[found]
            sure = chosen in fit
        else:
            after = [at for at in fit if at > max(ends)]
            apart = any(min(ends) < at < max(ends) for at in numeric)  # each end has more columns
            chosen = after[0] if after and not apart else None
            sure = fit == [max(ends) + 1] and self[fit[0]].kind != "row numbers"
        if chosen is not None:
            return chosen, [
                f"{CHECK * (not sure)}Weights were taken from {self.title(chosen)}; "
                f"weight={self._labels[chosen]!r} confirms that, and weight=None ignores it."
            ]
        if self.names and (named := weight_column([self.names[at] for at in fit], MEASURE_NAMES)):
            fit.insert(0, fit.pop(named))
        for at in fit or faults:
            why = faults[at] or ("is not named as a weight" if self.names else "may be no weight")
            if fit and (self[at].gaps or self[at].counts[0]):
                why += ", so that rows where it is 0 or empty are edges too"
            return None, [
                f"{CHECK * bool(fit)}The graph is unweighted: {self.title(at)} {why}. "
                f"weight={self._labels[at]!r} uses it, and weight=None confirms that."
            ]
        return None, []

    def _why_no_weight(self, at: int, ends: Pair, numeric: list[int]) -> str:
        """What a column of numbers seems to hold if it does not measure the edges, or else ""."""
        column, nodes = self[at], [self[end] for end in ends]
        numbers, rows, distinct = column.numbers, len(column.cells), len(column.counts)
        if column.kind in ("dates", "times") or (len(numbers) and numbers.min() >= 1e8):
            return "looks like a time"
        if distinct == 1 and len(numbers) > 2:
            # Equal weights do no harm in the usual place, unless they hide a measurement.
            alone = at == 2 and len(numeric) == 1 and numbers[0] > 0
            return "" if at == max(ends) + 1 and (alone or numbers[0] == 1) else "is constant"
        if column.kind == "fractions" or not len(numbers):
            return ""
        rising = (np.diff(numbers) >= 0).all() and 10 * column.counts[numbers[0]] < rows
        if distinct > 10 and (rising or column.kind == "row numbers"):
            return "looks like a time or a row number"
        is_id = self.names and re.search(r"(?:^|[\W_])(?i:id)$|[a-z]I[dD]$", str(self.names[at]))
        if is_id or (column.kind == "keys" and len(column.forms) == 1 and numbers.min() >= 1e4):
            return "looks like an id"
        varied = 1 - _twins(column.counts) / max(1, rows * (rows - 1) / 2)
        for end in nodes:
            steady = len(set(zip(end.cells, column.cells, strict=True))) == len(end.counts)
            if steady and varied * (rows - len(end.counts)) >= 8 and len(end.counts) > 1:
                return "describes a node"
        pairs = ([column, self[other]] for other in numeric if abs(other - at) == 1)
        if varied > 0.5 and any(_determine(nodes, p) or _determine(nodes, p[::-1]) for p in pairs):
            return "describes a node"
        return ""


def two_kinds_doubt(
    nodes: Sequence[Hashable], sources: np.ndarray, targets: np.ndarray, names: Sequence[Any]
) -> list[str]:
    """A note if two columns seem to number different things, so that user 1 became item 1."""
    if not len(sources) or type(nodes[0]) is not int or end_columns(names):
        return []
    low, high = sorted((int(sources.max()), int(targets.max())))
    # Two numberings start alike and end apart, and meet in a row as often as chance has it.
    apart = sources.min() == targets.min() and low <= 0.9 * high
    if not (names or (apart and low > 8)):
        return []
    outward, inward = (np.bincount(end, minlength=len(nodes)) for end in (sources, targets))
    by_chance, loops = outward @ inward / len(sources), (sources == targets).sum()
    doubt = by_chance < 4 * loops < 16 * by_chance
    if names:
        stems = {re.sub(r"[\W\d_]|(?<![a-z])[a-z]$", "", str(name).lower())[:3] for name in names}
        pairing, few = name_pairing(*names)[0], 0 < by_chance < 3  # too few for loops to tell
        alike = len(stems) == 1 or pairing >= 5  # `caller` and `callee`, `from_id` and `to_id`
        doubt = not alike and (doubt or (few and (apart or loops or not pairing)))
    else:
        doubt = doubt and outward[:low].all()
    note = (
        f"{CHECK}The two columns may number different things, but equal numbers were read as one "
        "node. If they are two kinds of node, pass bipartite=True."
    )
    return [note] * bool(doubt)
