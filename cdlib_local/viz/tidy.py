"""What the plots of a study share: splitting a tidy table, and summing up repeats."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter

from .methods import literal
from .style import add_legend

_AXIS_LABELS = {
    "modularity": "Modularity Q",
    "seconds": "Time (s)",
    "nmi": "NMI",
    "ami": "AMI",
    "ari": "Adjusted Rand index",
    "nra": "NRA",
    "beta": "β",
    "epsilon": "ε",
    "theta": "θ",
    "mu": "Mixing μ",
    "mixing": "Mixing μ",
    "n_nodes": "Nodes",
    "n_edges": "Edges",
    "n_communities": "Communities",
    "alpha": "α",
    "gamma": "γ",
    "instance": "Network",
    "igd_plus": "IGD+",
    "n_best": "Times best",
    "n_instances": "Networks",
    "p_value": "p",
    "sd": "SD",
}


def heading(name: Any) -> Any:
    """A column's name in words. What is not a variable's name stays as it is."""
    if not (isinstance(name, str) and name.isascii() and name.isidentifier() and name.islower()):
        return name
    return _AXIS_LABELS.get(name, name.replace("_", " ").capitalize() if len(name) > 1 else name)


def axis_label(column: str) -> str:
    return literal(heading(column))


def check_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise ValueError(f"{name} is one of {', '.join(map(repr, choices))}, not {value!r}.")


def complete_rows(data: pd.DataFrame, *columns: str | None) -> pd.DataFrame:
    """Return the named columns, without the rows that lack a value."""
    names = list(dict.fromkeys(column for column in columns if column is not None))
    if any(name not in data.columns and name in data.index.names for name in names):
        data = data.reset_index()
    for name in names:
        if name not in data.columns:
            hint = " For a single series, pass by=None." if name == "method" else ""
            raise ValueError(f"There is no column {name!r} among {list(data.columns)}.{hint}")
    return data[names].dropna().infer_objects().reset_index(drop=True)


def levels(column: pd.Series) -> list[Any]:
    """Return the values that occur, by first appearance or in a categorical's own order."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return list(column.cat.remove_unused_categories().cat.categories)
    return list(column.unique())


def split(data: pd.DataFrame, by: str | None) -> dict[Any, pd.DataFrame]:
    """Return the rows of each series; with `by=None`, all of them under the label None."""
    if by is None:
        return {None: data} if len(data) else {}
    groups = dict(iter(data.groupby(by, observed=True, sort=False)))
    return {label: groups[label] for label in levels(data[by])}


def summarise(values: pd.Series, keys: Any, estimate: str, band: str | None) -> pd.DataFrame:
    """Return the `centre` of the values of each key, and the `low` and `high` ends of the band."""
    check_choice("estimate", estimate, ("mean", "median", "max", "min"))
    check_choice("band", band, ("sd", "range", "iqr", None))
    groups = values.astype(float).groupby(keys, observed=True)
    low = high = centre = groups.agg(estimate)
    if band == "sd":
        mean, deviation = groups.mean(), groups.std().fillna(0)
        # A band beyond the data would show an NMI above 1, or a negative time.
        low = np.maximum(mean - deviation, groups.min())
        high = np.minimum(mean + deviation, groups.max())
    elif band == "range":
        low, high = groups.min(), groups.max()
    elif band == "iqr":
        low, high = groups.quantile(0.25), groups.quantile(0.75)
    return pd.DataFrame({"centre": centre, "low": low, "high": high})


def finish(
    ax: Axes, x: str, y: str, by: str | None = None, log: str = "", *, crowded: bool = False
) -> Axes:
    """Label the axes, set their scales and add the legend."""
    check_choice("log", log, ("", "x", "y", "xy"))
    ax.set(xlabel=axis_label(x), ylabel=axis_label(y))
    if not ax.has_data():
        ax.text(0.5, 0.5, "no data", ha="center", color="grey", transform=ax.transAxes)
        return ax
    for name in log:
        ax.set(**{f"{name}scale": "log"})
        axis = getattr(ax, f"{name}axis")
        low, high = sorted(axis.get_view_interval())
        # Matplotlib's labels between the powers of ten run into each other in a narrow panel.
        axis.set_minor_formatter(_one_two_five if 4 * low <= high < 30 * low else NullFormatter())
        if high < 4 * low:
            axis.set_major_locator(MaxNLocator(4))
        if high < 30 * low or 0.001 < low < high < 10_000:
            axis.set_major_formatter("{x:g}")
    ax.grid(axis="y", visible=True)
    ax.set_axisbelow(True)  # on axes that the caller made without our style
    title = None if by in (None, "method", "label", "variant") else axis_label(str(by))
    add_legend(ax, title, crowded=crowded)
    return ax


def _one_two_five(value: float, _position: int) -> str:
    return f"{value:g}" if f"{value:e}"[0] in "25" else ""
