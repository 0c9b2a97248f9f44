"""The classical methods, run by igraph with its own default settings."""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np

from ..._processes import Subject
from ...kernels.jit import off_the_clock
from .._options import Count, Range
from .._run import Run
from .._spec import solver
from . import calls
from .isolation import with_igraph


def _delegate(run: Run, method: Callable[..., Any], *arguments: Any) -> None:
    """Offer the labels that `method(network, weights, *arguments)` returns."""
    graph = run.graph
    edges = graph.n_nodes, graph.sources, graph.targets, graph.weights, graph.directed
    converted = Subject(f"igraph {graph._digest}", calls.convert, edges)
    nodes, leaders = with_igraph(
        calls.labels_by, converted, method, arguments, seed=run.seed, starting=off_the_clock
    )
    labels = np.arange(graph.n_nodes)
    labels[nodes] = leaders
    run.offer(labels)


@solver("Edge betweenness", inline=True, resolution=False)
def edge_betweenness(run: Run) -> None:
    """Girvan and Newman (2002): remove the most central edge, again and again.

    Returns the stage of largest Q. A weight divides its edge's betweenness. The time grows with
    nodes × edges², so a few thousand edges are the practical limit.
    """
    _delegate(run, calls.edge_betweenness)


@solver("Fast greedy", inline=True, directed=False, resolution=False)
def fast_greedy(run: Run) -> None:
    """Clauset, Newman and Moore (2004): merge the two communities that raise Q most."""
    _delegate(run, calls.fast_greedy)


@solver("Label propagation", inline=True, resolution=False)
def label_propagation(run: Run) -> None:
    """Raghavan, Albert and Kumara (2007): each node takes its neighbours' commonest label.

    Labels travel along the direction of the edges. Q is reported, but not optimised.
    """
    _delegate(run, calls.label_propagation)


@solver("Leading eigenvector", inline=True, directed=False, resolution=False)
def leading_eigenvector(run: Run) -> None:
    """Newman (2006): split communities by the leading eigenvector of the modularity matrix."""
    _delegate(run, calls.leading_eigenvector)


@solver("Infomap", inline=True, resolution=False)
def infomap(run: Run, *, trials: Count = 10) -> None:
    """Rosvall and Bergstrom (2008): the shortest description of a random walk.

    Q is reported, but not optimised.

    Parameters
    ----------
    trials
        Attempts, of which the one with the shortest description is kept.
    """
    _delegate(run, calls.infomap, trials)


@solver("Walktrap", inline=True, directed=False, resolution=False)
def walktrap(run: Run, *, steps: Count = 4) -> None:
    """Pons and Latapy (2005): merge communities from which random walks go to the same places.

    Returns the stage of largest Q.

    Parameters
    ----------
    steps
        The length of the walks.
    """
    _delegate(run, calls.walktrap, steps)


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
    _delegate(run, calls.spinglass, spins, run.resolution)


@solver("Louvain (igraph)", inline=True, directed=False)
def igraph_louvain(run: Run) -> None:
    """igraph's implementation of Louvain (Blondel, Guillaume, Lambiotte and Lefebvre, 2008)."""
    _delegate(run, calls.louvain, run.resolution)


@solver("Leiden (igraph)", inline=True)
def igraph_leiden(run: Run, *, iterations: Count = 2) -> None:
    """igraph's implementation of Leiden (Traag, Waltman and van Eck, 2019), on modularity.

    Parameters
    ----------
    iterations
        Passes up the levels, each starting from the last one's result.
    """
    run.iteration, run.stop_reason = iterations, "iterations"
    _delegate(run, calls.leiden, iterations, run.resolution)
