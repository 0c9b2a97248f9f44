"""The style, the plots of a study, and figures and tables as files."""

import io
import re
from itertools import combinations

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import cdlib_local as cd
from cdlib_local.results.partition import Step
from cdlib_local.solvers.registry import SOLVERS
from cdlib_local.viz.methods import METHODS

viz = cd.viz
AWKWARD = ["<b>x</b>", "$a_1$", "50% & more", "=1+1", r"$\broken{$", "_hidden"]
CLASSICAL = (
    "edge_betweenness fast_greedy label_propagation leading_eigenvector infomap walktrap "
    "spinglass louvain"
)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture
def runs():
    rows = [
        ("leiden", "a", 0.1, 1.0),
        ("leiden", "a", 0.1, 3.0),
        ("leiden", "b", 0.2, 8.0),
        ("flmig", "a", 0.1, 6.0),
        ("flmig", "b", 0.2, 4.0),
        ("flmig", "b", 0.2, np.nan),
    ]
    return pd.DataFrame(rows, columns=["method", "instance", "mixing", "seconds"])


def curves(ax):
    return {line.get_label(): line.get_xydata().tolist() for line in ax.lines}


def test_every_solver_has_a_style_of_its_own():
    assert set(SOLVERS) <= set(METHODS)
    assert len({(row[1], row[2]) for row in METHODS.values()}) == len(METHODS)
    assert viz.method_style("Prune Louvain") == viz.method_style("prune_louvain")


@pytest.mark.parametrize(
    "comparison",
    [
        f"msig grasp aco leiden {CLASSICAL}",
        f"mobvns lmoea leiden {CLASSICAL}",
        "flmig ig icg cc_ga dbat_m fast_greedy label_propagation louvain prune_louvain leiden",
        "wca firefly esa pvns leiden memetic flmig",
        "auto memetic leiden flmig grasp infomap label_propagation",
        "memetic leiden louvain flmig igraph_louvain igraph_leiden leidenalg networkit_plm vieclus",
    ],
)
def test_rivals_differ_in_colour_and_in_marker(comparison):
    styles = [viz.method_style(name) for name in comparison.split()]
    assert len({s["color"] for s in styles}) == len({s["marker"] for s in styles}) == len(styles)


def test_variants_are_distinct_and_keep_their_style_across_panels():
    labels = ["flmig", *(f"FLMIG, variant {i}" for i in range(9))]
    data = pd.DataFrame({"method": labels, "x": 1, "y": 1})
    fig, (left, right) = viz.figure("two", cols=2)
    viz.plot_lines(data, "x", "y", ax=left)
    viz.plot_lines(data[5:], "x", "y", ax=right)
    colours = [line.get_color() for line in left.lines]
    assert len(set(colours)) == len(labels)
    assert [line.get_color() for line in right.lines] == colours[5:]
    viz.shared_legend(fig)
    assert [t.get_text() for t in fig.legends[0].texts] == ["FLMIG", *labels[1:]]
    assert left.get_legend() is None


def test_panels_are_lettered_and_spare_ones_removed():
    fig, axes = viz.figure("two", cols=2, panels=["x", "y", "z"])
    assert [ax.get_title("left") for ax in fig.axes] == ["(a) x", "(b) y", "(c) z"]
    assert axes.shape == (3,) and fig.get_figwidth() == 7


def test_plotting_neither_follows_nor_changes_matplotlib_settings(runs):
    with mpl.rc_context({"font.size": 21, "axes.grid": True}):
        ax = viz.plot_spread(runs, "seconds")
        assert mpl.rcParams["font.size"] == 21
    assert not ax.get_xgridlines()[0].get_visible()


def test_lines_show_the_estimate_and_the_band(runs):
    ax = viz.plot_lines(runs, "mixing", "seconds", band="range")
    assert curves(ax) == {"Leiden": [[0.1, 2], [0.2, 8]], "FLMIG": [[0.1, 6], [0.2, 4]]}
    assert set(ax.collections[0].get_paths()[0].vertices[:, 1]) == {1, 3, 8}
    assert curves(viz.plot_lines(runs, "mixing", "seconds", estimate="max"))["Leiden"][0][1] == 3


