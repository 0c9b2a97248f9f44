"""Turning any form of a partition into one array of labels."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from ._foreign import as_pandas, igraph_nodes, is_instance
from .nodes import groups_of, is_missing


def renumber(labels: np.ndarray) -> np.ndarray:
    """Number integer labels 0, 1, ... by first appearance, in a new int64 array."""
    labels = np.asarray(labels)
    n = len(labels)
    if n == 0:
        return np.zeros(0, np.int64)
    if labels.min() < 0 or labels.max() > 4 * n:
        labels = np.unique(labels, return_inverse=True)[1]
    first = np.full(int(labels.max()) + 1, n)
    np.minimum.at(first, labels, np.arange(n))
    used = np.flatnonzero(first < n)
    first[used[np.argsort(first[used])]] = np.arange(len(used))
    return first[labels]


def as_labels(partition: Any, nodes: Sequence[Hashable] | None = None) -> np.ndarray:
    """The community of each of `nodes`, numbered from 0 by first appearance (int64).

    Parameters
    ----------
    partition
        A `Partition`, a mapping or Series from node to label, or groups of nodes, all matched to
        `nodes` by id; or a sequence of labels, matched by position; or the name of an attribute
        of `nodes`. A `Partition` may hold more nodes, so that it also serves for a subgraph.
    nodes
        The node ids. None takes the partition's own, as `nodes_of` gives them.
    """
    return _matched(partition, nodes)[0]


def named_labels(
    partition: Any, nodes: Sequence[Hashable] | None = None
) -> tuple[np.ndarray, list[Any]]:
    """`as_labels`, and the partition's own number or name for each of those labels."""
    labels, values, origins = _matched(partition, nodes)
    first = np.unique(labels, return_index=True)[1]
    own = (values[at] for at in (first if origins is None else origins[first]).tolist())
    return labels, [name.item() if isinstance(name, np.generic) else name for name in own]


def is_result(partition: Any) -> bool:
    """Whether it is a `Partition`, or a `Consensus` that holds one."""
    return hasattr(getattr(partition, "partition", partition), "stop_reason")


class _Alone:
    """The label of a node that is in no group."""

    def __repr__(self) -> str:
        return "–"


def _matched(
    partition: Any, nodes: Sequence[Hashable] | None
) -> tuple[np.ndarray, Any, np.ndarray | None]:
    """The labels of `nodes`, the partition's own values, and where in those each node stands."""
    if isinstance(partition, str):
        groups = groups_of(partition, nodes, "each stand alone")
        partition = {node: groups.get(node, _Alone()) for node in nodes or ()}
    own, values = _split(partition)
    codes = _codes(values, own)
    if nodes is not None and own is None and len(codes) != len(nodes):
        raise ValueError(
            f"There are {len(codes):,} labels for {len(nodes):,} nodes. Give one label for "
            "each node, or a mapping from node to label."
        )
    if nodes is None or own is None or own is nodes or own == tuple(nodes):
        return renumber(codes), values, None
    origins = np.array(_positions(own, nodes, is_result(partition)), np.int64)
    return renumber(codes[origins]), values, origins


def nodes_of(partition: Any) -> tuple[Hashable, ...] | None:
    """The node ids that a partition names, or None for plain labels.

    Groups give their members in sorted order, where the ids can be sorted.
    """
    return _split(partition)[0]


