"""How each method is named and drawn."""

import re
import zlib
from collections.abc import Iterable
from typing import Any
from weakref import WeakKeyDictionary

from matplotlib.axes import Axes

# Okabe and Ito's colours, then Paul Tol's muted ones.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PINK, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#888888"
INDIGO, WINE, OLIVE, SAND, PINE = "#332288", "#882255", "#999933", "#DDCC77", "#117733"
PALETTE = (BLUE, ORANGE, GREEN, RED, PINK, SKY, BLACK, GREY, INDIGO, WINE, OLIVE, SAND, PINE)

SOLID, DASHED, DOTTED, DASH_DOT = "-", "--", ":", "-."
LONG, DASH_DOTS = (0, (7, 2)), (0, (4, 1.2, 1, 1.2, 1, 1.2))
DASHES = (SOLID, DASHED, DOTTED, DASH_DOT, LONG, DASH_DOTS)

# Each marker has a hatching, which stands for it on bars.
HATCHES = {
    "o": "",
    "s": "/////",
    "^": "\\\\\\\\\\",
    "D": "xxxxx",
    "v": ".....",
    "P": "++++",
    "X": "-----",
    "*": "||||",
    "<": "///",
    ">": "\\\\\\",
    "p": "ooo",
    "h": "xxx",
    "d": "...",
}

# Methods that meet in one paper's comparison differ in both colour and marker.
METHODS: dict[str, tuple[str, str, str, Any]] = {
    "memetic": ("Memetic", BLACK, "*", SOLID),
    "auto": ("Auto", ORANGE, "D", SOLID),
    "leiden": ("Leiden", BLUE, "s", DASHED),
    "louvain": ("Louvain", GREEN, "^", DASH_DOT),
    "prune_louvain": ("Prune Louvain", SKY, "v", DOTTED),
    "flmig": ("FLMIG", RED, "o", SOLID),
    "ig": ("IG", INDIGO, "D", LONG),
    "icg": ("ICG", PINK, "P", DASH_DOTS),
    "cc_ga": ("CC-GA", OLIVE, "X", DASHED),
    "dbat_m": ("DBAT-M", WINE, "p", DOTTED),
    "msig": ("MSIG", WINE, "D", LONG),
    "grasp": ("GRASP", PINE, "P", DASH_DOT),
    "aco": ("ACO-style", RED, "*", DASH_DOTS),
    "wca": ("WCA", SKY, "^", SOLID),
    "firefly": ("Firefly", ORANGE, "v", DOTTED),
    "esa": ("ESA", PINK, "D", DASH_DOT),
    "pvns": ("PVNS", PINE, "X", LONG),
    "mobvns": ("MOBVNS", INDIGO, "o", SOLID),
    "mobvns_sweep": ("MOBVNS, sweep", GREEN, "s", DOTTED),
    "lmoea": ("LMOEA-style", RED, "D", DASHED),
    "edge_betweenness": ("Edge betweenness", SAND, "d", DOTTED),
    "fast_greedy": ("Fast greedy", ORANGE, "<", LONG),
    "label_propagation": ("Label propagation", GREY, ">", DOTTED),
    "leading_eigenvector": ("Leading eigenvector", OLIVE, "p", DASH_DOTS),
    "infomap": ("Infomap", SKY, "X", DASH_DOT),
    "walktrap": ("Walktrap", PINK, "v", DASHED),
    "spinglass": ("Spinglass", BLACK, "h", LONG),
    "igraph_louvain": ("igraph Louvain", PINE, ">", DOTTED),
    "igraph_leiden": ("igraph Leiden", ORANGE, "h", DASH_DOTS),
    "leidenalg": ("leidenalg", GREY, "d", LONG),
    "networkit_plm": ("NetworKit PLM", OLIVE, "<", DASH_DOT),
    "igraph_leiden_restarts": ("igraph Leiden restarts", ORANGE, "d", DOTTED),
    "vieclus": ("VieClus", PINK, "p", DASHED),
    "vieclus_leiden": ("VieClus, Leiden mode", GREEN, "v", DASH_DOTS),
}


def _key(label: object) -> str:
    return re.sub(r"[\s_-]+", "_", str(label).strip().lower())


# The papers' abbreviations.
_SHORT = {
    "eb": "edge_betweenness",
    "fg": "fast_greedy",
    "lp": "label_propagation",
    "im": "infomap",
    "wt": "walktrap",
    "sg": "spinglass",
}
_BY_KEY = METHODS | {_key(row[0]): row for row in METHODS.values()}
_BY_KEY |= {short: METHODS[name] for short, name in _SHORT.items()}
_STYLES_OF_FIGURE: WeakKeyDictionary[Any, dict[str, dict[str, Any]]] = WeakKeyDictionary()


def literal(value: object) -> str:
    """Return text that matplotlib shows as written, without typesetting dollar signs."""
    return (f"{value:g}" if isinstance(value, float) else str(value)).replace("$", r"\$")


def display_name(label: object) -> str:
    """Return a method's name as the papers write it, or any other label as it is."""
    if isinstance(label, str) and label in METHODS:
        return METHODS[label][0]
    name = literal(label)
    # A legend would drop a label that starts with an underscore.
    return " " + name if name.startswith("_") else name


def method_style(label: object) -> dict[str, Any]:
    """Return the `color`, `marker` and `linestyle` of a method, as arguments of `ax.plot`.

    The colours come from Okabe and Ito's and Paul Tol's sets for colour-blind readers. A label that
    names no method gets a style that depends on its text alone. A plot changes that style only if
    another of its series has it already.
    """
    return _style(label, [])


def _style(label: object, taken: list[dict[str, Any]]) -> dict[str, Any]:
    if row := _BY_KEY.get(_key(label)):
        return {"color": row[1], "marker": row[2], "linestyle": row[3]}
    start = zlib.crc32(str(label).encode(errors="replace"))

    def least_used(part: str, choices: tuple[Any, ...], n_clearest: int) -> Any:
        turn = start % n_clearest
        order = choices[turn:n_clearest] + choices[:turn] + choices[n_clearest:]
        return min(order, key=[style[part] for style in taken].count)

    return {
        "color": least_used("color", PALETTE, 7),
        "marker": least_used("marker", tuple(HATCHES), 5),
        "linestyle": least_used("linestyle", DASHES, 4),
    }


def series_styles(ax: Axes, labels: Iterable[Any]) -> dict[Any, dict[str, Any]]:
    """Return distinct styles for `labels`, the same in every panel of the figure of `ax`."""
    labels = list(labels)
    known = _STYLES_OF_FIGURE.setdefault(ax.figure, {})
    for label in sorted(labels, key=lambda label: (_key(label) not in _BY_KEY, str(label))):
        if label is not None and str(label) not in known:
            known[str(label)] = _style(label, list(known.values()))
    plain = {"color": BLUE, "marker": "o", "linestyle": SOLID}
    return {label: plain if label is None else known[str(label)] for label in labels}