def test_bars_and_cells_hold_the_means(runs):
    assert [b.get_height() for b in viz.plot_bars(runs, "instance", "seconds").patches] == [
        2,
        8,
        6,
        4,
    ]
    ax = viz.plot_heatmap(runs, "instance", "method", "seconds", digits=0)
    assert {t.get_position(): t.get_text() for t in ax.texts} == {
        (0, 0): "2",
        (1, 0): "8",
        (0, 1): "6",
        (1, 1): "4",
    }
    ax = viz.plot_bars_and_line(runs, "instance", "mixing", "seconds")
    assert ax.figure.axes[1].lines[0].get_ydata() == pytest.approx([10 / 3, 6])


def test_convergence_averages_runs_and_keeps_a_finished_one():
    short = (Step(1, 0.25, 1), Step(2, 0.5, 2))
    long = (Step(0.5, 0.25, 1), Step(4, 1.0, 9))
    study = pd.DataFrame({"method": "flmig", "history": [short, long, None]})
    assert curves(viz.plot_convergence(study)) == {"FLMIG": [[1, 0.25], [2, 0.375], [4, 0.75]]}
    result = cd.Partition((0,), np.zeros(1, int), 1.0, "ig", history=long)
    assert curves(viz.plot_convergence(result, x="iteration")) == {"IG": [[1, 0.25], [9, 1]]}


def test_performance_profile_counts_a_failure_as_never_solved(runs):
    failed = pd.DataFrame({"method": ["leiden", "flmig"], "instance": "c", "seconds": [1, np.nan]})
    drawn = curves(viz.plot_performance_profile(pd.concat([runs, failed]), "seconds"))
    assert drawn["Leiden"][:2] == [[1, 2 / 3], [2, 1]]
    assert drawn["FLMIG"][:2] == [[1, 1 / 3], [3, 2 / 3]] and drawn["FLMIG"][-1][1] == 2 / 3


def test_fronts_are_sorted_and_the_mark_follows_the_given_order():
    ax = viz.plot_fronts({"mobvns": [[-1, 0], [-3, 5]]}, mark=0)
    assert [line.get_xydata().tolist() for line in ax.lines] == [[[-3, 5], [-1, 0]], [[-1, 0]]]


def bars_of(ax):
    return sorted(list(bar.get_xdata()) for bar in ax.lines if bar.get_linewidth() == 1.4)


def test_critical_difference_joins_only_what_is_not_separated():
    names = ["flmig", "$a_1$", "ig"]
    p = pd.DataFrame([[1, 0.5, 0.01], [0.5, 1, 0.01], [0.01, 0.01, 1]], names, names)
    ax = viz.plot_critical_difference(pd.Series([1.2, 1.8, 3.0], names), p)
    assert bars_of(ax) == [[1.2, 1.8]]


@pytest.mark.parametrize("seed", range(5))
def test_critical_difference_has_a_bar_for_each_largest_set_of_the_alike(seed):
    rng, names = np.random.default_rng(seed), list("abcdef")
    ranks, p = pd.Series(rng.uniform(1, 6, 6), names), np.triu(rng.uniform(0, 0.15, (6, 6)), 1)
    p = pd.DataFrame(p + p.T + np.eye(6), names, names)
    subsets = (list(some) for size in range(2, 7) for some in combinations(names, size))
    alike = [set(some) for some in subsets if (p.loc[some, some] >= 0.05).all(axis=None)]
    largest = [sorted(ranks[list(one)]) for one in alike if not any(one < other for other in alike)]
    assert bars_of(viz.plot_critical_difference(ranks, p)) == sorted(largest)


def test_mistakes_are_named(runs):
    with pytest.raises(ValueError, match="no column 'nmi' among"):
        viz.plot_lines(runs, "mixing", "nmi")
    with pytest.raises(ValueError, match="by=None"):
        viz.plot_spread(runs.drop(columns="method"), "seconds")
    with pytest.raises(ValueError, match="band is one of"):
        viz.plot_lines(runs, "mixing", "seconds", band="wide")


def test_a_study_in_which_every_run_failed_gives_empty_plots(runs):
    runs = runs.assign(seconds=np.nan, history=None)
    axes = [
        viz.plot_lines(runs, "mixing", "seconds", log="xy"),
        viz.plot_spread(runs, "seconds"),
        viz.plot_bars(runs, "instance", "seconds"),
        viz.plot_heatmap(runs, "instance", "method", "seconds"),
        viz.plot_convergence(runs),
        viz.plot_performance_profile(runs, "seconds"),
    ]
    assert all(ax.texts[0].get_text() == "no data" for ax in axes)


