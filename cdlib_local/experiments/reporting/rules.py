"""Rules that turn a published value and ours into a verdict."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..significance import FriedmanTest, WilcoxonTest
from .cells import LISTED_CELLS, as_cells, is_missing, label_text, pair_cells, value_text

__all__ = [
    "at_least",
    "at_most",
    "between",
    "consistent",
    "holds",
    "leads",
    "not_comparable",
    "not_run",
    "possible",
    "rank_correlation",
    "ranks_first",
    "same_order",
    "wins",
    "within",
]

VERDICTS = (
    *("reproduced", "exceeds", "differs", "paper inconsistent"),
    *("impossible", "not comparable", "not run"),
)

# A difference that is exactly the tolerance must not fail on rounding.
_ROUNDING = 1e-12
_LISTED_RANKS = 9
_SIGNS = {"higher": 1, "lower": -1}

Excess = Callable[[Any, Any], Any]


def _as_given(published: Any, ours: Any) -> tuple[str, str]:
    return value_text(published), value_text(ours)


@dataclass(frozen=True)
class Rule:
    """A rule in words, and two functions of the published value and ours.

    `judge` returns a verdict and its grounds; `show` returns the two values in a few words.
    """

    text: str
    judge: Callable[[Any, Any], tuple[str, str]]
    show: Callable[[Any, Any], tuple[str, str]] = _as_given


def _verdict(condition: Any) -> str:
    return "reproduced" if condition else "differs"


def _sign(better: str) -> int:
    if better not in _SIGNS:
        raise ValueError(f"better must be 'higher' or 'lower', not {better!r}.")
    return _SIGNS[better]


def _with_share(text: str, share: float) -> str:
    if not 0 < share <= 1:
        raise ValueError(f"share must be above 0 and at most 1, not {share!r}.")
    return text if share == 1 else f"{text} in at least {share:.0%} of the cases"


def _by_cell(text: str, excess: Excess, share: float, shortfall: Excess | None = None) -> Rule:
    """`excess(published, ours)` is positive in a cell that fails; `shortfall` if ours is worse."""

    def outcome(run: pd.DataFrame) -> tuple[str, pd.Series]:
        def misses(measure: Excess) -> pd.Series:
            return measure(run.published, run.ours).fillna(0)  # NaN: equal infinities

        def passes(measure: Excess) -> bool:
            return (misses(measure) <= _ROUNDING).sum() >= share * len(run) - _ROUNDING

        if passes(excess):
            return "reproduced", misses(excess)
        if shortfall is not None and passes(shortfall):
            return "exceeds", misses(excess)
        return "differs", misses(shortfall or excess)

    def judge(published: Any, ours: Any) -> tuple[str, str]:
        cells = pair_cells(published, ours)
        run = cells.dropna()
        if run.empty:
            return "not run", ""
        verdict, misses = outcome(run)
        n_held = int((excess(run.published, run.ours).fillna(0) <= _ROUNDING).sum())
        grounds = [f"holds in {n_held} of {len(run)}"] if len(cells) > 1 else []
        if grounds and n_held < len(run):
            worst = run.iloc[misses.argmax()]
            grounds.append(
                f"furthest: {label_text(worst.name)}, {value_text(worst.ours)} against "
                f"{value_text(worst.published)}"
            )
        if len(run) < len(cells):
            grounds.append(f"{len(cells) - len(run)} not run")
        return verdict, "; ".join(grounds)

    def show(published: Any, ours: Any) -> tuple[str, str]:
        run = pair_cells(published, ours).dropna()
        if run.empty or (len(run) == 1 and run.index[0] == ""):
            return _as_given(published, ours)
        is_one = as_cells(published) is None
        if len(run) <= LISTED_CELLS:
            return _as_given(published if is_one else run.published, run.ours)
        worst = run.iloc[outcome(run)[1].argmax()]
        label = label_text(worst.name)
        return (
            value_text(worst.published) + ("" if is_one else f" ({label})"),
            f"{value_text(worst.ours)} ({label}, the furthest of {len(run)})",
        )

    return Rule(_with_share(text, share), judge, show)


def within(
    tolerance: float, *, relative: bool = False, share: float = 1.0, better: str | None = None
) -> Rule:
    """Ours is within `tolerance` of the published value, or within that share of it.

    If `better` is "higher" or "lower", a miss on that side alone *exceeds* the paper.
    """

    def room(theirs: Any) -> Any:
        return tolerance * (abs(theirs) if relative else 1)

    sign = better and _sign(better)
    return _by_cell(
        f"within {100 * tolerance:g}%" if relative else f"within {tolerance:g}",
        lambda theirs, ours: abs(ours - theirs) - room(theirs),
        share,
        (lambda theirs, ours: sign * (theirs - ours) - room(theirs)) if sign else None,
    )


def at_least(slack: float = 0.0, *, share: float = 1.0) -> Rule:
    """Ours is no more than `slack` below the published value. It suits a bound or a target."""
    text = "ours ≥ published" + (f" − {slack:g}" if slack else "")
    return _by_cell(text, lambda theirs, ours: theirs - slack - ours, share)


def at_most(slack: float = 0.0, *, share: float = 1.0) -> Rule:
    """Ours is no more than `slack` above the published value. It suits a bound or a target."""
    text = "ours ≤ published" + (f" + {slack:g}" if slack else "")
    return _by_cell(text, lambda theirs, ours: ours - theirs - slack, share)


def between(ends: Sequence[float], *, share: float = 1.0) -> Rule:
    """Ours lies between two ends, which put a number to the paper's words."""
    low, high = ends

    def judge(published: Any, ours: Any) -> tuple[str, str]:
        values = pair_cells(0, ours).ours.dropna()
        if values.empty:
            return "not run", ""
        inside = values.between(low - _ROUNDING, high + _ROUNDING)
        grounds = f"holds in {inside.sum()} of {len(values)}" if len(values) > 1 else ""
        return _verdict(inside.mean() >= share - _ROUNDING), grounds

    text = f"between {low:g} and {high:g}"
    if math.isinf(low) or math.isinf(high):
        text = f"at most {high:g}" if math.isinf(low) else f"at least {low:g}"
    return Rule(_with_share(text, share), judge)


