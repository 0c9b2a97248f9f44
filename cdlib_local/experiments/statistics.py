"""Comparing methods over instances: mean scores, and deviations from the best."""

from typing import Literal

import numpy as np
import pandas as pd

Best = Literal["max", "min"]

# Two runs that find one partition can differ in the last bits of its score.
TIE = 1e-12


def deviation(
    runs: pd.DataFrame,
    value: str = "modularity",
    *,
    by: str = "method",
    instance: str = "instance",
    best: Best = "max",
) -> pd.DataFrame:
    """How far each method is from the best one on each instance, in percent of the best score.

    Parameters
    ----------
    runs
        One row per run, as `run_study` returns. A method's score on an instance is the mean of
        its rows there that have a value.
    value, by, instance
        The columns that hold the score, what is compared, and what it is compared on.
    best
        Whether the largest or the smallest score is the best.

    Returns
    -------
    DataFrame
        Instances by methods. NaN where a method has no result, and infinite where it misses a
        best score of 0.

    Notes
    -----
    Here and in the tests, scores within a relative 1e-12 are equal, so that rounding decides no
    rank. `by="beta"` compares the settings of an option. Otherwise select one point of a grid
    first, or its points are averaged.
    """
    return _deviation(mean_scores(runs, value, by, instance), sign_of(best))


def summarize(
    runs: pd.DataFrame,
    value: str = "modularity",
    *,
    by: str = "method",
    instance: str = "instance",
    best: Best = "max",
    missing: Literal["drop", "keep"] = "drop",
) -> pd.DataFrame:
    """The papers' summary table, with a row for each method. Arguments are as in `deviation`.

    With `missing="drop"` all methods are averaged over the instances on which all have a result
    (a method without any is left blank); with "keep", each over those on which it has one.

    Returns
    -------
    DataFrame
        `mean` and `sd` (with n - 1) of the scores over instances; mean `deviation` in percent;
        `n_best`, which credits all tied methods; `n_instances` behind these; and `n_missing`,
        the method's runs without a value.
    """
    check_choice("missing", missing, ("drop", "keep"))
    scores = mean_scores(runs, value, by, instance)
    if missing == "drop":
        scores = scores.loc[scores.dropna(axis=1, how="all").dropna().index]
    gaps = _deviation(scores, sign_of(best))
    return pd.DataFrame(
        {
            "mean": scores.mean(),
            "sd": scores.std(),
            "deviation": gaps.mean(),
            "n_best": (gaps == 0).sum(),
            "n_instances": scores.count(),
            "n_missing": runs[value].isna().groupby(runs[by].to_numpy(), sort=False).sum(),
        },
        index=scores.columns,
    )


def by_network(runs: pd.DataFrame, value: str = "modularity", how: str = "mean") -> pd.DataFrame:
    """A row for each instance and a column for each method, both in order of appearance.

    `how` sums up the runs of a cell: "mean", "max", "median", "std", "count" and so on.
    """
    cells = runs.groupby(["instance", "method"], sort=False)[value].agg(how).unstack()
    return cells.reindex(index=runs.instance.unique(), columns=runs.method.unique())


def mean_scores(runs: pd.DataFrame, value: str, by: str, instance: str) -> pd.DataFrame:
    """Mean scores, instances by methods, both in order of first appearance."""
    if runs.empty:
        raise ValueError("There are no runs to compare.")
    for column in (value, by, instance):
        if column not in runs.columns:
            raise ValueError(f"There is no column {column!r}, only {runs.columns.tolist()}.")
    for column in (by, instance):
        if runs[column].isna().any():
            raise ValueError(f"Some rows have no {column!r}; fill it in or leave those rows out.")
    try:
        values = runs[value].to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"Column {value!r} must hold numbers ({error}).") from error
    if np.isinf(values).any():
        raise ValueError(f"Column {value!r} has infinite values; mark a missing result with NaN.")
    (rows, instances), (columns, methods) = runs[instance].factorize(), runs[by].factorize()
    means = pd.Series(values).groupby([rows, columns]).mean().unstack()
    index = pd.Index(list(instances), name=instance, tupleize_cols=False)
    return means.set_axis(index).set_axis(pd.Index(list(methods), name=by), axis=1)


def check_choice(name: str, value: str, choices: tuple[str, str]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be {choices[0]!r} or {choices[1]!r}, not {value!r}.")


def sign_of(best: Best) -> int:
    check_choice("best", best, ("max", "min"))
    return 1 if best == "max" else -1


def _deviation(scores: pd.DataFrame, sign: int) -> pd.DataFrame:
    top = (scores * sign).max(axis=1)
    gaps = (scores * sign).rsub(top, axis=0)
    tied = gaps.le(TIE * scores.abs().max(axis=1), axis=0)
    return (100 * gaps.div(top.abs(), axis=0)).mask(tied, 0.0)