def test_names_stay_text_in_plots():
    data = pd.DataFrame({"method": AWKWARD, "instance": AWKWARD, "$y$": 1.0})
    fig, (bars, cells) = viz.figure("two", cols=2, panels=AWKWARD[1:3])
    viz.plot_bars(data, "instance", "$y$", ax=bars)
    viz.plot_heatmap(data, "instance", "method", "$y$", ax=cells)
    svg = io.StringIO()
    with mpl.rc_context({"svg.fonttype": "none"}):
        fig.savefig(svg, format="svg")
    for name in ("$a_1$", r"$\broken{$", "&lt;b&gt;x&lt;/b&gt;", "_hidden"):
        assert svg.getvalue().count(f"{name}</text>") >= 4


def test_figures_are_repeatable_and_embed_their_fonts(runs, tmp_path):
    first, second = (
        viz.save_figure(viz.plot_spread(runs, "seconds"), tmp_path / name / "beta_0.5")
        for name in "ab"
    )
    assert [path.name for path in first] == ["beta_0.5.pdf", "beta_0.5.png"]
    assert [path.read_bytes() for path in first] == [path.read_bytes() for path in second]
    pdf = first[0].read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf and b"CreationDate" not in pdf
    assert plt.imread(first[1]).shape[1] == 3.4 * 300


def test_latex_table():
    table = pd.DataFrame(
        {"β": [-0.5, np.nan], "n": [3, 4], "p": [2e-9, 0.5]},
        index=pd.Index(["50% & more", "[$a_1$]"], name="#"),
    )
    assert viz.latex_table(table, digits={"β": 1}, bold=table[["n"]] > 3).splitlines() == [
        r"\begin{tabular}{lrrr}",
        r"\toprule",
        r"\# & $\beta$ & n & p \\",
        r"\midrule",
        r"50\% \& more & $-$0.5 & 3 & 2.0e-09 \\",
        r"{[}\$a\_1\$] & -- & \textbf{4} & 0.5000 \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]


def test_latex_headings_span_their_groups(runs):
    table = runs.groupby("method")[["seconds"]].agg(["min", "max"])
    assert re.search(r"multicolumn\{2\}\{c\}\{seconds\}.*\n.*\{2-3\}", viz.latex_table(table))


def test_a_wide_latex_table_continues_below_and_loses_nothing():
    table = pd.DataFrame(np.arange(1000, 1040).reshape(2, 20), ["first", "second"])
    assert viz.latex_table(table).count(r"\toprule") == 1
    text = viz.latex_table(table, width=3.4)
    assert text.count(r"\toprule") == text.count("second") > 2
    assert sorted(map(int, re.findall(r"\b10\d\d\b", text))) == list(range(1000, 1040))


def test_long_text_in_a_latex_table_wraps():
    table = pd.DataFrame({"Why": ["many words " * 30], "Q": [0.5]})
    text = viz.latex_table(table, width=3.4)
    assert text.count(r"\toprule") == 1
    assert 100 < int(re.search(r"parbox\[t\]\{(\d+)pt", text)[1]) < 3.4 * 72


def test_csv_keeps_digits_and_defuses_formulas(tmp_path):
    table = pd.DataFrame({"=name": ["=1+1", "-0.5", "-1+1"], "q": [-1 / 3, 0.1, 1]})
    csv, tex = viz.save_table(table, tmp_path / "t")
    assert pd.read_csv(csv).to_dict("list") == {
        "'=name": ["'=1+1", "-0.5", "'-1+1"],
        "q": pytest.approx([-1 / 3, 0.1, 1], rel=1e-14),
    }
    assert tex.read_text(encoding="utf-8") == viz.latex_table(table)


def test_no_front_hides_another():
    dense = [(-x, x) for x in range(200)]
    ax = cd.viz.plot_fronts({"first": dense, "second": dense, "point": dense[:1]})
    first, second, point = ax.lines
    assert point.get_zorder() > first.get_zorder() > second.get_zorder()
    assert first.get_markevery() > 10
