"""What data/ says about the networks."""

import csv
import difflib
import tomllib
from functools import cache
from typing import TYPE_CHECKING, Any

from .._bundle import DATA

if TYPE_CHECKING:
    import pandas as pd


@cache
def entries() -> dict[str, dict[str, Any]]:
    return tomllib.loads((DATA / "datasets.toml").read_text(encoding="utf-8"))["datasets"]


@cache
def ego_entries() -> dict[str, dict[str, str]]:
    with open(DATA / "egos.csv", encoding="utf-8", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def entry_of(name: str) -> dict[str, Any]:
    """The catalogue's entry for a network; for an ego network, that of its collection."""
    if not isinstance(name, str):
        raise TypeError(f"A data set is named by a string such as 'karate', not by {name!r}.")
    if name in entries():
        return entries()[name]
    collection = name.partition("/")[0]
    if name in ego_entries():
        return entries()[collection]
    if collection in entries() and entries()[collection]["format"] == "egos":
        raise ValueError(f"There is no {name!r}; datasets.egos({collection!r}) lists the names.")
    close = difflib.get_close_matches(name.lower(), entries(), 1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise ValueError(f"Unknown data set {name!r}.{hint} Choose from: {', '.join(entries())}.")


def credit(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: entry[key] for key in ("homepage", "licence") if key in entry}


def catalogue() -> "pd.DataFrame":
    """List the data sets, without reading or downloading any.

    Returns
    -------
    DataFrame
        Indexed by name. `nodes` and `edges` count the simple, undirected graph, and are missing
        for the two collections of ego networks. `embedded` ones need no download.
    """
    import pandas as pd

    table = pd.DataFrame.from_dict(entries(), orient="index").rename_axis("name")
    table["embedded"] = table["format"] == "networkx"
    columns = ["nodes", "edges", "embedded", "citation", "homepage", "licence"]
    return table.loc[list(entries()), columns].astype({"nodes": "Int64", "edges": "Int64"})


def best_known() -> "pd.DataFrame":
    """Reference values of Newman's Q on the simple, unweighted graphs, to six decimals.

    Returns
    -------
    DataFrame
        Indexed by data set, with `nodes`, `edges`, `modularity` and `status`, which tells a
        proven optimum from our best. The partitions, but for that of twitch-de, are in
        data/best_partitions/, for `cdlib_local.load`.
    """
    import pandas as pd

    return pd.read_csv(DATA / "best_known.csv", index_col="dataset")
