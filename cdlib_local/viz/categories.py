"""Plots over categories: boxes, bars, heat maps and mean ranks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, Normalize
from matplotlib.ticker import MaxNLocator

from .methods import HATCHES, RED, SKY, display_name, series_styles
from .style import INK, axes_or_new, ink_on, panel_inches, styled
from .tidy import axis_label, complete_rows, finish, levels, split, summarise


def name_categories(ax: Axes, names: Sequence[object], start: int = 0) -> None:
    """Label the x axis, slanted if the names would collide."""
    labels = ["" if name is None else display_name(name) for name in names]
    room = panel_inches(ax)[0] / max(1, len(labels))
    if 0.06 * max(map(len, labels), default=0) <= room:
        ax.set_xticks(range(start, start + len(labels)), labels)
    else:
        angle = 40 if room > 0.13 else 90
        slant: Any = {
            "ha": "right",
            "va": "top" if angle < 90 else "center",
            "rotation_mode": "anchor",
        }
        ax.set_xticks(range(start, start + len(labels)), labels, rotation=angle, **slant)


def _category_label(column: str | None) -> str:
    return "" if column in (None, "method", "instance", "label", "variant") else str(column)


@styled
def plot_spread(
    data: pd.DataFrame, y: str, *, by: str | None = "method", ax: Axes | None = None
) -> Axes:
    """Draw a box of the column `y` for each value of `by`, with the runs as points.

    A box spans the quartiles and its whiskers the whole range.
    """
    series = split(complete_rows(data, y, by), by)
    ax = axes_or_new(ax)
    for place, (label, style) in enumerate(series_styles(ax, series).items()):
        values = series[label][y].to_numpy(float)
        line = {"color": INK, "linewidth": 0.6}
        ax.boxplot(
            values,
            positions=[place],
            widths=0.62,
            whis=(0, 100),
            patch_artist=True,
            manage_ticks=False,
            showfliers=False,
            boxprops={"facecolor": (style["color"], 0.25), "edgecolor": INK, "linewidth": 0.6},
            medianprops=line | {"linewidth": 1.1},
            whiskerprops=line,
            capprops=line,
        )
        # Golden-ratio offsets spread equal values evenly, with no random state.
        offsets = 0.44 * ((0.5 + 0.618034 * np.arange(len(values))) % 1 - 0.5)
        many = len(values) > 60
        points: Any = {"markersize": 1.5 if many else 3, "alpha": 0.4 if many else 0.85, "mew": 0}
        points |= style | {"linestyle": "none", "zorder": 3 - 2 * many, "rasterized": many}
        ax.plot(place + offsets, values, **points)
    ax.set_xlim(-0.6, max(1, len(series)) - 0.4)
    name_categories(ax, list(series))
    return finish(ax, _category_label(by), y)


@styled
def plot_bars(
    data: pd.DataFrame,
    x: str,
    y: str,
    *,
    by: str | None = "method",
    band: str | None = None,
    log: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Draw the mean of `y` as a group of bars for each `x`, one for each value of `by`.

    `band` adds error bars; it and `log` are as in `plot_lines`. With `by=None` there is one bar
    for each `x`.
    """
    by = None if by == x else by
    data = complete_rows(data, x, y, by)
    ax, series, names = axes_or_new(ax), split(data, by), levels(data[x])
    width = 0.8 / max(1, len(series))
    for index, (label, style) in enumerate(series_styles(ax, series).items()):
        rows = series[label]
        summary = summarise(rows[y], rows[x].map(names.index).astype(int), "mean", band)
        places = summary.index + width * (index + 0.5) - 0.4
        styles = [style] * len(summary)
        if by is None and x == "method":
            styles = list(series_styles(ax, names).values())
        bars = ax.bar(places, summary["centre"], width)
        for bar, own in zip(bars, styles, strict=True):
            color = own["color"]
            bar.set(facecolor=color, edgecolor=ink_on(color), linewidth=0)
            bar.set_hatch(HATCHES[own["marker"]] if by else "")
        if label is not None:
            bars.set_label(display_name(label))
        if band:
            ax.vlines(places, summary["low"], summary["high"], color=INK, linewidth=0.7)
    name_categories(ax, names)
    return finish(ax, _category_label(x), y, by, log, crowded=True)


@styled
def plot_bars_and_line(
    data: pd.DataFrame, x: str, bars: str, line: str, *, ax: Axes | None = None
) -> Axes:
    """Draw the mean of the column `bars` for each `x`, and that of `line` on a second axis."""
    data = complete_rows(data, x, bars, line)
    ax, names = axes_or_new(ax), levels(data[x])
    means = data.groupby(data[x].map(names.index).astype(int))[[bars, line]].mean()
    columns = ax.bar(means.index, means[bars], 0.7, color=SKY)
    name_categories(ax, names)
    finish(ax, _category_label(x), bars)
    columns.set_label(axis_label(bars))
    second = ax.twinx()
    (curve,) = second.plot(means[line], "o-", color=RED, mec="white", ms=5, label=axis_label(line))
    second.set_ylabel(axis_label(line))
    second.spines["right"].set_visible(True)
    if (means[line] % 1 == 0).all():
        second.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    for axes, column in ((ax, bars), (second, line)):
        low, high = min(0, means[column].min()), max(0, means[column].max())
        axes.set_ylim(low, high + 0.22 * (high - low or 1))
    second.legend(
        handles=[columns, curve], loc="upper center", ncols=2, borderaxespad=0, handlelength=1.5
    )
    return ax