def leads(
    method: str, *, better: str = "higher", share: float = 1.0, tie: float = 0, alone: bool = False
) -> Rule:
    """`method` has the best score in each row of a table with a column for each method.

    Scores that differ by at most `tie` are level, which counts as a lead unless `alone` is set.
    A Series by method is a table of one row.
    """
    sign, level = _sign(better), tie + _ROUNDING

    def table_of(scores: Any) -> pd.DataFrame:
        table = scores.to_frame("").T if isinstance(scores, pd.Series) else scores
        if method not in table:
            return table.iloc[:0]
        return table[table[method].notna() & (table.count(axis=1) > 1)].astype(float)

    def margins(scores: Any) -> pd.Series:
        table = sign * table_of(scores)
        return table[method] - table.drop(columns=method).max(axis=1)

    def judge(published: Any, ours: Any) -> tuple[str, str]:
        if is_missing(ours) or table_of(ours).empty:
            return "not run", ""
        margin = margins(ours)
        held = margin > level if alone else margin >= -level
        return _verdict(held.mean() >= share - _ROUNDING), ""

    def words(scores: Any) -> str:
        if not isinstance(scores, (pd.Series, pd.DataFrame)) or table_of(scores).empty:
            return value_text(scores)
        margin = margins(scores)
        row = table_of(scores).iloc[margin.argmin()]
        rival = (sign * row.drop(method)).idxmax()
        duel = f"{method} {value_text(row[method])}, {label_text(rival)} {value_text(row[rival])}"
        if len(margin) == 1:
            return duel
        ahead, behind = (margin > level).sum(), (margin < -level).sum()
        tally = f"ahead on {ahead}, level on {len(margin) - ahead - behind}, behind on {behind}"
        return f"{tally}; worst case {label_text(row.name)}: {duel}"

    ties = f"by more than {tie:g}" if alone else f"ties within {tie:g} count"
    text = f"{method} is {'highest' if sign > 0 else 'lowest'}" + (f" ({ties})" if tie else "")
    return Rule(_with_share(text, share), judge, lambda *sides: (words(sides[0]), words(sides[1])))


