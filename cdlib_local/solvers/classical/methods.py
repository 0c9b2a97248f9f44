"""The classical methods, run by igraph with its own default settings."""

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import igraph
import numpy as np

from ...graph.core import Graph
from .._options import Count, Range
from .._run import Run
from .._spec import solver
from .seeding import seeded_igraph


class _Converted(NamedTuple):
    """A graph without its zero weights and isolated nodes, which some of the methods refuse."""

    network: igraph.Graph
    weights: list[float] | None
    nodes: np.ndarray  # each vertex's position in the whole graph


def _convert(graph: Graph) -> _Converted:
    ends, weights = np.column_stack([graph.sources, graph.targets]), graph.weights
    if weights is not None:
        weights = weights / weights.max()
        ends, weights = ends[weights > 0], weights[weights > 0]
        # igraph has absolute temperatures and exact comparisons. A mean of 1 and rounding make
        # it see the same numbers in whatever unit the weights come.
        fractions, exponents = np.frexp(weights / weights.mean())
        weights = np.ldexp(np.rint(fractions * 2**32), exponents - 32)
    linked = np.bincount(ends.ravel(), minlength=graph.n_nodes) > 0
    edges = (np.cumsum(linked) - 1)[ends]
    network = igraph.Graph(int(linked.sum()), edges, graph.directed)
    plain = weights is None or (weights == 1).all()
    return _Converted(network, None if plain else np.asarray(weights).tolist(), linked.nonzero()[0])


def _delegate(run: Run, method: Callable[[igraph.Graph, list[float] | None], Any]) -> None:
    """Offer the labels that `method(network, weights)` returns."""
    if "igraph" not in run.graph._derived:
        run.graph._derived["igraph"] = _convert(run.graph)
    network, weights, nodes = run.graph._derived["igraph"]
    with seeded_igraph(run.seed):
        found = method(network, weights)
    _, first, community = np.unique(found, return_index=True, return_inverse=True)
    labels = np.arange(run.graph.n_nodes)
    labels[nodes] = nodes[first][community]
    run.offer(labels)


@solver("Edge betweenness", inline=True, resolution=False)
def edge_betweenness(run: Run) -> None:
    """Girvan and Newman (2002): remove the most central edge, again and again.

    Returns the stage of largest Q. A weight divides its edge's betweenness. The time grows with
    nodes × edges², so a few thousand edges are the practical limit.
    """
    _delegate(run, lambda g, w: g.community_edge_betweenness(weights=w).as_clustering().membership)


@solver("Fast greedy", inline=True, directed=False, resolution=False)
def fast_greedy(run: Run) -> None:
    """Clauset, Newman and Moore (2004): merge the two communities that raise Q most."""
    _delegate(run, lambda g, w: g.community_fastgreedy(w).as_clustering().membership)


@solver("Label propagation", inline=True, resolution=False)
def label_propagation(run: Run) -> None:
    """Raghavan, Albert and Kumara (2007): each node takes its neighbours' commonest label.

    Labels travel along the direction of the edges. Q is reported, but not optimised.
    """
    _delegate(run, lambda g, w: g.community_label_propagation(w).membership)


@solver("Leading eigenvector", inline=True, directed=False, resolution=False)
def leading_eigenvector(run: Run) -> None:
    """Newman (2006): split communities by the leading eigenvector of the modularity matrix."""

    def split(network: igraph.Graph, weights: list[float] | None) -> list[int]:
        options = igraph.ARPACKOptions()
        options.mxiter = 100_000  # the default gives up where eigenvalues are close
        try:
            found = network.community_leading_eigenvector(weights=weights, arpack_options=options)
        except igraph.InternalError as error:
            raise RuntimeError(
                f"leading_eigenvector failed on this graph ({error}). Try another seed or method."
            ) from error
        return found.membership

    _delegate(run, split)


@solver("Infomap", inline=True, resolution=False)
def infomap(run: Run, *, trials: Count = 10) -> None:
    """Rosvall and Bergstrom (2008): the shortest description of a random walk.

    Q is reported, but not optimised.

    Parameters
    ----------
    trials
        Attempts, of which the one with the shortest description is kept.
    """
    _delegate(run, lambda g, w: g.community_infomap(w, trials=trials).membership)


@solver("Walktrap", inline=True, directed=False, resolution=False)
def walktrap(run: Run, *, steps: Count = 4) -> None:
    """Pons and Latapy (2005): merge communities from which random walks go to the same places.

    Returns the stage of largest Q.

    Parameters
    ----------
    steps
        The length of the walks.
    """
    _delegate(run, lambda g, w: g.community_walktrap(w, steps).as_clustering().membership)


@solver("Spinglass", inline=True, directed=False)
def spinglass(run: Run, *, spins: Annotated[int, Range(2, 500)] = 25) -> None:
    """Reichardt and Bornholdt (2006): simulated annealing of a Potts model.

    igraph takes connected graphs only, so each component is annealed alone, at the resolution
    times its share of the weight. That is its part of the whole graph's Q.

    Parameters
    ----------
    spins
        The most communities in one component.
    """

    def anneal(network: igraph.Graph, weights: list[float] | None) -> np.ndarray:
        network = network.copy()
        network.vs["position"] = range(network.vcount())
        network.es["weight"] = weights or 1.0
        total = sum(network.es["weight"])
        labels = np.zeros(network.vcount(), np.int64)
        for number, part in enumerate(network.decompose()):
            labels[part.vs["position"]] = number * spins
            if part.vcount() > 1:
                own = np.array(part.es["weight"])
                gamma = run.resolution * own.sum() / total
                found = part.community_spinglass((own / own.mean()).tolist(), spins, gamma=gamma)
                labels[part.vs["position"]] += found.membership
        return labels

    _delegate(run, anneal)


@solver("Louvain (igraph)", inline=True, directed=False)
def igraph_louvain(run: Run) -> None:
    """igraph's implementation of Louvain (Blondel, Guillaume, Lambiotte and Lefebvre, 2008)."""
    _delegate(run, lambda g, w: g.community_multilevel(w, resolution=run.resolution).membership)


@solver("Leiden (igraph)", inline=True)
def igraph_leiden(run: Run, *, iterations: Count = 2) -> None:
    """igraph's implementation of Leiden (Traag, Waltman and van Eck, 2019), on modularity.

    Parameters
    ----------
    iterations
        Passes up the levels, each starting from the last one's result.
    """

    def climb(network: igraph.Graph, weights: list[float] | None) -> list[int]:
        # igraph's "modularity" objective leaves out loops and mistakes in-degrees. Its other
        # objective is Q exactly, given the strengths.
        outward = network.strength(mode="out", weights=weights)
        inward = network.strength(mode="in", weights=weights) if network.is_directed() else None
        return network.community_leiden(
            "CPM",
            weights,
            resolution=run.resolution / sum(outward),
            n_iterations=iterations,
            node_weights=outward,
            node_in_weights=inward,
        ).membership

    run.iteration, run.stop_reason = iterations, "iterations"
    _delegate(run, climb)
