"""Plots with two numeric axes: trends, convergence, profiles and fronts."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..results.front import Front
from ..results.partition import Partition, Step
from .methods import display_name, series_styles
from .style import INK, axes_or_new, styled
from .tidy import axis_label, check_choice, complete_rows, finish, levels, split, summarise

_MAX_STEPS = 400


def _legend_label(label: object) -> str | None:
    return None if label is None else display_name(label)


def _shade(ax: Axes, x: Any, summary: pd.DataFrame, color: str, **options: Any) -> None:
    if (summary["high"] > summary["low"]).any():
        low, high = summary["low"], summary["high"]
        ax.fill_between(x, low, high, color=color, alpha=0.15, linewidth=0, **options)


@styled
def plot_lines(
    data: pd.DataFrame,
    x: str,
    y: str,
    *,
    by: str | None = "method",
    estimate: str = "mean",
    band: str | None = "sd",
    log: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Draw `y` against `x`, with a line for each value of `by`.

    Parameters
    ----------
    data, x, y, by
        A tidy table, and names of its columns. `by=None` draws one line.
    estimate
        What stands for the repeats at one `x`: "mean", "median", "max" or "min".
    band
        Their spread: "sd" (mean ± standard deviation, within the range), "range", "iqr" or None.
    log
        The logarithmic axes: "", "x", "y" or "xy".
    """
    data = complete_rows(data, x, y, by)
    ax, series = axes_or_new(ax), split(data, by)
    names = None if pd.api.types.is_numeric_dtype(data[x]) else levels(data[x])
    for label, style in series_styles(ax, series).items():
        rows = series[label]
        places = rows[x] if names is None else rows[x].map(names.index).astype(int)
        summary = summarise(rows[y], places, estimate, band)
        _shade(ax, summary.index, summary, style["color"])
        every = max(1, len(summary) // 15)
        ax.plot(summary["centre"], label=_legend_label(label), markevery=every, **style)
    if names is not None:
        ax.set_xticks(range(len(names)), map(display_name, names))
    elif pd.api.types.is_integer_dtype(data[x]) and "x" not in log:
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    return finish(ax, x, y, by, log)


def _histories(runs: Any, by: str | None) -> dict[Any, list[pd.DataFrame]]:
    """Return the histories of each series, whichever way the runs were given."""
    pairs: list[tuple[Any, Any]]
    if isinstance(runs, pd.DataFrame):
        series = split(complete_rows(runs, "history", by), by)
        pairs = [(label, steps) for label, rows in series.items() for steps in rows["history"]]
    elif isinstance(runs, Mapping):
        pairs = [(label, run) for label, group in runs.items() for run in _as_list(group)]
    else:
        pairs = [(run.method, run) for run in _as_list(runs)]
    histories: dict[Any, list[pd.DataFrame]] = {}
    for label, run in pairs:
        if isinstance(run, Partition | Front):
            run = run.history or [Step(run.seconds, float(np.max(run.modularity)), 0)]
        if len(run):
            histories.setdefault(label, []).append(pd.DataFrame(run, columns=Step._fields))
    return histories


def _as_list(runs: Any) -> list[Partition | Front]:
    return [runs] if isinstance(runs, Partition | Front) else list(runs)


def _on_common_grid(histories: list[pd.DataFrame], x: str) -> pd.Series:
    """Return every run's best Q at the same moments, from when all of them have a value."""
    moments = np.unique(np.concatenate([history[x] for history in histories]))
    moments = moments[moments >= max(history[x].iloc[0] for history in histories)]
    if len(moments) > _MAX_STEPS:
        moments = moments[np.linspace(0, len(moments) - 1, _MAX_STEPS).astype(int)]
    values = [
        history["modularity"].to_numpy()[np.searchsorted(history[x], moments, side="right") - 1]
        for history in histories
    ]
    return pd.Series(np.concatenate(values), index=np.tile(moments, len(histories)))


@styled
def plot_convergence(
    runs: Any,
    *,
    x: str = "seconds",
    by: str | None = "method",
    band: str | None = "range",
    log: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Draw the best modularity so far; a marker ends each curve.

    Parameters
    ----------
    runs
        A Partition, a list of them, a mapping from labels to either, or a study with a `history`
        column. Repeats give their mean, in which a run that has ended keeps its last value.
    x
        "seconds" or "iteration".
    by, band, log
        As in `plot_lines`.
    """
    check_choice("x", x, ("seconds", "iteration"))
    histories = _histories(runs, by)
    ax = axes_or_new(ax)
    for label, style in series_styles(ax, histories).items():
        values = _on_common_grid(histories[label], x)
        summary = summarise(values, values.index, "mean", band)
        _shade(ax, summary.index, summary, style["color"], step="post")
        curve = {"drawstyle": "steps-post", "label": _legend_label(label), **style}
        ax.plot(summary["centre"], markevery=[len(summary) - 1], **curve)
    if x == "iteration" and "x" not in log:
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    return finish(ax, x, "modularity", by, log)


@styled
def plot_performance_profile(
    data: pd.DataFrame,
    value: str,
    *,
    by: str = "method",
    instance: str = "instance",
    best: str = "min",
    log: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Draw the share of instances on which each method is within a factor of the best one.

    This is Dolan and Moré's profile of the mean `value` per instance. `best` is "min" for a cost
    and "max" for a score. A method without a positive value on an instance never reaches it,
    unless that value is the best.
    """
    check_choice("best", best, ("min", "max"))
    n_instances = len(levels(complete_rows(data, instance)[instance]))
    data = complete_rows(data, value, by, instance)
    means = data.groupby([instance, by], observed=True)[value].mean().unstack()
    target = means.agg(best, axis=1)
    factors = means.div(target, axis=0) ** (1 if best == "min" else -1)
    factors = factors.where(np.isfinite(factors) & (means > 0) & (factors >= 1))
    factors = factors.mask(means.eq(target, axis=0), 1.0)
    end = 1 + 1.05 * (factors.max().max() - 1)
    ax = axes_or_new(ax)
    for label, style in series_styles(ax, levels(data[by])).items():
        reached = np.sort(factors[label].dropna())
        steps = np.unique([1.0, *reached, end if end > 1 else 1.01])
        shares = np.searchsorted(reached, steps, side="right") / n_instances
        curve = {"drawstyle": "steps-post", "label": display_name(label), **style}
        ax.plot(steps, shares, markevery=max(1, len(steps) // 6), **curve)
    ax.set_ylim(-0.03, 1.03)
    return finish(ax, f"{axis_label(value)}: factor from the best", "Share of instances", by, log)


@styled
def plot_fronts(
    fronts: Any, *, mark: int | None = None, log: str = "", ax: Axes | None = None
) -> Axes:
    """Draw Pareto fronts: ratio cut against negative ratio association, both minimised.

    Parameters
    ----------
    fronts
        A Front, a list of them, or a mapping from labels to Fronts or k × 2 arrays. Each lies on
        top of the later ones, and a single point on top of all.
    mark
        The index of a point of the first front, to be ringed.
    log
        As in `plot_lines`.
    """
    if isinstance(fronts, Mapping):
        pairs = list(fronts.items())
    else:
        pairs = [(f.method, f) for f in ([fronts] if isinstance(fronts, Front) else fronts)]
    ax = axes_or_new(ax)
    styles = series_styles(ax, (label for label, _ in pairs))
    named = set()
    for index, (label, front) in enumerate(pairs):
        points = np.asarray(getattr(front, "objectives", front), dtype=float)
        if points.ndim != 2 or points.shape[1] != 2:
            raise ValueError(f"A front is k × 2, but {label!r} has the shape {points.shape}.")
        curve: dict[str, Any] = {"drawstyle": "steps-post", "linewidth": 0.6, **styles[label]}
        curve["label"] = None if label in named else display_name(label)
        named.add(label)
        is_dense = len(points) > 60
        curve["markersize"] = 2.2 if is_dense else 3.4
        curve["zorder"] = 2 + 1 / (2 + index)
        if len(points) == 1:  # it often lies on another front
            curve |= {"markersize": 6, "zorder": 3, "markeredgecolor": "white"}
        elif is_dense and len(pairs) > 1:  # a band of markers would hide the other fronts
            curve["markevery"] = len(points) // 12
        ax.plot(*points[np.argsort(points[:, 0])].T, **curve)
        if mark is not None and index == 0:
            ax.plot(*points[mark], "o", color=INK, markersize=10, fillstyle="none", mew=1.2)
    return finish(ax, "Negative ratio association (NRA)", "Ratio cut (RC)", None, log)
