"""The list of solvers, and the two functions that run one by name."""

from difflib import get_close_matches
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..results.front import Front
    from ..results.partition import Partition
    from ._run import Progress
    from ._spec import SolverSpec

# A solver's name, and the module that defines it under that name.
SOLVERS = {
    "memetic": ".general.memetic.search",
    "auto": ".general.auto.search",
    "leiden": ".general.louvain_family",
    "louvain": ".general.louvain_family",
    "prune_louvain": ".general.louvain_family",
    "flmig": ".papers.flmig.flmig",
    "msig": ".papers.msig.msig",
    "grasp": ".papers.grasp.grasp",
    "ig": ".papers.flmig.ig",
    "icg": ".papers.flmig.icg",
    "cc_ga": ".papers.flmig.cc_ga",
    "dbat_m": ".papers.flmig.dbat_m",
    "aco": ".papers.msig.aco",
    "wca": ".papers.nature.wca",
    "firefly": ".papers.nature.firefly",
    "esa": ".papers.nature.esa",
    "pvns": ".papers.nature.pvns",
    "edge_betweenness": ".classical.methods",
    "fast_greedy": ".classical.methods",
    "label_propagation": ".classical.methods",
    "leading_eigenvector": ".classical.methods",
    "infomap": ".classical.methods",
    "walktrap": ".classical.methods",
    "spinglass": ".classical.methods",
    "igraph_louvain": ".classical.methods",
    "igraph_leiden": ".classical.methods",
    "mobvns": ".papers.mobvns.mobvns",
    "lmoea": ".papers.mobvns.lmoea",
}


def solver_spec(name: str) -> "SolverSpec":
    """A solver's title, options and abilities."""
    return _solver(name).spec


def _solver(name: str) -> Any:
    if not isinstance(name, str) or name not in SOLVERS:
        close = get_close_matches(str(name).lower(), SOLVERS, 1)
        hint = f" Did you mean {close[0]!r}?" if close else ""
        raise ValueError(f"Unknown method {name!r}.{hint} The methods: {', '.join(SOLVERS)}.")
    return getattr(import_module(SOLVERS[name], __package__), name)


def detect(
    graph: Any,
    method: str = "memetic",
    *,
    seed: int | None = 0,
    resolution: float = 1.0,
    time_limit: float | None = None,
    threads: int | None = None,
    initial: Any = None,
    progress: "Progress | None" = None,
    **options: Any,
) -> "Partition":
    """Find communities.

    Parameters
    ----------
    graph
        Whatever `as_graph` takes. Its weights and direction count.
    method
        The name of a function in `cdlib_local.solvers`, which documents its `options`. The default
        finds the highest modularity; "auto" finds the communities with the most evidence. Both, and
        "leiden", take `n_communities`, `max_size`, `min_size` and `fixed`.
    seed
        The same seed gives the same result, unless a time limit ends the run. None draws one.
    resolution
        Above 1 favours smaller communities, below 1 larger ones.
    time_limit
        Seconds after which the best partition so far is returned.
    threads
        The most threads to use; None means all cores. The result does not depend on it.
    initial
        A partition to start from. The result is never worse.
    progress
        Called with the seconds so far and the best Q (NaN before there is one), about ten times
        a second and once at the end. Returning True ends the run with its best so far.

    Examples
    --------
    >>> triangles = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)]
    >>> detect(triangles).communities
    [[0, 1, 2], [3, 4, 5]]
    """
    solve = _solver(method)
    if solve.spec.front:
        raise ValueError(f"{method} returns a front of partitions; use pareto(graph, {method!r}).")
    return solve(
        graph,
        seed=seed,
        resolution=resolution,
        time_limit=time_limit,
        threads=threads,
        initial=initial,
        progress=progress,
        **options,
    )


def pareto(
    graph: Any,
    method: str = "mobvns",
    *,
    seed: int | None = 0,
    time_limit: float | None = None,
    **options: Any,
) -> "Front":
    """Find the partitions that trade negative ratio association against ratio cut.

    `method` is "mobvns" or "lmoea". The other arguments are those of `detect`.
    """
    solve = _solver(method)
    if not solve.spec.front:
        raise ValueError(f"{method} returns one partition; use detect(graph, {method!r}).")
    return solve(graph, seed=seed, time_limit=time_limit, **options)
