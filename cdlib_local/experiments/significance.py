"""Non-parametric tests of whether methods differ over instances."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np
import pandas as pd

from .statistics import TIE, Best, check_choice, mean_scores, sign_of

Missing = Literal["drop", "worst"]

_EXACT_PAIRS = 50


@dataclass(frozen=True, eq=False)
class FriedmanTest:
    """The result of `friedman`.

    Attributes
    ----------
    ranks
        Each method's mean rank, 1 being the best; tied methods share the mean of their ranks.
    statistic, p_value
        Chi-squared with the correction for ties, as in SciPy, and its p-value.
    uncorrected_statistic, uncorrected_p_value
        The same without that correction, as many papers print them.
    n_instances
        How many instances were ranked.
    dropped, absent
        The instances left out for a missing result, and the methods without any result.
    """

    ranks: pd.Series
    statistic: float
    p_value: float
    uncorrected_statistic: float
    uncorrected_p_value: float
    n_instances: int
    dropped: tuple[Hashable, ...]
    absent: tuple[Hashable, ...]


@dataclass(frozen=True)
class WilcoxonTest:
    """The result of `wilcoxon`.

    Attributes
    ----------
    statistic, p_value
        W, the smaller of the two rank sums, and its two-sided p-value: exact up to 50 pairs,
        and from the normal approximation with the correction for ties beyond.
    z
        The normal score of W without any correction, as many papers print it.
    wins, ties, losses
        On how many instances the first method is better, equal and worse.
    mean_difference
        The first method's score minus the second's, averaged over those instances.
    dropped
        The instances left out because one of the two has no result.
    """

    statistic: float
    p_value: float
    z: float
    wins: int
    ties: int
    losses: int
    mean_difference: float
    dropped: tuple[Hashable, ...]

    @property
    def n_pairs(self) -> int:
        """The instances that enter the test, which leaves out ties."""
        return self.wins + self.losses


def friedman(
    runs: pd.DataFrame,
    value: str = "modularity",
    *,
    by: str = "method",
    instance: str = "instance",
    best: Best = "max",
    missing: Missing = "drop",
) -> FriedmanTest:
    """Friedman's test that all methods rank alike. Arguments are as in `deviation`.

    `missing="drop"` leaves out an instance on which a method has no result, and "worst" ranks
    that method last there, which suits time-outs. If all methods always tie, p is 1.
    It returns a `FriedmanTest`.
    """
    from scipy.stats import chi2

    scores = mean_scores(runs, value, by, instance)
    table = _complete(scores * sign_of(best), missing)
    n, k = table.shape
    ranks = np.array([_ranks(-row, _tolerance(row)) for row in table.to_numpy()])
    between = float((((ranks - (k + 1) / 2).sum(axis=0)) ** 2).sum())
    within = float(((ranks - (k + 1) / 2) ** 2).sum())
    plain = 12 * between / (n * k * (k + 1))
    corrected = (k - 1) * between / within if within else 0.0
    return FriedmanTest(
        pd.Series(ranks.mean(axis=0), table.columns, name="rank"),
        corrected,
        float(chi2.sf(corrected, k - 1)),
        plain,
        float(chi2.sf(plain, k - 1)),
        n,
        tuple(scores.index.drop(table.index)),
        tuple(scores.columns.drop(table.columns)),
    )


def wilcoxon(
    runs: pd.DataFrame,
    first: Hashable,
    second: Hashable,
    value: str = "modularity",
    *,
    by: str = "method",
    instance: str = "instance",
    best: Best = "max",
) -> WilcoxonTest:
    """Wilcoxon's signed-rank test of two methods. Other arguments are as in `deviation`.

    Ties are left out, as Wilcoxon did. If the two always tie, p is 1. It returns a
    `WilcoxonTest`.
    """
    scores = mean_scores(runs, value, by, instance)
    for method in (first, second):
        if method not in scores.columns:
            raise ValueError(f"Column {by!r} has no {method!r}, only {scores.columns.tolist()}.")
    pairs = _complete(scores[[first, second]], "drop")
    a, b = pairs.to_numpy().T
    ranks = _signed_ranks(a, b) * sign_of(best)
    n, wins = len(ranks), int((ranks > 0).sum())
    w = float(min(ranks[ranks > 0].sum(), abs(ranks[ranks < 0].sum())))
    z = (w - n * (n + 1) / 4) / (n * (n + 1) * (2 * n + 1) / 24) ** 0.5 if n else 0.0
    dropped = tuple(scores.index.drop(pairs.index))
    return WilcoxonTest(
        w, _p_value(ranks), z, wins, len(a) - n, n - wins, float((a - b).mean()), dropped
    )


def posthoc(
    runs: pd.DataFrame,
    value: str = "modularity",
    *,
    by: str = "method",
    instance: str = "instance",
    best: Best = "max",
    missing: Missing = "drop",
) -> pd.DataFrame:
    """Wilcoxon's test of every pair of methods, with Holm's correction over all the pairs.

    It uses the instances and methods that `friedman` uses with the same arguments. With
    `missing="worst"`, having no result where the other method has one is the largest loss.

    Returns
    -------
    DataFrame
        The corrected p-values, methods by methods, as `viz.plot_critical_difference` takes them.
    """
    table = _complete(mean_scores(runs, value, by, instance) * sign_of(best), missing)
    scores, k = table.to_numpy().T, table.shape[1]
    pairs = np.array(list(combinations(range(k), 2)))
    raw = np.array([_p_value(_signed_ranks(scores[i], scores[j])) for i, j in pairs])
    order = np.argsort(raw)
    holm = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1)).clip(max=1.0)
    p_values, (rows, columns) = np.ones((k, k)), pairs[order].T
    p_values[rows, columns] = p_values[columns, rows] = holm
    return pd.DataFrame(p_values, table.columns, table.columns)


def _complete(scores: pd.DataFrame, missing: Missing) -> pd.DataFrame:
    """Scores without holes. The larger score must be the better one for "worst"."""
    check_choice("missing", missing, ("drop", "worst"))
    table = scores.dropna(axis=1, how="all")
    table = table.dropna() if missing == "drop" else table.dropna(how="all").fillna(-np.inf)
    if table.shape[1] < 2 or table.empty:
        raise ValueError(
            "A test needs two methods with results on a common instance. "
            f"Instances with a result, by method: {scores.count().to_dict()}."
        )
    return table


def _tolerance(values: np.ndarray) -> float:
    return TIE * np.abs(values[np.isfinite(values)]).max(initial=0.0)


def _ranks(values: np.ndarray, tolerance: float | np.ndarray) -> np.ndarray:
    """Ranks from 1, shared by values that are no further apart than their tolerance."""
    order = np.argsort(values, kind="stable")
    ordered, slack = values[order], np.broadcast_to(tolerance, values.shape)[order]
    apart = ordered[1:] > ordered[:-1] + np.maximum(slack[1:], slack[:-1])
    edges = np.flatnonzero(np.r_[True, apart, True])
    ranks = np.empty(len(values))
    ranks[order] = np.repeat((edges[:-1] + edges[1:] + 1) / 2, np.diff(edges))
    return ranks


def _signed_ranks(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    a, b = a[a != b], b[a != b]
    slack = TIE * np.nan_to_num(np.maximum(np.abs(a), np.abs(b)), posinf=0.0)
    keep = np.abs(a - b) > slack
    differences = (a - b)[keep]
    if not keep.any():
        return differences
    return np.sign(differences) * _ranks(np.abs(differences), slack[keep])


def _p_value(signed_ranks: np.ndarray) -> float:
    if len(signed_ranks) > _EXACT_PAIRS:
        from scipy import stats

        return float(stats.wilcoxon(signed_ranks).pvalue)
    # With ties SciPy tries every choice of signs, seconds for a dozen pairs. Counting is instant.
    doubled = (2 * signed_ranks).astype(int)
    chance = np.ones(1)
    for rank in np.abs(doubled):
        chance = (np.pad(chance, (0, rank)) + np.pad(chance, (rank, 0))) / 2
    smaller = min(doubled[doubled > 0].sum(), -doubled[doubled < 0].sum())
    return min(1.0, 2 * float(chance[: smaller + 1].sum()))


def duels(
    runs: pd.DataFrame, first: Hashable, value: str = "modularity", *, best: Best = "max"
) -> pd.DataFrame:
    """`wilcoxon` of the method `first` against each other one that shares an instance with it.

    Returns
    -------
    DataFrame
        A row for each rival, with `first`'s `mean_difference`, `wins`, `ties` and `losses`, and
        the `p_value`, which has no correction for the number of rivals.
    """
    scores = mean_scores(runs, value, "method", "instance")
    shared = scores[scores[first].notna()].count().drop(first) if first in scores else pd.Series()
    rivals = pd.Index(shared.index[shared > 0], name="rival")
    tests = [vars(wilcoxon(runs, first, rival, value, best=best)) for rival in rivals]
    return pd.DataFrame(tests, rivals, ["mean_difference", "wins", "ties", "losses", "p_value"])
