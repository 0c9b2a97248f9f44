"""The limits that a caller may set on a partition, and whether any partition can meet them."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from ...graph.labels import is_missing, renumber
from ...kernels.network import NODE
from ...kernels.rules import PIN, Rules
from .._options import Count, passing_on
from .._run import Run
from .._spec import solver

Pins = dict[Hashable, Hashable]


class Limits:
    """The limits on one graph.

    Attributes
    ----------
    groups
        Each node's number once every pinned group is one node; None if nothing is pinned.
    load
        The load of each of those nodes, as in `kernels.rules`.
    guarded
        No move takes a community below this size. Under a count that is a third of the mean size,
        so that no community is drained to a single node.
    crumb
        A community below this size does not count as found, and is the first to be merged.
    fewest, most_communities
        The numbers of communities with which the limits can be met.
    """

    def __init__(
        self,
        nodes: Sequence[Hashable],
        n_communities: int | None = None,
        max_size: int | None = None,
        min_size: int | None = None,
        fixed: Pins | None = None,
    ) -> None:
        n = self._n = len(nodes)
        self.count, self.most, self.least = n_communities, min(max_size or n, n), min_size or 1
        self.groups, self.load = _pinned(nodes, fixed)
        self.has_floor = n_communities is not None or self.least > 1
        self.given = self.has_floor or self.most < n or self.groups is not None
        self.guarded = (
            self.least if self.count is None else max(self.least, -(-n // (3 * self.count)))
        )
        self.crumb = max(self.least, min(self.guarded, 5))
        if not self.given:
            return
        pinned = self.load[self.load >= PIN] - PIN
        if pinned.max(initial=0) > self.most:
            raise ValueError(
                f"fixed puts {pinned.max():,} nodes together, but max_size is {max_size}. "
                "Raise max_size, or pin fewer nodes."
            )
        self.fewest = max(-(-n // max(self.most, 1)), len(pinned))
        self.most_communities = (n - int(np.maximum(pinned - self.least, 0).sum())) // self.least
        sizes = f"{n:,} nodes in communities of {self.least:,} to {max_size or n:,} nodes"
        sizes += f", with {len(pinned):,} fixed groups kept apart" * bool(len(pinned))
        if len(pinned) > (self.count or n):
            raise ValueError(
                f"It is impossible to keep {len(pinned):,} fixed groups apart with "
                f"n_communities={self.count}. Ask for more communities, or pin fewer groups."
            )
        if self.fewest > self.most_communities or 0 < self.most < self.least:
            raise ValueError(
                f"It is impossible to put {sizes}. Lower min_size, raise max_size, or pin less."
            )
        if self.count is not None:
            if not self.fewest <= self.count <= self.most_communities:
                raise ValueError(
                    f"n_communities={self.count} is impossible for {sizes}. Choose from "
                    f"{self.fewest:,} to {self.most_communities:,}, or loosen the other limits."
                )
            self.fewest = self.most_communities = self.count

    def rules(self, *, signed: bool) -> Rules:
        """The limits as kernels read them, before pinned groups are contracted."""
        capped = self.most < self._n or self.groups is not None
        return Rules(
            np.ones(self._n, np.int64),
            signed,
            self.most if capped else PIN - 1,
            self.guarded * self.has_floor,
            self.count is not None,
        )

    def of_nodes(self, labels: np.ndarray) -> np.ndarray:
        """Labels of the graph's own nodes, from those with each pinned group as one node."""
        return labels if self.groups is None else labels[self.groups]

    def of_groups(self, labels: np.ndarray) -> np.ndarray:
        """The reverse of `of_nodes`, numbered by first appearance."""
        if self.groups is not None:
            labels = labels[np.unique(self.groups, return_index=True)[1]]
        return renumber(labels).astype(NODE)

    def met_by(self, labels: np.ndarray) -> bool:
        """Whether labels of the graph's own nodes keep all limits."""
        if not self.given:
            return True
        sizes = np.bincount(labels := renumber(labels))
        if self.groups is not None:
            of_group = self.of_groups(labels)
            apart = np.bincount(of_group[self.load >= PIN]).max() == 1
            if not (apart and np.array_equal(self.of_nodes(of_group), labels)):
                return False
        fits = self.least <= sizes.min() and sizes.max() <= self.most
        return bool(fits) and self.count in (None, len(sizes))


def as_pins(fixed: Any) -> Pins:
    """A mapping, a Series or (node, group) pairs as a dict, without the nodes that lack a group."""
    try:
        pairs = list(fixed.items()) if hasattr(fixed, "items") else list(fixed)
        if all(type(pair) is tuple for pair in pairs) and len(dict(pairs)) == len(set(pairs)):
            return {node: group for node, group in pairs if not is_missing(group)}
    except (TypeError, ValueError):
        pass
    raise TypeError(
        "fixed must map each pinned node to one group, as in {'ann': 0, 'bob': 0, 'cy': 1}."
    )


def _pinned(nodes: Sequence[Hashable], pins: Pins | None) -> tuple[np.ndarray | None, np.ndarray]:
    if pins is None:
        return None, np.broadcast_to(np.int64(1), len(nodes))
    position = {node: i for i, node in enumerate(nodes)}
    leader, first = np.arange(len(nodes)), dict[Hashable, int]()
    for node, group in pins.items():
        if node not in position:
            raise ValueError(f"fixed names {node!r}, which is not a node of the graph.")
        leader[position[node]] = first.setdefault(group, position[node])
    if not first:
        return _pinned(nodes, None)
    groups = renumber(leader)
    load = np.bincount(groups)
    load[groups[list(first.values())]] += PIN
    return groups.astype(NODE), load


def limited_solver(title: str, **abilities: bool) -> Callable[[Callable[..., None]], Any]:
    """Make a solver of `search(run, limits, *, own options)`, adding the options of the limits."""

    def publish(inner: Callable[..., None]) -> Any:
        @passing_on(inner)
        def search(
            run: Run,
            *,
            n_communities: Count | None = None,
            max_size: Count | None = None,
            min_size: Count | None = None,
            fixed: Any = None,
            **own: Any,
        ) -> None:
            """
            n_communities
                Return exactly this many communities.
            max_size
                The most nodes in a community.
            min_size
                The fewest nodes in a community.
            fixed
                A mapping from some nodes to groups. Nodes of one group end in one community, and
                nodes of different groups in different ones.
            """
            run.params["fixed"] = pins = None if fixed is None else as_pins(fixed)
            inner(run, Limits(run.graph.nodes, n_communities, max_size, min_size, pins), **own)

        return solver(title, connected=True, general=True, **abilities)(search)

    return publish
