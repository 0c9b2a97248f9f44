"""What the communities of a partition are: their members' roles, and what those have in common."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..graph.convert import as_graph, known_part
from ..graph.core import Graph
from ..graph.labels import named_labels
from ..graph.nodes import as_frame, data_of
from ..metrics.quality import community_scores
from ..results.members import leaders
from .description import Description

_LISTED = 3
_LEVEL = 0.05
# A value must be this much more common in a community than outside it. In a large network, a far
# smaller difference would pass the test.
_LEAST_LIFT = 1.2


def describe(graph: Any, partition: Any) -> Description:
    """Say what each community is, and what role each node has in it.

    Weights count. Edges count in both directions, and negative ones not at all.

    Parameters
    ----------
    graph
        Whatever `as_graph` takes. Its node data give the names and the enriched values.
    partition
        A Partition, labels, a mapping, groups of nodes, or the name of a node attribute. Its
        communities keep their numbers or names.

    Notes
    -----
    A value is *enriched* if it is at least 1.2 times as common inside a community as outside, and
    passes Fisher's test at 5 % after Bonferroni's correction. The test treats nodes as independent,
    so take it as a pointer and not as proof. Attributes with fractions, or with mostly different
    values, are not tested; sort those into classes first, say with `pandas.qcut`.

    Examples
    --------
    >>> edges = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d"), ("d", "e"), ("e", "f"), ("d", "f")]
    >>> describe(edges, [0, 0, 0, 1, 1, 1]).communities.bridges.tolist()
    ['c', 'd']
    """
    attribute = partition if isinstance(partition, str) else None
    whole, partition = known_part(as_graph(graph), partition)
    graph = as_graph(whole, signed=False)
    labels, own = named_labels(partition, graph.nodes)
    names = pd.Index(own, name="community", tupleize_cols=False)
    sizes, shown = np.bincount(labels), graph.display_names

    links = _links(graph, labels)
    node, other, weight = links.row, links.col, links.data
    is_inner = other == labels[node]
    strength, inner = (np.bincount(node, w, len(labels)) for w in (weight, weight * is_inner))
    participation = np.bincount(node, (weight / strength[node]) ** 2, len(labels))
    participation = np.where(strength > 0, 1 - participation, 0).clip(min=0)
    strongest = np.lexsort((-weight[~is_inner], node[~is_inner]))
    reaching, first = np.unique(node[~is_inner][strongest], return_index=True)
    runner_up = np.full(len(labels), -1)
    runner_up[reaching] = other[~is_inner][strongest[first]]
    nodes = pd.DataFrame(
        {
            "name": shown,
            "community": names[labels],
            "strength": strength,
            "inner_strength": inner,
            "z_score": _z_scores(inner, labels),
            "participation": participation,
            "runner_up": _with_gaps(names).take(runner_up, allow_fill=True),
        },
        index=as_frame(tuple(graph.nodes)).index,
    )

    def listed(found: dict[int, list[int]], texts: Any) -> list[str]:
        lists = [list(map(texts, found.get(label, ()))) for label in range(len(sizes))]
        separator = "; " if any("," in item for items in lists for item in items) else ", "
        return list(map(separator.join, lists))

    hubs = leaders(labels, inner, _LISTED)
    bridging = np.bincount(node, weight * ~is_inner, len(labels)) * participation
    bridges = leaders(np.where(bridging > 0, labels, -1), bridging, _LISTED)
    pairs = (labels[node[~is_inner]], other[~is_inner])
    between = sparse.coo_array((weight[~is_inner], pairs), (len(sizes),) * 2).tocsr().tocoo()
    share = between.data / np.bincount(between.row, between.data)[between.row]
    enriched = _enriched(graph.nodes, labels, attribute)
    phrases = [f"{row.attribute}: {row.value} ({row.share:.0%})" for row in enriched.itertuples()]
    communities = pd.DataFrame(
        {
            "name": [
                " & ".join(shown[at] for at in hubs[label][:2]) for label in range(len(sizes))
            ],
            "size": sizes,
            "density": _densities(graph, labels),
            "conductance": community_scores(graph, labels).conductance.to_numpy(),
            "hubs": listed(hubs, shown.__getitem__),
            "bridges": listed(bridges, shown.__getitem__),
            "neighbours": listed(
                leaders(between.row, share, _LISTED),
                lambda at: f"{own[between.col[at]]} ({share[at]:.0%})",
            ),
            "enriched": listed(
                leaders(enriched.community.to_numpy(int), enriched.nodes.to_numpy(int), _LISTED),
                phrases.__getitem__,
            ),
        },
        index=names,
    )
    enriched["community"] = names[enriched.community.to_numpy(int)]
    if names.dtype.kind in "iu":
        communities = communities.sort_index()
    notes = ("Negative edges are left out.",) * (graph.n_edges < whole.n_edges)
    return Description(communities, nodes, enriched, notes, graph.nodes)


def _with_gaps(names: pd.Index) -> Any:
    """The names in an array that can hold a gap without turning whole numbers into floats."""
    return names.astype("Int64" if names.dtype.kind in "iu" else object).array


def _links(graph: Graph, labels: np.ndarray) -> Any:
    """Nodes by communities: the weight of the edges between them."""
    weights = np.ones(graph.n_edges) if graph.weights is None else graph.weights
    ends = np.r_[graph.sources, graph.targets], labels[np.r_[graph.targets, graph.sources]]
    shape = len(labels), labels.max(initial=-1) + 1
    links = sparse.coo_array((np.r_[weights, weights], ends), shape).tocsr()
    links.eliminate_zeros()
    return links.tocoo()


def _z_scores(values: np.ndarray, labels: np.ndarray) -> np.ndarray:
    sizes = np.bincount(labels)
    values = values / (values.max(initial=0) or 1)
    mean = (np.bincount(labels, values) / sizes)[labels]
    deviation = np.sqrt(np.bincount(labels, (values - mean) ** 2) / sizes)[labels]
    varies = deviation > 1e-12 * mean
    return np.divide(values - mean, deviation, out=np.zeros(len(values)), where=varies)


def _densities(graph: Graph, labels: np.ndarray) -> np.ndarray:
    """The share of the possible edges that exist, whatever their weight."""
    sizes = np.bincount(labels)
    inside = (labels[graph.sources] == labels[graph.targets]) & (graph.sources != graph.targets)
    if graph.weights is not None:
        inside &= graph.weights > 0
    possible = sizes * (sizes - 1) / (1 if graph.directed else 2)
    if graph.sides is not None:
        second = np.bincount(labels, graph.sides)
        possible = second * (sizes - second)
    edges = np.bincount(labels[graph.sources[inside]], minlength=len(sizes))
    return np.divide(edges, possible, out=np.full(len(sizes), np.nan), where=possible > 0)


def categories(nodes: Sequence[Hashable]) -> Iterator[tuple[Any, np.ndarray, np.ndarray, Any]]:
    """The attributes that sort nodes into groups: name, positions, codes and distinct values."""
    for name, column in data_of(nodes).items():
        try:
            codes, values = pd.factorize(pd.Series(list(column.values()), dtype=object))
        except TypeError:  # lists or dicts
            continue
        is_measured = any(isinstance(value, float) and value % 1 for value in values)
        if 1 < len(values) <= len(column) / 2 and not is_measured:
            yield name, np.fromiter(column, int), codes, values


def _enriched(nodes: Sequence[Hashable], labels: np.ndarray, own: str | None) -> pd.DataFrame:
    """One-sided Fisher tests, with Bonferroni's correction over all communities and values."""
    columns = ["community", "attribute", "value", "nodes", "share", "overall_share", "p_value"]
    found, n_tests = [], 0
    for name, at, codes, values in categories(nodes):
        if name == own:  # the attribute that defines the groups says nothing about them
            continue
        from scipy.stats import hypergeom

        table = sparse.coo_array((np.ones(len(at), int), (labels[at], codes))).tocsr().tocoo()
        sizes, totals = np.bincount(labels[at]), np.bincount(codes)
        n_tests += int((sizes > 1).sum() * (totals > 1).sum())
        size, total, count = sizes[table.row], totals[table.col], table.data
        keep = (count > 1) & (count * (len(at) - size) >= _LEAST_LIFT * (total - count) * size)
        size, total, count = size[keep], total[keep], count[keep]
        cells = table.row[keep], name, values[table.col[keep]], count, count / size, total / len(at)
        chance = hypergeom.sf(count - 1, len(at), total, size)
        found.append(pd.DataFrame(dict(zip(columns, [*cells, chance], strict=True))))
    if not found:
        return pd.DataFrame(columns=columns)
    tests = pd.concat(found)
    tests["p_value"] *= n_tests
    tests = tests[tests.p_value < _LEVEL]
    return tests.sort_values(["community", "nodes"], ascending=[True, False], ignore_index=True)
