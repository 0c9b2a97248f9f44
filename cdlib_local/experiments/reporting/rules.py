"""Rules that turn a published value and ours into a verdict."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .cells import as_cells, is_missing, label_text, pair_cells, value_text

__all__ = [
    "at_least",
    "at_most",
    "holds",
    "not_comparable",
    "not_run",
    "possible",
    "rank_correlation",
    "same_order",
    "within",
]

VERDICTS = ("reproduced", "differs", "impossible", "not comparable", "not run")

# A difference that is exactly the tolerance must not fail on rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Rule:
    """A rule in words, and `judge(published, ours)`, which returns a verdict and its grounds."""

    text: str
    judge: Callable[[Any, Any], tuple[str, str]]


def _verdict(condition: Any) -> str:
    return "reproduced" if condition else "differs"


def _by_cell(text: str, excess: Callable[[Any, Any], Any], share: float) -> Rule:
    """`excess(published, ours)` is positive in a cell that fails."""
    if not 0 < share <= 1:
        raise ValueError(f"share must be above 0 and at most 1, not {share!r}.")

    def judge(published: Any, ours: Any) -> tuple[str, str]:
        cells = pair_cells(published, ours)
        run = cells.dropna()
        if run.empty:
            return "not run", ""
        misses = excess(run.published, run.ours).fillna(0)  # NaN: equal infinities
        n_held = int((misses <= _ROUNDING).sum())
        grounds = [f"holds in {n_held} of {len(run)}"] if len(cells) > 1 else []
        if grounds and n_held < len(run):
            worst = run.iloc[misses.argmax()]
            grounds.append(
                f"furthest: {label_text(worst.name)}, {value_text(worst.ours)} against "
                f"{value_text(worst.published)}"
            )
        if len(run) < len(cells):
            grounds.append(f"{len(cells) - len(run)} not run")
        return _verdict(n_held >= share * len(run) - _ROUNDING), "; ".join(grounds)

    return Rule(text if share == 1 else f"{text} in at least {share:.0%} of the cells", judge)


def within(tolerance: float, *, relative: bool = False, share: float = 1.0) -> Rule:
    """Ours is within `tolerance` of the published value, or within that share of it."""
    return _by_cell(
        f"within {100 * tolerance:g}%" if relative else f"within {tolerance:g}",
        lambda theirs, ours: abs(ours - theirs) - tolerance * (abs(theirs) if relative else 1),
        share,
    )


def at_least(slack: float = 0.0, *, share: float = 1.0) -> Rule:
    """Ours is no more than `slack` below the published value."""
    text = "ours ≥ published" + (f" − {slack:g}" if slack else "")
    return _by_cell(text, lambda theirs, ours: theirs - slack - ours, share)


def at_most(slack: float = 0.0, *, share: float = 1.0) -> Rule:
    """Ours is no more than `slack` above the published value."""
    text = "ours ≤ published" + (f" + {slack:g}" if slack else "")
    return _by_cell(text, lambda theirs, ours: ours - theirs - slack, share)


def same_order() -> Rule:
    """Two lists are equal, or no pair that the published values order is ordered otherwise."""

    def judge(published: Any, ours: Any) -> tuple[str, str]:
        if is_missing(ours):
            return "not run", ""
        if isinstance(published, (list, tuple, pd.Index, np.ndarray)):
            if isinstance(ours, (pd.Series, pd.DataFrame, dict)):
                raise TypeError("same_order compares two lists or two Series, not one of each.")
            return _verdict(list(published) == list(ours)), ""
        run = pair_cells(published, ours).dropna()
        if len(run) < 2:
            return "not run", ""
        theirs, mine = (np.greater.outer(column, column) for column in run.to_numpy().T)
        agree, pairs = int((theirs & mine).sum()), int(theirs.sum())
        return _verdict(agree == pairs), f"{agree} of {pairs} pairs in the published order"

    return Rule("same order", judge)


def rank_correlation(minimum: float) -> Rule:
    """Spearman's ρ between the published cells and ours is at least `minimum`."""

    def judge(published: Any, ours: Any) -> tuple[str, str]:
        run = pair_cells(published, ours).dropna()
        if len(run) < 3:
            return "not run", "fewer than 3 values"
        if run.nunique().min() == 1:
            return "differs", "one side is constant"
        rho = run.corr("spearman").iloc[0, 1]
        return _verdict(rho >= minimum - _ROUNDING), f"ρ = {rho:.2f} over {len(run)} values"

    return Rule(f"Spearman's ρ ≥ {minimum:g}", judge)


def holds(condition: bool | None, text: str) -> Rule:
    """A condition that the notebook computed, with its description. None means not run."""
    if not (condition is None or isinstance(condition, (bool, np.bool_))):
        raise TypeError(
            f"holds takes one true or false value, not a {type(condition).__name__}; "
            "reduce several with .all() or .any()."
        )

    def judge(published: Any, ours: Any) -> tuple[str, str]:
        return "not run" if condition is None or is_missing(ours) else _verdict(condition), ""

    return Rule(text, judge)


def possible(bound: Any, *, otherwise: Rule, slack: float = 5e-4) -> Rule:
    """Impossible if a published value is above the proven `bound` by more than its rounding."""

    def judge(published: Any, ours: Any) -> tuple[str, str]:
        if isinstance(published, pd.DataFrame) and isinstance(bound, pd.Series):
            bounds = pd.DataFrame(dict.fromkeys(published.columns, bound))
        else:
            bounds = bound
        cells = pair_cells(published, bounds).dropna()
        excess = cells.published - cells.ours
        if not (excess > slack).any():
            return otherwise.judge(published, ours)
        worst = cells.iloc[excess.argmax()]
        grounds = f"{value_text(worst.published)} against a bound of {value_text(worst.ours)}"
        if as_cells(published) is not None:
            count = f"{(excess > slack).sum()} of {len(cells)} above their bound"
            grounds = f"{count}; furthest: {label_text(worst.name)}, {grounds}"
        return "impossible", grounds

    return Rule(f"published ≤ proven bound + {slack:g}; then {otherwise.text}", judge)


def not_comparable(reason: str) -> Rule:
    """The two values do not measure the same thing, say on unpublished instances."""
    return Rule(reason, lambda published, ours: ("not comparable", ""))


def not_run(reason: str) -> Rule:
    """There is nothing of ours to compare."""
    return Rule(reason, lambda published, ours: ("not run", ""))
