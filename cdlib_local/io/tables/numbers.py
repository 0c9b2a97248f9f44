"""Numbers as people write them, and the rule for when ids are numbers."""

import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ...graph.build import IF_UNWEIGHTED
from ...graph.columns import NOT_AVAILABLE
from ...graph.core import CHECK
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
_IS_WHOLE = re.compile(r"-?(?:(?:0|[1-9]\d{0,14})(?:\.0)?|\d\.\d{6,}e\+(?:0\d|1[0-4]))").fullmatch


def is_number(text: str) -> bool:
    """Whether a cell looks like a number, in any convention."""
    return _LOOKS_NUMERIC(text) is not None


def typed(names: Sequence[str]) -> list[Hashable]:
    """The ids as ints if each would be written back as it stands, or else as they are."""
    return list(map(int, names)) if all(map(_IS_INTEGER, names)) else list(names)


def whole_numbers(names: Sequence[str]) -> list[int] | None:
    """The ids as ints if all are whole, though pandas or `numpy.savetxt` wrote them as floats."""
    if all(map(_IS_WHOLE, names)) and all(float(name).is_integer() for name in names):
        return [int(float(name)) for name in names]
    return None


def typed_column(cells: dict[int, str], kind: str | None = None) -> dict[int, Any]:
    """An attribute's values, of the type that the file declares, or else that all of them have."""
    texts = {text for text in set(cells.values()) if text.lower() not in NOT_AVAILABLE}
    convert: Any = None
    if kind == "boolean" or (not kind and set(map(str.lower, texts)) == {"true", "false"}):
        convert = {text: _TRUTHS.get(text.lower(), text) for text in texts}.get
    elif kind in ("float", "double"):
        convert = float
    elif kind != "string" and texts and all(map(_IS_REAL, texts)):
        convert = int if all(map(_IS_INTEGER, texts)) else float
    if convert is not None:
        with suppress(ValueError):
            values = dict(zip(texts, map(convert, texts), strict=True))
            return {at: values[text] for at, text in cells.items() if text in values}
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
    advice = "Mend or remove it." + f" {IF_UNWEIGHTED}" * (not options.signed)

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
            f"{CHECK}In weights such as {marked!r}, {point!r} was read as the decimal mark; "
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
