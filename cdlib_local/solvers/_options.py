"""A solver's options, read from its signature: for checking values and for building controls."""

import inspect
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import numpy as np


@dataclass(frozen=True)
class Range:
    """Inclusive bounds of a number, for use in `Annotated`. `open_low` excludes `low` itself."""

    low: float
    high: float = math.inf
    open_low: bool = False

    def __contains__(self, value: Any) -> bool:
        return self.low <= value <= self.high and not (self.open_low and value == self.low)

    def __str__(self) -> str:
        lower = f"above {self.low:g}" if self.open_low else f"at least {self.low:g}"
        return lower if self.high == math.inf else f"{lower} and at most {self.high:,}"


Share = Annotated[float, Range(0, 1)]
Positive = Annotated[float, Range(0, open_low=True)]
NonNegative = Annotated[float, Range(0)]
Count = Annotated[int, Range(1)]
Whole = Annotated[int, Range(0)]


@dataclass(frozen=True)
class Option:
    """One option. It takes any of `choices`, and values of `kind` (if any) within `bounds`."""

    name: str
    default: Any
    kind: type | None  # bool, int or float; object when the solver checks the value itself
    bounds: Range | None
    choices: tuple[Any, ...]  # includes None where that is allowed
    doc: str = field(compare=False)

    def checked(self, value: Any) -> Any:
        """The value as a plain Python object, or an error that says what is allowed."""
        plain: Any = value.item() if isinstance(value, np.generic) else value
        if self.kind is object or (isinstance(plain, str | None) and plain in self.choices):
            return plain
        if isinstance(plain, bool):
            if self.kind is bool:
                return plain
        elif self.kind in (int, float) and _is_finite_number(plain):
            whole = isinstance(plain, Integral) or float(plain).is_integer()
            if (whole or self.kind is float) and (self.bounds is None or plain in self.bounds):
                return self.kind(plain)
        kinds: dict[Any, str] = {bool: "True or False", int: "a whole number", float: "a number"}
        allowed = [f"{kinds[self.kind]} {self.bounds or ''}".strip()] if self.kind else []
        allowed += map(repr, self.choices)
        raise ValueError(f"{self.name} must be {' or '.join(allowed)}, not {value!r}.")


def _is_finite_number(value: Any) -> bool:
    return isinstance(value, Integral) or (isinstance(value, Real) and math.isfinite(value))


def option(name: str, annotation: Any, default: Any = None, doc: str = "") -> Option:
    kind: type | None = None
    bounds = None
    choices: list[Any] = []
    is_union = get_origin(annotation) in (Union, UnionType)
    for member in get_args(annotation) if is_union else (annotation,):
        if member is NoneType:
            choices.append(None)
        elif get_origin(member) is Literal:
            choices += get_args(member)
        elif get_origin(member) is Annotated:
            kind, bounds = get_args(member)
        else:
            kind = member if member in (bool, int, float) else object
    return Option(name, default, kind, bounds, tuple(choices), doc)


def options_of(function: Callable[..., Any]) -> dict[str, Option]:
    """The keyword-only parameters, each with its entry in the NumPy-style docstring."""
    docs = {
        name.strip(): " ".join(text.split())
        for names, text in re.findall(
            r"^(\w[\w, ]*)(?::.*)?\n((?:    .*\n?)+)", inspect.getdoc(function) or "", re.MULTILINE
        )
        for name in names.split(",")
    }
    return {
        name: option(name, parameter.annotation, parameter.default, docs.get(name, ""))
        for name, parameter in inspect.signature(function, eval_str=True).parameters.items()
        if parameter.kind is parameter.KEYWORD_ONLY
    }


def passing_on(inner: Callable[..., Any]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """For a search that adds shared options to `inner`: give it the name and options of both.

    Its own docstring holds just the entries of its options.
    """

    def dress(search: Callable[..., Any]) -> Callable[..., Any]:
        run, *shared, _ = inspect.signature(search).parameters.values()
        own = [p for p in inspect.signature(inner).parameters.values() if p.kind is p.KEYWORD_ONLY]
        vars(search)["__signature__"] = inspect.Signature([run, *own, *shared])
        search.__name__, search.__module__ = inner.__name__, inner.__module__
        heading = "" if own else "\n\nParameters\n----------"
        search.__doc__ = f"{inspect.getdoc(inner)}{heading}\n{inspect.getdoc(search)}"
        return search

    return dress