@styled
def plot_heatmap(
    data: pd.DataFrame,
    x: str,
    y: str,
    value: str,
    *,
    digits: int = 2,
    center: float | None = None,
    limits: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the mean of `value` for each `x` and `y`, written in its cell.

    Parameters
    ----------
    digits
        Decimals in the cells.
    center
        A neutral value, from which the colours diverge.
    limits
        The values at the two ends of the colour scale.
    """
    grid = complete_rows(data, x, y)
    columns, rows = levels(grid[x]), levels(grid[y])
    means = complete_rows(data, x, y, value).groupby([y, x], observed=True)[value].mean()
    ax = axes_or_new(ax, height=max(2.0, 0.8 + 0.16 * len(rows)))
    if means.empty:
        return finish(ax, _category_label(x), _category_label(y))
    cells = means.unstack().reindex(index=rows, columns=columns).to_numpy(float)
    norm = Normalize(*limits or ())
    if center is not None:
        norm = CenteredNorm(center, max(abs(end - center) for end in limits) if limits else None)
    colours = "cividis" if center is None else "RdBu"
    mesh = ax.pcolormesh(range(len(columns)), range(len(rows)), cells, cmap=colours, norm=norm)
    bar = ax.figure.colorbar(mesh, ax=ax, label=axis_label(value), aspect=30, pad=0.02)
    bar.outline.set_visible(False)
    texts = {at: f"{cell:z.{digits}f}" for at, cell in np.ndenumerate(cells) if np.isfinite(cell)}
    width, height = panel_inches(ax)
    width -= 0.05 * max(len(display_name(name)) for name in rows) - 0.2
    longest = max(map(len, texts.values()), default=1)
    size = np.clip(min(90 * width / len(columns) / longest, 65 * height / len(rows)), 3, 7)
    for (row, column), text in texts.items():
        ink = ink_on(mesh.cmap(norm(cells[row, column])))
        ax.text(column, row, text, color=ink, size=size, ha="center", va="center", in_layout=False)
    name_categories(ax, columns)
    ax.set_yticks(range(len(rows)), map(display_name, rows))
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.set(xlabel=axis_label(_category_label(x)), ylabel=axis_label(_category_label(y)))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return ax


@styled
def plot_critical_difference(
    ranks: pd.Series, p_values: pd.DataFrame, *, alpha: float = 0.05, ax: Axes | None = None
) -> Axes:
    """Draw Demšar's diagram: mean ranks, and a bar across methods that no test tells apart.

    A bar has a dot for each of its methods, since it may pass over one that is not among them.

    Parameters
    ----------
    ranks
        The mean rank of each method.
    p_values
        The post-hoc p-value of each pair, as a square table.
    alpha
        The level of significance.
    """
    ranks = pd.Series(ranks)
    if missing := [m for m in ranks.index if m not in p_values.index or m not in p_values.columns]:
        raise ValueError(f"p_values needs a row and a column for {missing[0]!r}.")
    ranks = ranks.dropna().sort_values(kind="stable")
    if ranks.empty:
        return finish(axes_or_new(ax), "Mean rank", "")
    bars = _bars_of_the_alike(ranks, p_values.loc[ranks.index, ranks.index] < alpha)
    first_row, n_left = 0.6 * len(bars) + 1.1, (len(ranks) + 1) // 2
    depth = first_row + n_left - 0.5
    ax = axes_or_new(ax, height=0.55 + 0.15 * depth)
    for level, row in enumerate(bars, 1):
        for members in row:
            dots: Any = {"marker": "o", "markersize": 3.2, "markeredgewidth": 0, "zorder": 3}
            ax.plot(members, [0.6 * level] * len(members), color=INK, linewidth=1.4, **dots)
    margin = 0.08 * (ranks.max() - ranks.min()) or 0.5
    ends = min(1, ranks.min()) - margin, ranks.max() + margin
    for place, (label, style) in enumerate(series_styles(ax, ranks.index).items()):
        rank, name, on_right = ranks.iloc[place], display_name(label), place >= n_left
        end, y = ends[on_right], first_row + (len(ranks) - 1 - place if on_right else place)
        ax.plot([rank, rank, end], [0, y, y], "-", color=style["color"], linewidth=0.8)
        ax.plot(rank, 0, "o", color=style["color"], markersize=3.5, clip_on=False, zorder=3)
        text = f" ({rank:.2f}) {name}" if on_right else f"{name} ({rank:.2f}) "
        ax.text(end, y, text, color=INK, size=7, ha="left" if on_right else "right", va="center")
    ax.set(xlim=ends, ylim=(depth, 0), yticks=[], xlabel="Mean rank")
    ax.spines[:].set_visible(False)
    ax.spines["top"].set_visible(True)
    ax.xaxis.set(ticks_position="top", label_position="top")
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    return ax


def _bars_of_the_alike(ranks: pd.Series, separated: pd.DataFrame) -> list[list[list[float]]]:
    """The ranks of each largest set of methods that no test separates, in rows that leave room."""
    import networkx as nx

    apart = separated.to_numpy(bool)
    sets = nx.find_cliques(nx.from_numpy_array(~(apart | apart.T)))
    rows: list[list[list[float]]] = []
    for bar in sorted(ranks.iloc[sorted(members)].tolist() for members in sets if len(members) > 1):
        free = next((row for row in rows if row[-1][-1] < bar[0]), None)
        if free is None:
            rows.append([bar])
        else:
            free.append(bar)
    return rows
