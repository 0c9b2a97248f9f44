"""The LFR and Girvan-Newman benchmarks."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from ..datasets.dataset import Dataset
from ..graph.build import build_graph
from ..graph.labels import renumber
from . import _networkit, _wiring
from ._checks import checked_seed, number, whole
from ._sequences import can_seat, draw_degrees, draw_sizes, inner_degrees, lowest_mean_degree

_MIXING_TOLERANCE = 0.035
_DEGREE_TOLERANCE = 0.07
_ATTEMPTS = 10
_SIZE_DRAWS = 50
_WIRINGS = {"own": _wiring.wire, "networkit": _networkit.wire}

Wiring = Literal["own", "networkit"]


def lfr(
    n: int = 1000,
    mixing: float = 0.3,
    *,
    mean_degree: float = 15,
    max_degree: int = 50,
    min_community: int = 10,
    max_community: int = 50,
    degree_exponent: float = 2,
    size_exponent: float = 1,
    seed: int | None = 0,
    wiring: Wiring = "own",
) -> Dataset:
    """A benchmark network of Lancichinetti, Fortunato and Radicchi (2008).

    The graph is simple and undirected, on the nodes 0..n-1. Its mixing lies within 0.035, and
    its mean degree within 7 %, of what was asked; if ten attempts fail at that, an error says
    what to change. The defaults are the FLMIG paper's LFR(B).

    The degrees come one from each of n equal strata of their distribution, and each node's inner
    degree is rounded so that the total is right. Each community is built by the method of Havel
    and Hakimi, and shuffled by exchanging the ends of edges. The other edges are paired at random.

    Parameters
    ----------
    n
        The number of nodes.
    mixing
        The share of each node's edges that leave its community. One edge always stays inside.
    mean_degree, max_degree, degree_exponent
        Degree k has a probability proportional to k ** -degree_exponent. The lowest degree
        follows from the mean.
    min_community, max_community, size_exponent
        The same for the sizes of communities. The largest must exceed
        (1 − `mixing`) × `max_degree`.
    seed
        The same seed gives the same network. None draws one, and records it in `info`.
    wiring
        "networkit" lets NetworKit lay the edges, which gives the networks of release 0.1. It
        needs that package, and reseeds its random numbers. Another release of NetworKit, or
        another operating system, may then give another network.

    Returns
    -------
    Dataset
        `truth` holds the planted communities. `info` holds the arguments, with
        `realised_mixing` (the share of edges between communities) and `realised_mean_degree`.

    Examples
    --------
    >>> data = lfr(500, 0.2)
    >>> round(data.info["realised_mixing"], 1)
    0.2
    """
    n = whole("n", n, 2, 2**31)
    mixing = number("mixing", mixing, 0, 1)
    max_degree = whole("max_degree", max_degree, 1, n - 1)
    mean_degree = number("mean_degree", mean_degree, 1)
    min_community = whole("min_community", min_community, 2, n)
    max_community = whole("max_community", max_community, min_community, n)
    degree_exponent = number("degree_exponent", degree_exponent, 0, 10)
    size_exponent = number("size_exponent", size_exponent, 0, 10)
    seed = checked_seed(seed)
    if wiring not in tuple(_WIRINGS):
        raise ValueError(f'wiring must be "own" or "networkit", not {wiring!r}.')
    _check_degrees(mixing, mean_degree, max_degree, degree_exponent, max_community)
    _check_sizes(n, mixing, max_degree, min_community, max_community)

    for attempt in range(_ATTEMPTS):
        rng = np.random.default_rng([seed, attempt])
        degrees = draw_degrees(rng, n, mean_degree, max_degree, degree_exponent)
        inner = inner_degrees(rng, degrees, mixing)
        if (highest := 1 - inner.sum() / degrees.sum()) < mixing - _MIXING_TOLERANCE:
            raise ValueError(
                f"Every node keeps an edge inside its community, so mixing={mixing:g} would come "
                f"out as {highest:.2f}. Lower mixing or raise mean_degree."
            )
        problem = "the nodes of high degree found no community large enough"
        advice = "Raise max_community or min_community, or lower max_degree"
        draws = (
            draw_sizes(rng, n, min_community, max_community, size_exponent)
            for _ in range(_SIZE_DRAWS)
        )
        sizes = next((sizes for sizes in draws if can_seat(inner, sizes)), None)
        if sizes is None or (wired := _WIRINGS[wiring](rng, degrees, inner, sizes)) is None:
            continue
        ends, truth = wired[0], renumber(wired[1])
        if np.bincount(truth).max() > max_community:  # NetworKit merged some to seat the nodes
            continue
        graph = build_graph(range(n), ends[:, 0], ends[:, 1])
        crossing = float((truth[graph.sources] != truth[graph.targets]).sum())
        realised_mixing, realised_degree = crossing / (graph.n_edges or 1), 2 * graph.n_edges / n
        if (
            abs(realised_mixing - mixing) <= _MIXING_TOLERANCE
            and abs(realised_degree / mean_degree - 1) <= _DEGREE_TOLERANCE
        ):
            info = {
                "n": n,
                "mixing": mixing,
                "mean_degree": mean_degree,
                "max_degree": max_degree,
                "min_community": min_community,
                "max_community": max_community,
                "degree_exponent": degree_exponent,
                "size_exponent": size_exponent,
                "seed": seed,
                "wiring": wiring,
                "realised_mixing": realised_mixing,
                "realised_mean_degree": realised_degree,
            }
            citation = "Lancichinetti, Fortunato and Radicchi, Physical Review E 78, 046110 (2008)"
            return Dataset(
                f"lfr(n={n}, mixing={mixing:g}, seed={seed})", graph, truth, citation, info
            )
        problem = f"mixing came out as {realised_mixing:.3f}, mean degree as {realised_degree:.1f}"
        advice = "Raise n, or lower max_degree or max_community"
    raise ValueError(f"No LFR network in {_ATTEMPTS} attempts: {problem}. {advice}.")


def girvan_newman(mixing: float = 0.3, *, seed: int | None = 0, wiring: Wiring = "own") -> Dataset:
    """The benchmark of Girvan and Newman (2002): four communities of 32 nodes, of degree 16.

    This is the usual form with fixed degrees, a special case of `lfr`: each node sends the share
    `mixing` (at most 15/16) of its edges outside. In the original, edges are independent and
    degrees vary, which makes high mixing harder. `seed`, `wiring` and the result
    are those of `lfr`.
    """
    mixing = number("mixing", mixing, 0, 15 / 16)
    data = lfr(
        128,
        mixing,
        mean_degree=16,
        max_degree=16,
        min_community=32,
        max_community=32,
        seed=seed,
        wiring=wiring,
    )
    name = f"girvan_newman(mixing={mixing:g}, seed={data.info['seed']})"
    return replace(data, name=name, citation="Girvan and Newman, PNAS 99, 7821 (2002)")


def _check_degrees(
    mixing: float, mean: float, max_degree: int, exponent: float, max_community: int
) -> None:
    if mean > max_degree:
        raise ValueError(
            f"mean_degree={mean:g} exceeds max_degree={max_degree}. Lower the first or raise the "
            "second."
        )
    if mean < (lowest := lowest_mean_degree(max_degree, exponent)):
        raise ValueError(
            f"Degrees from 1 to {max_degree} with exponent {exponent:g} have a mean of "
            f"{lowest:.2f}. Raise mean_degree or degree_exponent, or lower max_degree."
        )
    if (inside := math.floor((1 - mixing) * max_degree + 1e-9)) >= max_community:
        raise ValueError(
            f"A node of degree {max_degree} has {inside} neighbours in its community at "
            f"mixing={mixing:g}. Raise max_community above {inside}, or lower max_degree."
        )


def _check_sizes(n: int, mixing: float, max_degree: int, low: int, high: int) -> None:
    if -(-n // high) > n // low:
        raise ValueError(
            f"Communities of {low} to {high} nodes cannot add up to n={n}. Lower min_community or "
            "raise max_community."
        )
    if mixing > 0 and (2 * low > n or mixing * max_degree > n - low):
        raise ValueError(
            f"Communities of at least {low} of the {n} nodes leave too few outside for "
            f"mixing={mixing:g}. Lower min_community or raise n."
        )
