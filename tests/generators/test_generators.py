"""The GN and LFR generators, over the range of the FLMIG paper's Table 2."""

import contextlib
import subprocess
import sys
from collections import Counter
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

import cdlib_local as cd
from cdlib_local.generators._sequences import draw_degrees, draw_sizes
from cdlib_local.generators._wiring import wire

lfr, girvan_newman = cd.generators.lfr, cd.generators.girvan_newman
lfr_a = partial(lfr, 1000, max_degree=100, min_community=20, max_community=100)
MIXINGS = [round(0.2 + 0.05 * step, 2) for step in range(13)]


def check(data, mixing, mean_degree, max_degree, smallest, largest):
    """Measure the network with networkx, and hold it to what was asked and what it reports."""
    graph = nx.empty_graph(data.graph.n_nodes, nx.MultiGraph)
    graph.add_edges_from(zip(data.graph.sources.tolist(), data.graph.targets.tolist(), strict=True))
    assert nx.number_of_selfloops(graph) == 0
    assert nx.Graph(graph).number_of_edges() == graph.number_of_edges()
    assert not data.graph.weighted and not data.graph.directed
    degrees = [degree for _, degree in graph.degree]
    realised = np.mean([data.truth[u] != data.truth[v] for u, v in graph.edges()])
    assert realised == pytest.approx(mixing, abs=0.035)
    assert np.mean(degrees) == pytest.approx(mean_degree, rel=0.07)
    assert data.info["realised_mixing"] == pytest.approx(realised)
    assert data.info["realised_mean_degree"] == pytest.approx(np.mean(degrees))
    assert max(degrees) <= max_degree
    assert smallest <= np.bincount(data.truth).min() <= np.bincount(data.truth).max() <= largest


@pytest.mark.parametrize("mixing", [0, 0.1, 0.2, 0.3, 0.4, 0.45, 0.5, 15 / 16])
def test_girvan_newman(mixing):
    for seed in range(3):
        check(girvan_newman(mixing, seed=seed), mixing, 16, 16, 32, 32)


@pytest.mark.parametrize(("seed", "mixing"), list(enumerate(MIXINGS)))
def test_lfr_a_and_b(seed, mixing):
    check(lfr_a(mixing, seed=seed), mixing, 15, 100, 20, 100)
    check(lfr(1000, mixing, seed=seed), mixing, 15, 50, 10, 50)


@pytest.mark.parametrize("mixing", [0.2, 0.8])
def test_lfr_b_at_ten_thousand_nodes(mixing):
    check(lfr(10_000, mixing), mixing, 15, 50, 10, 50)


@pytest.mark.parametrize("generate", [girvan_newman, lfr_a])
def test_a_seed_repeats(generate):
    drawn = generate(0.3, seed=None)
    assert generate(0.3, seed=drawn.info["seed"]).graph._digest == drawn.graph._digest
    assert generate(0.3, seed=1).graph._digest != generate(0.3, seed=2).graph._digest


def one_community(degrees, seed=0):
    degrees = np.array(degrees)
    edges, _ = wire(np.random.default_rng(seed), degrees, degrees, np.array([len(degrees)]))
    return edges


@given(st.lists(st.integers(0, 7), min_size=8, max_size=12))
def test_a_community_gets_its_degrees_whenever_a_simple_graph_has_them(degrees):
    edges = one_community(degrees)
    got = np.bincount(edges.ravel(), minlength=len(degrees))
    assert len({frozenset(edge) for edge in edges.tolist() if edge[0] != edge[1]}) == len(edges)
    assert (got <= degrees).all() and (got == degrees).all() == nx.is_graphical(degrees)


def test_all_graphs_with_the_same_degrees_are_equally_likely():
    """Six nodes of degree 2 form one of 60 hexagons, or one of 10 pairs of triangles."""
    drawn = (one_community([2] * 6, seed).tolist() for seed in range(2100))
    counts = Counter(frozenset(map(frozenset, edges)) for edges in drawn)
    assert len(counts) == 70 and chisquare(list(counts.values())).pvalue > 0.001


