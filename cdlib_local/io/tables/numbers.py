"""Numbers as people write them, and the rule for when ids are numbers."""

import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .._options import Options, shown
from ..errors import ReadError

_INTEGER = r"(?:0|-?[1-9][0-9]{0,%d})"
_IS_INTEGER = re.compile(_INTEGER % 99).fullmatch
_ARE_INT64 = re.compile(rf"(?:{_INTEGER % 17},)*+").fullmatch
_LOOKS_NUMERIC = re.compile(r"[-+−]?[.,]?\d(?:[\d.,'’]|\s\d{3})*(?:[eE][-+]?\d+)?").fullmatch
_GROUPING = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_CONVENTIONS = {
    point: re.compile(
        rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|\d+)(?:[{point}]\d*)?|[{point}]\d+)"
        r"(?:[eE][-+]?\d+)?"
    ).fullmatch
    for point, group in (".,", ",.")
}
_IS_REAL = re.compile(r"[-+]?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?").fullmatch
_TRUTHS = {"true": True, "false": False, "1": True, "0": False}
NOT_AVAILABLE = frozenset(("na", "nan", "n/a", "#n/a", "null", "none", "<na>", "\\n"))  # lower case
_ADVICE = "Mend it, or pass weight=None to ignore weights."


def is_number(text: str) -> bool:
    """Whether a cell looks like a number, in any convention."""
    return _LOOKS_NUMERIC(text) is not None


def typed(names: Sequence[str]) -> list[Hashable]:
    """The ids as ints if each would be written back as it stands, or else as they are."""
    return list(map(int, names)) if all(map(_IS_INTEGER, names)) else list(names)


def typed_column(cells: dict[int, str], kind: str | None = None) -> dict[int, Any]:
    """An attribute's values, of the type that the file declares, or else that all of them have."""
    known = {at: cell for at, cell in cells.items() if cell.lower() not in NOT_AVAILABLE}
    texts = known.values()
    with suppress(KeyError, ValueError):
        if kind == "boolean" or (not kind and {x.lower() for x in texts} == {"true", "false"}):
            return {at: _TRUTHS[cell.lower()] for at, cell in known.items()}
        if kind in ("float", "double"):
            return {at: float(cell) for at, cell in known.items()}
        if kind != "string" and known and all(map(_IS_REAL, texts)):
            number = int if all(map(_IS_INTEGER, texts)) else float
            return {at: number(cell) for at, cell in known.items()}
    return cells


def as_integers(cells: list[str]) -> np.ndarray | None:
    """The cells as int64 if each is a plain integer."""
    if cells and not _IS_INTEGER(cells[0]):
        return None
    joined = ",".join([*cells, ""])
    if joined.count(",") != len(cells) or not _ARE_INT64(joined):
        return None
    return np.fromiter(map(int, cells), np.int64, len(cells))


def plain_weights(cells: Sequence[str | bytes], signed: bool = False) -> np.ndarray | None:
    """The cells as weights, if each is a valid one with a decimal point."""
    try:
        weights = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None
    return weights if (np.isfinite(weights) & (signed | (weights >= 0))).all() else None


def parse_weights(
    cells: Sequence[str], lines: Sequence[int], options: Options, delimiter: str = ""
) -> np.ndarray:
    """Weights under the one decimal convention that fits them all."""
    if (
        not in_doubt(options, delimiter)
        and (weights := plain_weights(cells, options.signed)) is not None
    ):
        return weights
    texts = {cell: _GROUPING.sub("", cell).replace("−", "-") for cell in dict.fromkeys(cells)}
    misfits = {
        point: [cell for cell, text in texts.items() if not _CONVENTIONS[point](text)]
        for point in options.decimal or ".,"
    }
    point = min(misfits, key=lambda point: len(misfits[point]))
    advice = "Mend it." if options.signed else _ADVICE

    def place(cell: str) -> str:
        return f"line {lines[cells.index(cell)]} has " + (
            f"the weight {shown(cell)}" if cell else "no weight"
        )

    for cell in misfits[point]:
        if is_number(cell):
            raise ReadError(
                f"{place(cell)}, which does not fit the decimal mark {point!r}. Write all weights "
                "alike, or pass the right decimal=."
            )
        raise ReadError(f"{place(cell)}{', which is not a number' * bool(cell)}. {advice}")
    marked = next((cell for cell in texts if "," in cell or "." in cell), None)
    if marked is not None and misfits == {".": [], ",": []}:
        point = "," if "," in marked else "."
        if point == "," and delimiter != ";":
            raise ReadError(
                f"{place(marked)}, where the comma may mark decimals or thousands. "
                "Pass decimal=',' or decimal='.'."
            )
        options.notes.append(
            f"In weights such as {marked!r}, {point!r} was read as the decimal mark; "
            "decimal= settles it."
        )
    group = "," if point == "." else "."
    values = {c: float(text.replace(group, "").replace(",", ".")) for c, text in texts.items()}
    for cell, value in values.items():
        if abs(value) == np.inf:
            raise ReadError(f"{place(cell)}; weights must be finite. {advice}")
        if value < 0 and not options.signed:
            raise ReadError(
                f"{place(cell)}; weights must be finite and not negative. {advice} If the signs "
                "are meant, as in correlations, pass signed=True."
            )
    return np.fromiter(map(values.__getitem__, cells), float, len(cells))


def in_doubt(options: Options, delimiter: str) -> bool:
    """Whether 1.234 might mean a thousand: semicolons go with decimal commas."""
    return options.decimal == "," or (options.decimal is None and delimiter == ";")
