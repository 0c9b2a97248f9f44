"""Checking and merging raw edges into a Graph."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .core import CHECK, Graph
from .nodes import data_of, with_data

_HALF = np.uint64(32)
IF_UNWEIGHTED = "If every pair is an edge, whatever its number, pass weight=None."


def check_kind(weight: Hashable, directed: object, signed: object, bipartite: object) -> None:
    """Raise unless these arguments ask for a kind of graph that exists."""
    for name, value in (("directed", directed), ("signed", signed), ("bipartite", bipartite)):
        if value not in (None, True, False):
            raise ValueError(f"{name} must be True, False or None, not {value!r}.")
    if bipartite and (directed or signed):
        other = "directed" if directed else "signed"
        raise ValueError(
            f"A graph cannot be both bipartite and {other}. Leave out bipartite=True or "
            f"{other}=True."
        )
    if signed and weight is None:
        raise ValueError("The signs are in the weights. Leave out weight=None or signed=True.")


def build_graph(
    nodes: Iterable[Hashable],
    sources: ArrayLike,
    targets: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    directed: bool = False,
    signed: bool = False,
    repeats: Literal["lines", "add"] = "lines",
    notes: Iterable[str] = (),
) -> Graph:
    """Make a Graph from edge ends given as positions in `nodes`, which keep their data.

    With `repeats="lines"`, the rule for files, repeats of an unweighted edge are one edge, and
    weighted repeats add, except that a reversed line of the same weight mirrors an undirected
    edge. With `"add"`, the rule for multigraphs, all parallel edges add. Only a `signed` graph may
    have negative weights.
    """
    ids, remarks = with_data(nodes, data_of(nodes)), list(notes)
    tails, heads = np.asarray(sources, np.uint32), np.asarray(targets, np.uint32)
    if signed and weights is None:
        if len(tails):
            raise ValueError(
                "A signed graph needs weights, and none were found. Name their column or "
                "attribute with weight=, or leave out signed=True."
            )
        weights = []
    values = None if weights is None else _checked_weights(ids, tails, heads, weights, signed)
    keys = (tails if directed else np.minimum(tails, heads)).astype(np.uint64)
    keys <<= _HALF
    keys |= heads if directed else np.maximum(tails, heads)

    if values is None:
        keys.sort()
    else:
        order = _stable_order(keys, len(ids))
        keys.sort()
        values = values[order]
    first = _starts_of_runs(keys)
    if merged := len(keys) - int(first.sum()):
        if signed and values is not None and (mixed := _count_mixed(values, first)):
            remarks.append(
                f"{mixed:,} pairs have both positive and negative weights, which offset each other."
            )
        if values is None and repeats == "lines":
            remarks.append(f"Merged {merged:,} repeated or mirrored edges.")
        else:
            if values is None:
                values = np.ones(len(keys))
            elif repeats == "lines" and not directed:
                repeated = np.flatnonzero(~(first & np.append(first[1:], True)))
                kept, reverse = values[repeated], (tails > heads)[order[repeated]]
                mirrors, unequal = _blank_mirrors(keys[repeated], kept, reverse)
                values[repeated] = kept
                merged -= mirrors
                if mirrors:
                    remarks.append(f"Merged {mirrors:,} mirrored edges of equal weight.")
                if unequal:
                    remarks.append(
                        f"{CHECK}{unequal:,} pairs have a different weight in each direction, and "
                        "these were added; if the network is directed, pass directed=True."
                    )
                if mirrors and unequal:
                    remarks.append(
                        f"{CHECK}{mirrors:,} lines were taken for the mirror of another, so their "
                        "weight was not added. To count every line, pass directed=True; "
                        "as_graph(graph, directed=False) then adds both directions."
                    )
            if merged:
                remarks.append(f"Merged {merged:,} repeated edges by adding their weights.")
            with np.errstate(over="ignore"):
                values = np.add.reduceat(values, np.flatnonzero(first))
        keys = keys[first]
    tails, heads = (keys >> _HALF).astype(np.uint32), keys.astype(np.uint32)
    if values is not None:
        values = _checked_weights(ids, tails, heads, values, signed)  # a sum can overflow
    return Graph(ids, tails, heads, values, bool(directed), tuple(remarks), bool(signed))


def _count_mixed(weights: np.ndarray, first: np.ndarray) -> int:
    starts = np.flatnonzero(first)
    lowest, highest = np.minimum.reduceat(weights, starts), np.maximum.reduceat(weights, starts)
    return int(((lowest < 0) & (highest > 0)).sum())


def _stable_order(keys: np.ndarray, n_nodes: int) -> np.ndarray:
    """`argsort(keys, kind="stable")` by plain sorts that carry the index, which are far faster."""
    index, low = np.arange(len(keys), dtype=np.uint64), np.uint64(2**32 - 1)
    index_bits = max(len(keys) - 1, 0).bit_length()
    if n_nodes**2 << index_bits <= 2**64:
        pairs = (keys >> _HALF) * np.uint64(n_nodes) + (keys & low)
        packed = pairs << np.uint64(index_bits) | index
        packed.sort()
        return (packed & np.uint64(2**index_bits - 1)).view(np.int64)
    by_head = (np.sort(keys << _HALF | index) & low).view(np.int64)
    return by_head[(np.sort(keys[by_head] & ~low | index) & low).view(np.int64)]


def _starts_of_runs(values: np.ndarray) -> np.ndarray:
    first = np.ones(len(values), bool)
    first[1:] = values[1:] != values[:-1]
    return first


def _blank_mirrors(keys: np.ndarray, weights: np.ndarray, reverse: np.ndarray) -> tuple[int, int]:
    """Zero the weight of each mirror line. Count them, and the pairs whose directions disagree."""
    order, new_pair = np.arange(len(keys)), _starts_of_runs(keys)
    pair = np.cumsum(new_pair)
    varies = np.zeros(len(keys) + 1, bool)  # only these pairs need sorting by weight
    varies[pair[~new_pair & _starts_of_runs(weights)]] = True
    some = np.flatnonzero(varies[pair])
    order[some] = some[np.lexsort((weights[some], keys[some]))]
    starts = np.flatnonzero(new_pair | _starts_of_runs(weights[order]))
    lines = np.diff(starts, append=len(keys))
    backward = np.add.reduceat(reverse[order].astype(np.int64), starts)
    mirrors = np.minimum(backward, lines - backward)
    rank = np.arange(len(keys)) - np.repeat(starts, lines)
    weights[order[rank < np.repeat(mirrors, lines)]] = 0.0
    pairs = np.flatnonzero(new_pair[starts])
    spare_backward = np.add.reduceat(backward - mirrors, pairs) > 0
    spare_forward = np.add.reduceat(lines - backward - mirrors, pairs) > 0
    return int(mirrors.sum()), int((spare_backward & spare_forward).sum())


def _checked_weights(
    nodes: tuple[Hashable, ...],
    sources: np.ndarray,
    targets: np.ndarray,
    weights: ArrayLike,
    signed: bool,
) -> np.ndarray:
    values = np.asarray(weights, np.float64)
    bad = np.flatnonzero(~(np.isfinite(values) & (signed | (values >= 0))))
    if len(bad):
        edge = (nodes[sources[bad[0]]], nodes[targets[bad[0]]])
        fault = f"Edge {edge!r} has weight {values[bad[0]]}; weights must be finite"
        if not np.isfinite(values[bad[0]]):
            raise ValueError(f"{fault}. Fix it, or drop the pairs that are no edges.")
        raise ValueError(
            f"{fault} and not negative. If the signs are meant, as in correlations, use "
            f"as_graph(graph, signed=True). {IF_UNWEIGHTED}"
        )
    return values


def without_unit_weights(graph: Graph) -> Graph:
    """A matrix of 0 and 1 is unweighted, unless it is signed."""
    plain = graph.weights is not None and not graph.signed and (graph.weights == 1).all()
    return replace(graph, weights=None) if plain else graph


def with_edges(graph: Graph, chosen: np.ndarray) -> Graph:
    """The graph with all its nodes, and the edges that a mask or ascending positions choose."""
    weights = None if graph.weights is None else graph.weights[chosen]
    return replace(
        graph, sources=graph.sources[chosen], targets=graph.targets[chosen], weights=weights
    )