@pytest.mark.parametrize("mixing", [0.1, 0.5])
def test_our_networks_are_like_those_of_networkit(mixing):
    pytest.importorskip("networkit")

    def shape(wiring):
        graphs = [cd.io.to_igraph(lfr(2000, mixing, seed=s, wiring=wiring)) for s in range(4)]
        return np.mean([(g.transitivity_undirected(), g.average_path_length()) for g in graphs], 0)

    assert shape("own") == pytest.approx(shape("networkit"), rel=0.04)


def test_only_its_own_wiring_needs_networkit():
    script = (
        "import sys; sys.modules['networkit'] = None; import cdlib_local as cd;"
        "print(cd.generators.lfr().graph.n_nodes); cd.generators.lfr(wiring='networkit')"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == "1000" and "pip install networkit" in done.stderr


@pytest.mark.parametrize("generate", [girvan_newman, lfr_a])
def test_a_seed_repeats_whatever_networkit_did_before(generate):
    networkit = pytest.importorskip("networkit")
    generate = partial(generate, wiring="networkit")

    def content(seed):
        data = generate(0.3, seed=seed)
        return data.graph._digest, data.truth.tolist()

    drawn = generate(0.3, seed=None)
    threads = networkit.getMaxNumberOfThreads()
    networkit.setNumberOfThreads(3)
    networkit.setSeed(5, True)
    try:
        assert content(drawn.info["seed"]) == (drawn.graph._digest, drawn.truth.tolist())
        assert content(1) != content(2)
        assert networkit.getMaxNumberOfThreads() == 3
    finally:
        networkit.setNumberOfThreads(threads)


def test_degrees_and_sizes_follow_their_power_laws():
    rng = np.random.default_rng(0)
    degrees = np.bincount(draw_degrees(rng, 100_000, 15, 50, 2))
    assert degrees[10] / degrees[40] == pytest.approx(16, rel=0.02)
    assert degrees @ np.arange(len(degrees)) == pytest.approx(1_500_000, rel=1e-4)
    sizes = np.bincount(draw_sizes(rng, 1_000_000, 10, 50, 1))
    assert sizes[12] / sizes[48] == pytest.approx(4, rel=0.2)


@given(st.integers(20, 120), st.floats(0, 1), st.integers(2, 12), st.integers(2, 30), st.data())
def test_any_request_is_met_or_refused(n, mixing, mean, smallest, data):
    max_degree, largest = data.draw(st.integers(mean, 19)), data.draw(st.integers(smallest, 60))
    sizes = {"min_community": smallest, "max_community": largest}
    with contextlib.suppress(ValueError):
        made = lfr(n, mixing, mean_degree=mean, max_degree=max_degree, **sizes)
        check(made, mixing, mean, max_degree, smallest, largest)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ({"n": 10.5}, "n must be a whole number"),
        ({"n": 40}, "max_degree must be a whole number from 1 to 39"),
        ({"mixing": float("nan")}, "mixing must be a number from 0 to 1"),
        ({"mixing": "0.3"}, "mixing must be"),
        ({"mixing": 1}, "Lower mixing"),
        ({"mean_degree": 60}, "mean_degree=60 exceeds max_degree"),
        ({"mean_degree": 2}, "Raise mean_degree"),
        ({"max_degree": 200}, "Raise max_community above 140"),
        ({"min_community": 60}, "max_community must be"),
        ({"min_community": 300, "max_community": 310}, "cannot add up to n=1000"),
        ({"min_community": 600, "max_community": 1000}, "Lower min_community"),
        ({"mean_degree": 45, "mixing": 0.05}, "10 attempts.*Raise max_community"),
        ({"degree_exponent": -2}, "degree_exponent must be"),
        ({"seed": -1}, "seed must be"),
        ({"wiring": "fast"}, 'wiring must be "own" or "networkit"'),
        ({"seed": True}, "seed must be"),
    ],
)
def test_impossible_arguments_are_named(arguments, advice):
    with pytest.raises(ValueError, match=advice):
        lfr(**arguments)


def test_networkit_leaves_the_plot_style_alone():
    pytest.importorskip("networkit")
    script = (
        "import warnings, matplotlib as mpl, matplotlib.pyplot, cdlib_local as cd; mpl.use('agg');"
        "warnings.simplefilter('error', UserWarning);"
        "mpl.rcParams['font.size'] = 7; before = dict(mpl.rcParams);"
        "cd.generators.girvan_newman(wiring='networkit'); assert dict(mpl.rcParams) == before"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