def wins(level: float) -> Rule:
    """The first method of a `wilcoxon` test, or of every row of `duels`, wins with p < `level`."""

    def rows(ours: Any) -> pd.DataFrame:
        return pd.DataFrame([vars(ours)]) if isinstance(ours, WilcoxonTest) else ours

    def won(ours: Any) -> pd.Series:
        return (rows(ours).wins > rows(ours).losses) & (rows(ours).p_value < level)

    def judge(published: Any, ours: Any) -> tuple[str, str]:
        if ours is None or rows(ours).empty:
            return "not run", ""
        held = won(ours)
        return _verdict(held.all()), f"holds in {held.sum()} of {len(held)}" * (len(held) > 1)

    def show(published: Any, ours: Any) -> tuple[str, str]:
        if ours is None or rows(ours).empty:
            return _as_given(published, None)
        ahead, p_value = rows(ours).wins > rows(ours).losses, rows(ours).p_value
        row = rows(ours).iloc[np.lexsort([p_value.mask(ahead, -p_value), ahead])[0]]
        which = f"worst case {label_text(row.name)}: " * (len(rows(ours)) > 1)
        tally = f"wins {row.wins:.0f}, ties {row.ties:.0f}, losses {row.losses:.0f}"
        return value_text(published), f"{which}{tally}; p = {row.p_value:.2g}"

    return Rule(f"more wins than losses, and Wilcoxon's p < {level:g}", judge, show)


def ranks_first(method: str, *, level: float) -> Rule:
    """A `friedman` test has p < `level`, and `method` has the best mean rank."""

    def judge(published: Any, ours: FriedmanTest | None) -> tuple[str, str]:
        if ours is None or method not in ours.ranks:
            return "not run", ""
        return _verdict(ours.p_value < level and ours.ranks[method] == ours.ranks.min()), ""

    def show(published: Any, ours: FriedmanTest | None) -> tuple[str, str]:
        if ours is None:
            return _as_given(published, None)
        order = ", ".join(f"{name} {rank:.2f}" for name, rank in ours.ranks.sort_values().items())
        return value_text(published), f"mean ranks {order}; p = {ours.p_value:.2g}"

    return Rule(f"Friedman's p < {level:g}, with {method} ranked first", judge, show)


def consistent(rule: Rule) -> Rule:
    """One part of a paper agrees with another by `rule`. "Ours" is that other part."""

    def judge(published: Any, ours: Any) -> tuple[str, str]:
        verdict, grounds = rule.judge(published, ours)
        return "paper inconsistent" if verdict in ("differs", "exceeds") else verdict, grounds

    def show(published: Any, ours: Any) -> tuple[str, str]:
        first, second = rule.show(published, ours)
        return first, f"from the paper itself: {second}"

    return Rule(rule.text, judge, show)


def _in_order(published: Any, ours: Any) -> tuple[str, str]:
    if not (isinstance(published, pd.Series) and isinstance(ours, pd.Series)):
        return _as_given(published, ours)
    run = pair_cells(published, ours).dropna()
    if not LISTED_CELLS < len(run) <= _LISTED_RANKS:
        return _as_given(run.published, run.ours) if len(run) else _as_given(published, ours)
    first, second = (" < ".join(map(label_text, run[side].sort_values().index)) for side in run)
    return first, second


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

    return Rule("same order", judge, _in_order)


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

    return Rule(f"Spearman's ρ ≥ {minimum:g}", judge, _in_order)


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

    return Rule(
        f"published ≤ proven bound + {slack:g}; then {otherwise.text}", judge, otherwise.show
    )


def not_comparable(reason: str) -> Rule:
    """The two values do not measure the same thing, say on unpublished instances."""
    return Rule(reason, lambda published, ours: ("not comparable", ""))


def not_run(reason: str) -> Rule:
    """There is nothing of ours to compare."""
    return Rule(reason, lambda published, ours: ("not run", ""))
