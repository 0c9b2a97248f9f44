"""Turning the ends of edges, as written, into node ids and positions."""

import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import count, islice

import numpy as np

from ...graph.core import CHECK
from .._options import shown
from ..errors import ReadError
from .numbers import as_integers, typed, whole_numbers
from .scan import Cells
from .table import as_text

_TYPESET = str.maketrans("‘’“”–—", "''\"\"--", "\u200b\u200e\u200f\xad")


class EdgeEnds:
    """Collects the ends of edges block by block: as integers until a name turns up."""

    def __init__(self) -> None:
        self._blocks: list[tuple[np.ndarray, np.ndarray]] = []
        self._position: dict[str, int] = defaultdict(count().__next__)

    def add(self, lines: Sequence[int], sources: Cells, targets: Cells) -> None:
        if not self._position:
            tails, heads = (
                as_integers(c) if isinstance(c, list) else c for c in (sources, targets)
            )
            if tails is not None and heads is not None:
                self._blocks.append((tails, heads))
                return
            self._blocks = [self._named(as_text(s), as_text(t)) for s, t in self._blocks]
        sources, targets = as_text(sources), as_text(targets)
        self._blocks.append(self._named(sources, targets))
        if "" in self._position or "\n" in "".join(sources + targets):
            for line, source, target in zip(lines, sources, targets, strict=True):
                if not source or not target:
                    end = "target" if source else "source"
                    raise ReadError(
                        f"line {line} has no {end}. Complete or remove it. If a blank stands for "
                        "the cell above, as in merged cells, fill the column down."
                    )
                if "\n" in source + target:
                    raise ReadError(f"line {line} has a line break inside a node's name.")

    def _named(self, sources: list[str], targets: list[str]) -> tuple[np.ndarray, np.ndarray]:
        ends = sources + targets
        ends[::2], ends[1::2] = sources, targets
        codes = np.fromiter(map(self._position.__getitem__, ends), np.uint32, len(ends))
        return codes[::2], codes[1::2]

    def finish(self, notes: list[str]) -> tuple[list[Hashable], np.ndarray, np.ndarray]:
        """The ids, and the ends as positions. Integers are sorted; names keep their order."""
        blocks = [block for block in self._blocks if len(block[0])]
        self._blocks = []
        if not blocks:
            raise ReadError("it holds no edges.")
        if not self._position:
            return _numbered(blocks)
        sources, targets = (np.concatenate(end) for end in zip(*blocks, strict=True))
        nodes = typed(list(self._position))
        if isinstance(nodes[0], str) and (whole := whole_numbers(list(self._position))):
            nodes = list(whole)
            example = next(name for name in self._position if "." in name)
            notes.append(f"Ids such as {shown(example)} were read as whole numbers.")
        if isinstance(nodes[0], str):
            note_lookalikes(self._position, "ids", notes)
            _note_stray_words(list(self._position), notes)
            return nodes, sources, targets
        ids, rank = np.unique(np.array(nodes, object), return_inverse=True)  # of any size
        return ids.tolist(), rank[sources], rank[targets]


def _numbered(
    blocks: list[tuple[np.ndarray, np.ndarray]],
) -> tuple[list[Hashable], np.ndarray, np.ndarray]:
    parts = [block[end] for end in (0, 1) for block in blocks]
    low, high = min(int(p.min()) for p in parts), max(int(p.max()) for p in parts)
    size = sum(map(len, parts))
    ids: np.ndarray
    ends: np.ndarray
    if low >= 0 and high < min(8 * size, 2**32):
        ends = np.concatenate(parts, dtype=np.uint32, casting="unsafe")
        present = np.zeros(high + 1, bool)
        for part in parts:
            present[part] = True
        ids = np.flatnonzero(present)
        if len(ids) == high - low + 1:
            ends -= np.uint32(low)
        else:
            rank = np.cumsum(present, dtype=np.uint32) - np.uint32(1)
            np.concatenate([rank[part] for part in parts], out=ends)
    elif size < 1_000_000:
        ids, ends = np.unique(np.concatenate(parts), return_inverse=True)
    else:
        import pandas as pd  # its hash table beats sorting

        ends, ids = pd.factorize(np.concatenate(parts), sort=True)
    return list(ids.tolist()), ends[: size // 2], ends[size // 2 :]


def _note_stray_words(names: list[str], notes: list[str]) -> None:
    """A word or two among numbers is more likely a footer or a slip than a node."""
    words = list(islice((name for name in names if not name.isdecimal()), 4))
    if 0 < len(words) <= min(3, len(names) // 4):
        notes.append(
            f"{CHECK}The ids are numbers but for {', '.join(map(shown, words))}, so all are text."
        )


def note_lookalikes(names: Iterable[str], what: str, notes: list[str]) -> None:
    """Say so if two names differ only as typing and saving make them differ."""
    seen: dict[str, str] = {}
    for name in names:
        key = name if name.isascii() else unicodedata.normalize("NFKC", name).translate(_TYPESET)
        first = seen.setdefault(key.lower().replace("  ", " ").removesuffix(".0"), name)
        if first != name:
            notes.append(
                f"{CHECK}Similar {what}, such as {shown(first)} and {shown(name)}, stay separate."
            )
            return
