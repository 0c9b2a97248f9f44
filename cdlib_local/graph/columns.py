"""The names that people give to the columns of an edge table."""

import re
from collections.abc import Sequence
from typing import Any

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
    ("1", "2"),
    ("a", "b"),
    ("u", "v"),
    ("i", "j"),
)
WEIGHT_NAMES = ("weight", "weights", "edgeweight", "value", "strength", "count", "w")
_NOUNS = re.compile("node|vertex|name|label|id")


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


def weight_column(names: Sequence[Any], candidates: Sequence[str] = WEIGHT_NAMES) -> int | None:
    """The position of the column named as the weight."""
    known = [plain(name) for name in names]
    return next((known.index(name) for name in candidates if name in known), None)
