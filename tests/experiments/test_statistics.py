import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

from cdlib_local.experiments import deviation, friedman, posthoc, summarize, wilcoxon

# Mean NMI in Table 1 of Osaba et al. (2018).
OSABA = {
    "WCA": "0.526 0.876 1.000 0.807 1.000 1.000 0.960 0.998 1.000 0.694 1.000 0.972 "
    "1.000 0.979 0.955 0.990 0.987 1.000 1.000 0.986 0.971 0.966 0.984 0.985",
    "ESA": "0.515 0.860 0.972 0.827 0.997 0.997 0.931 0.971 0.998 0.680 0.996 0.971 "
    "0.989 0.952 0.942 0.971 0.959 1.000 1.000 0.982 0.949 0.951 0.972 0.968",
    "FA": "0.521 0.745 0.900 0.800 0.927 0.914 0.952 0.974 0.821 0.640 0.825 0.893 "
    "0.941 0.955 0.944 0.970 0.828 0.865 0.896 0.892 0.943 0.939 0.972 0.970",
    "PVNS": "0.526 0.876 1.000 0.806 1.000 1.000 0.954 0.998 1.000 0.689 1.000 0.972 "
    "1.000 0.967 0.947 0.982 0.971 1.000 1.000 0.984 0.956 0.958 0.973 0.973",
}


def tidy(columns):
    return (
        pd.DataFrame(columns)
        .reset_index(names="instance")
        .melt("instance", var_name="method", value_name="modularity")
    )


@pytest.fixture
def osaba():
    return tidy({method: [float(x) for x in row.split()] for method, row in OSABA.items()})


def test_friedman_gives_the_published_ranks_and_statistic(osaba):
    test = friedman(osaba)
    assert test.ranks.round(4).to_dict() == dict(WCA=1.3333, ESA=3.1042, FA=3.7292, PVNS=1.8333)
    assert test.uncorrected_statistic == pytest.approx(53.0125)
    assert test.statistic == pytest.approx(57.57, abs=0.005)
    assert friedman(osaba, best="min").ranks["WCA"] == pytest.approx(5 - 4 / 3)


def test_wilcoxon_gives_the_published_statistic(osaba):
    test = wilcoxon(osaba, "WCA", "PVNS")
    assert (test.statistic, test.n_pairs, test.wins, test.ties, test.losses) == (0, 12, 12, 12, 0)
    assert test.z == pytest.approx(-3.0594, abs=5e-5)
    assert test.p_value == pytest.approx(2 / 2**12)
    assert wilcoxon(osaba, "WCA", "PVNS", best="min").losses == 12


@given(st.lists(st.tuples(*[st.integers(0, 5)] * 3), min_size=2, max_size=5))
def test_tests_agree_with_scipy_despite_rounding_noise(rows):
    exact = np.array(rows, float)
    a, b, _ = exact.T
    assume((a != b).sum() > 1)
    runs = tidy((exact + 1) * 0.1 * [1, 1 + 2e-16, 1 - 2e-16])
    ours, theirs = friedman(runs), stats.friedmanchisquare(*exact.T)
    assert (ours.statistic, ours.p_value) == pytest.approx(tuple(theirs), abs=1e-6)
    ours, theirs = wilcoxon(runs, 0, 1), stats.wilcoxon((a - b)[a != b])
    assert (ours.statistic, ours.p_value) == pytest.approx(tuple(theirs))


@pytest.mark.parametrize("instances", [20, 60])
def test_posthoc_agrees_with_scipy_and_statsmodels(instances):
    from statsmodels.stats.multitest import multipletests

    scores = np.random.default_rng(0).random((instances, 4)) + [0, 0.1, 0.3, 0.6]
    pairs = np.triu_indices(4, 1)
    plain = [stats.wilcoxon(scores[:, a], scores[:, b]).pvalue for a, b in np.transpose(pairs)]
    ours = posthoc(tidy(scores)).to_numpy()
    np.testing.assert_allclose(ours[pairs], multipletests(plain, method="holm")[1])
    assert (ours == ours.T).all() and (ours.diagonal() == 1).all()


def test_summary_averages_seeds_first_and_credits_ties():
    runs = pd.concat([tidy({"b": [0.5, 0.3], "a": [0.5, 0.1]}), tidy({"b": [0.5, 0.5]})])
    table = summarize(runs)
    assert table.index.tolist() == ["b", "a"]
    assert table.loc["b"].tolist() == pytest.approx([0.45, 0.005**0.5, 0, 2, 2, 0])
    assert table.loc["a"].tolist() == pytest.approx([0.3, 0.08**0.5, 37.5, 1, 2, 0])
    assert deviation(runs, best="min")["b"].tolist() == pytest.approx([0, 300])


def test_deviation_from_a_best_of_zero_or_below():
    gaps = deviation(tidy({"a": [0.0, 0.0, -1.0], "b": [0.0, -0.1, -1.5]}))
    assert gaps.to_dict("list") == {"a": [0, 0, 0], "b": [0, np.inf, 50]}


def test_methods_that_always_tie_do_not_differ():
    runs = tidy({"a": [0.3, 0.0], "b": [0.1 + 0.2, 0.0]})
    assert (friedman(runs).statistic, friedman(runs).p_value) == (0, 1)
    assert (wilcoxon(runs, "a", "b").p_value, wilcoxon(runs, "a", "b").ties) == (1, 2)
    assert (posthoc(runs) == 1).all(axis=None)
    assert summarize(runs)["n_best"].tolist() == [2, 2]


def test_missing_results_are_reported():
    runs = tidy({"a": [1, 1, 1], "b": [2, 2, None], "peer": [np.nan] * 3})
    test = friedman(runs)
    assert (test.n_instances, test.dropped, test.absent) == (2, (2,), ("peer",))
    assert friedman(runs, missing="worst").ranks.tolist() == pytest.approx([5 / 3, 4 / 3])
    assert wilcoxon(runs, "a", "b").dropped == (2,)
    assert posthoc(runs, missing="worst").index.tolist() == ["a", "b"]
    assert summarize(runs)["n_instances"].tolist() == [2, 2, 0]
    assert summarize(runs)["n_missing"].tolist() == [0, 1, 3]
    assert summarize(runs, missing="keep")["n_best"].tolist() == [1, 2, 0]


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda runs: friedman(runs, "nmi"), "no column 'nmi'"),
        (lambda runs: friedman(runs, "method"), "must hold numbers"),
        (lambda runs: friedman(runs, best="high"), "'max' or 'min'"),
        (lambda runs: friedman(runs[runs.method == "FA"]), "two methods"),
        (lambda runs: friedman(runs[:0]), "no runs"),
        (lambda runs: wilcoxon(runs, "WCA", "wca"), "no 'wca'"),
        (lambda runs: summarize(runs.assign(method=None)), "have no 'method'"),
        (lambda runs: summarize(runs.assign(modularity=np.inf)), "infinite"),
    ],
)
def test_bad_input_is_named(osaba, call, message):
    with pytest.raises(ValueError, match=message):
        call(osaba)
