"""The two objectives, the archive, the indicators and Front."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from slow_fronts import non_dominated, objectives
from strategies import graphs

import cdlib_local as cd
from cdlib_local.solvers.papers.mobvns.archive import SIZE, dominated_area, new_archive, offer

# The paper's Figure 1 has these counts: (size, inside, cut) = (5, 7, 2), (3, 3, 2), (4, 4, 2).
FIGURE_1 = [tuple(edge) for edge in "AB AC AD BC BE CD DE JK KL JL FG GH HI FI EF DJ IK".split()]


def test_the_papers_worked_example():
    groups = [list("ABCDE"), list("JKL"), list("FGHI")]
    assert cd.metrics.nra(FIGURE_1, groups) == pytest.approx(-3.4)
    assert cd.metrics.ratio_cut(FIGURE_1, groups) == pytest.approx(2 / 5 + 2 / 3 + 2 / 4)


def test_the_papers_poor_partition():
    # (size, inside, cut) = (7, 4, 11), (2, 0, 6), (1, 0, 2), (2, 1, 5)
    graph = [tuple(edge) for edge in "AB BD DF FG CE AJ BJ DJ FI GI EI LH KH AC BC LE GE".split()]
    groups = [list("ABDFGKL"), list("JI"), ["H"], list("CE")]
    assert cd.metrics.nra(graph, groups) == pytest.approx(-1.07, abs=0.005)
    assert cd.metrics.ratio_cut(graph, groups) == pytest.approx(9.07, abs=0.005)


@given(graphs(), st.data())
def test_objectives_match_their_definition(graph, data):
    labels = [data.draw(st.integers(0, 3)) for _ in graph]
    ours = cd.metrics.nra(graph, labels), cd.metrics.ratio_cut(graph, labels)
    assert ours == pytest.approx(objectives(graph, labels))


def archive_of(points, capacity, qualities=None):
    archive, qualities = new_archive(1, capacity, 1e-12, 30.0), qualities or [0] * len(points)
    for number, (x, y) in enumerate(points):
        offer(archive, np.array([number], np.uint32), np.array([x, y, qualities[number]], float))
    size = archive.counts[SIZE]
    numbers = archive.labels[archive.rows[:size], 0]
    held = list(zip(archive.nra[:size], archive.cut[:size], strict=True))
    assert held == [tuple(points[number]) for number in numbers]
    assert archive.modularity[:size].tolist() == [qualities[number] for number in numbers]
    return archive, held


POINTS = st.lists(st.tuples(st.integers(0, 20), st.integers(0, 20)), min_size=1, max_size=60)


@given(POINTS)
def test_a_roomy_archive_holds_exactly_the_non_dominated_points(points):
    assert archive_of(points, 30)[1] == non_dominated(points)


@given(POINTS, st.integers(2, 5))
def test_a_full_archive_keeps_the_ends_and_stays_non_dominated(points, capacity):
    held, exact = archive_of(points, capacity)[1], non_dominated(points)
    assert len(held) <= capacity and held == non_dominated(held)
    assert (held[0], held[-1]) == (exact[0], exact[-1])


@pytest.mark.parametrize("shuffled", [False, True])
def test_thinning_is_even_and_comes_to_rest(shuffled):
    x = np.random.default_rng(0).permutation(1000) if shuffled else np.arange(1000)
    points = [(value, 1000 - value) for value in x]
    gaps = np.diff([point[0] for point in archive_of(points, 21)[1]])
    assert len(gaps) == 20 and gaps.max() < 2.5 * gaps.mean() and gaps.min() > gaps.mean() / 2.5
    few = points[::10]
    assert archive_of(few * 30, 8)[1] == archive_of(few * 31, 8)[1]


@given(POINTS, st.integers(2, 5), st.randoms())
def test_the_best_q_leaves_only_for_a_point_that_dominates_it(points, capacity, random):
    qualities = random.sample(range(len(points)), len(points))
    held, kept, best = [], [], []
    for count, (x, y) in enumerate(points, 1):
        if not any(a <= x and b <= y for a, b in held):
            best = [qualities[count - 1]]
            best += [q for (a, b), q in zip(held, kept, strict=True) if a < x or b < y]
        archive, held = archive_of(points[:count], capacity, qualities)
        kept = archive.modularity[: len(held)]
        assert len(held) <= capacity and kept.max() == max(best)


@given(POINTS)
def test_the_dominated_area_counts_the_dominated_cells(points):
    points = [(-x, y) for x, y in points]
    cells = {(a, b) for x, y in points for a in range(x, 0) for b in range(y, 30)}
    assert dominated_area(archive_of(points, 30)[0]) == len(cells)


def test_indicators_by_hand():
    # Scaled, a is (0, 1), (1/4, 1/4), (1, 0) and b is (1/2, 1/2), (1, 0).
    a, b = [(-4, 8), (-3, 2), (0, 0)], [(-2, 4), (0, 0)]
    scores = cd.metrics.front_indicators({"a": a, "b": b})
    assert scores.loc["a"].tolist() == pytest.approx([0, 9 / 16, 0, 0])
    assert scores.loc["b"].tolist() == pytest.approx([0.5, 0.25, 0.5, (0.5 + 0.125**0.5) / 3])
    assert cd.metrics.reference_front([a, b]).tolist() == [list(point) for point in a]
    assert cd.metrics.front_indicators([b], a).loc[0].tolist() == scores.loc["b"].tolist()


@given(POINTS, POINTS)
def test_reference_and_coverage_match_brute_force(a, b):
    joint = non_dominated(a + b)
    assert list(map(tuple, cd.metrics.reference_front([a, b]))) == joint
    scores = cd.metrics.front_indicators([a, b])
    assert scores.coverage.tolist() == [np.mean([p not in joint for p in f]) for f in (a, b)]
    assert np.isfinite(scores.to_numpy()).all()


def test_indicators_ignore_rounding_and_units():
    a = np.array([(-4, 8), (-3, 2), (-1, 0)], float)
    assert cd.metrics.front_indicators([a, a + 1e-14]).coverage.tolist() == [0, 0]
    for fronts in ([a, a[1:] + 1], [a[:1], a[:1] + 1]):
        scaled = cd.metrics.front_indicators([1e-20 * front for front in fronts])
        assert scaled.to_numpy() == pytest.approx(cd.metrics.front_indicators(fronts).to_numpy())


@pytest.mark.parametrize("bad", [[], [[]], [[(1, 2, 3)]], [[(1, np.nan)]], [["x"]], [(1, 2)]])
def test_indicators_refuse_what_is_no_front(bad):
    with pytest.raises(ValueError, match="[Ff]ront"):
        cd.metrics.front_indicators(bad)


@pytest.fixture
def front():
    labels = [[0, 1, 2, 3], [0, 0, 1, 2], [0, 0, 1, 1], [0, 1, 1, 1], [0, 0, 0, 0]]
    points = [(-10, 10), (-9, 2), (-5, 1.5), (-2, 1), (0, 0)]
    return cd.Front(tuple("abcd"), labels, points, [0, 0.1, 0.2, 0.3, 0], "<b>", seed=3)


def test_picking(front):
    assert front.best().communities == [["a"], ["b", "c", "d"]]
    assert front.best_index("knee") == 1
    assert front.best_index("nmi", {"d": "x", "c": "x", "b": "y", "a": "y"}) == 2
    assert [front.best_index("communities", k) for k in (1, 2, 3, 10**30)] == [4, 3, 1, 0]


@pytest.mark.parametrize(
    "arguments", [("best",), ("nmi",), ("communities",), ("communities", 0), ("knee", 2)]
)
def test_a_bad_pick_says_what_to_give(front, arguments):
    with pytest.raises(ValueError, match="Pick|Give"):
        front.best(*arguments)


def test_a_front_is_a_compact_read_only_sequence(front):
    assert front.labels.dtype == np.uint8 and not front.objectives.flags.writeable
    assert [p.n_communities for p in front] == front.n_communities.tolist() == [4, 3, 2, 2, 1]
    assert front[-1].seed == 3 and front[np.int64(2)].modularity == 0.2
    assert pickle.loads(pickle.dumps(front)).to_frame().equals(front.to_frame())
    assert front.to_frame([0, 0, 1, 1]).nmi[2] == pytest.approx(1)
    assert "<b>" not in front._repr_html_() and "&lt;b&gt;" in front._repr_html_()
    with pytest.raises(IndexError, match="5 points"):
        front[5]


def test_a_front_checks_its_arrays():
    wide = cd.Front(tuple(range(257)), [range(257)], [(0, 0)], [0], "x")
    assert wide[0].labels.tolist() == list(range(257)) and wide.n_communities[0] == 257
    with pytest.raises(ValueError, match="shapes"):
        cd.Front((1, 2), [[0, 0, 0]], [(0, 0)], [0], "x")
    with pytest.raises(ValueError, match="from 0 to 1"):
        cd.Front((1, 2), [[0, -1]], [(0, 0)], [0], "x")


def test_a_study_is_scored_instance_by_instance():
    methods = [cd.experiments.Method("mobvns", iterations=1, starts=2), "lmoea", "leiden"]
    runs = cd.experiments.run_study(["karate", "florentine"], methods, jobs=1, progress=False)
    scored = cd.experiments.score_fronts(runs[runs.method != "leiden"])
    for _, rows in scored.groupby("instance"):
        alone = cd.metrics.front_indicators([result.load() for result in rows.result])
        assert rows[alone.columns].to_numpy() == pytest.approx(alone.to_numpy())
    with pytest.raises(ValueError, match="leiden returns no front"):
        cd.experiments.score_fronts(runs)


def test_with_its_network_a_partition_is_a_front_of_one_point():
    networks = {name: cd.datasets.load(name) for name in ("karate", "florentine")}
    methods = [cd.experiments.Method("mobvns", iterations=1, starts=2), "leiden"]
    runs = cd.experiments.run_study(networks, methods, jobs=1, progress=False)
    scored = cd.experiments.score_fronts(runs, networks)
    graph, truth = networks["karate"].graph, networks["karate"].truth
    front, partition = (result.load() for result in runs.result[:2])
    point = [(cd.metrics.nra(graph, partition), cd.metrics.ratio_cut(graph, partition))]
    alone = cd.metrics.front_indicators([front, point])
    assert scored[alone.columns][:2].to_numpy() == pytest.approx(alone.to_numpy())
    assert scored.objectives[1] == pytest.approx(np.array(point))
    best = [max(cd.metrics.nmi(truth, p) for p in found) for found in (front, [partition])]
    assert scored.best_nmi[:2].tolist() == pytest.approx(best) and scored.best_nmi[2:].isna().all()