def _split(partition: Any) -> tuple[tuple[Hashable, ...] | None, Any]:
    if isinstance(partition, np.ndarray) and partition.dtype != object:
        return None, partition
    if is_instance(partition := as_pandas(partition), "pandas", "DataFrame"):
        if not {"node", "community"} <= set(partition.columns):
            raise ValueError("A partition as a table needs the columns 'node' and 'community'.")
        partition = partition.set_index("node")["community"]
    if is_instance(partition, "pandas", "Series"):
        return _once(partition.index.tolist()), partition.to_numpy(object, na_value=None)
    if isinstance(partition, Mapping):
        return tuple(partition), list(partition.values())
    if hasattr(partition, "stability"):  # a Consensus
        partition = partition.partition
    if hasattr(partition, "nodes") and hasattr(partition, "labels"):
        if partition.labels.ndim != 1:
            raise TypeError("A front holds many partitions: pick one, as in front.best().")
        return partition.nodes, partition.labels
    if is_instance(partition, "igraph", "Clustering"):
        named = igraph_nodes(partition.graph) if hasattr(partition, "graph") else range(0)
        return None if isinstance(named, range) else tuple(named), partition.membership
    partition = getattr(partition, "communities", partition)  # cdlib's NodeClustering
    if isinstance(partition, str | bytes) or not isinstance(partition, Iterable):
        raise TypeError(
            "Give a partition as a Partition, a sequence of labels, a mapping from node to label "
            f"or groups of nodes, not as {type(partition).__name__}."
        )
    items = list(partition)
    if items and hasattr(items[0], "labels"):
        raise TypeError("These are several partitions: pick one, as in hierarchy(graph)[-1].")
    if items and all(isinstance(x, Collection) and not isinstance(x, str | bytes) for x in items):
        return _from_groups(items)
    if items and isinstance(partition, set | frozenset):
        raise TypeError("A set has no order, so it cannot hold labels. Give a list of groups.")
    return None, items


def _from_groups(groups: list[Any]) -> tuple[tuple[Hashable, ...], np.ndarray]:
    groups = [group.tolist() if hasattr(group, "tolist") else group for group in groups]
    ids: tuple[Any, ...] = _once([node for group in groups for node in group])
    labels = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    try:
        order = sorted(range(len(ids)), key=ids.__getitem__)
    except TypeError:
        return ids, labels
    return tuple(ids[i] for i in order), labels[order]


def _codes(values: Any, ids: Sequence[Hashable] | None = None) -> np.ndarray:
    if isinstance(values, np.ndarray):
        if values.ndim != 1:
            raise ValueError(f"Labels must be one-dimensional, not of shape {values.shape}.")
        if values.dtype.kind in "iu":
            return values
        values = values.tolist()
    seen: dict[Hashable, int] = {}
    try:
        codes = [seen.setdefault(value, len(seen)) for value in values]
    except TypeError:
        raise TypeError(
            "Each node needs one label, such as a number or a name. Give groups of nodes as a "
            "list of groups, such as list(groups.values())."
        ) from None
    for value, code in seen.items():
        if is_missing(value):
            at = codes.index(code)
            which = f"The node at position {at}" if ids is None else f"Node {ids[at]!r}"
            raise ValueError(f"{which} has no label ({value!r}); every node needs one.")
    return np.array(codes, np.int64)


def _once(ids: list[Hashable]) -> tuple[Hashable, ...]:
    seen = set()
    for node in ids:
        if node in seen:
            raise ValueError(
                f"Node {node!r} occurs more than once; a partition has each node in one community. "
                "Give (node, label) pairs as a dict."
            )
        seen.add(node)
    return tuple(ids)


def _positions(own: tuple[Hashable, ...], nodes: Sequence[Hashable], more: bool) -> list[int]:
    position = {node: i for i, node in enumerate(own)}
    missing = [node for node in nodes if node not in position]
    if not missing and (more or len(own) == len(nodes)):
        return [position[node] for node in nodes]
    wanted = set(nodes)
    extra = [node for node in own if node not in wanted]
    faults = [f"lacks {_some(missing)}"] if missing else []
    faults += [f"has the unknown {_some(extra)}"] if extra else []
    advice = "It must name each node exactly once."
    if set(map(str, missing)) & set(map(str, extra)):
        advice = "The ids differ in type, as 1 does from '1': convert one side."
    raise ValueError(f"The partition {' and '.join(faults) or 'does not fit the nodes'}. {advice}")


def _some(nodes: list[Hashable]) -> str:
    more = f" and {len(nodes) - 3:,} more" if len(nodes) > 3 else ""
    return f"node{'s' * (len(nodes) > 1)} {', '.join(map(repr, islice(nodes, 3)))}{more}"
