import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import spearmanr, wilcoxon

import cdlib_local as cd
from cdlib_local.experiments import Report, beside, duels, friedman
from cdlib_local.experiments.reporting import rules
from cdlib_local.experiments.reporting.scoreboard import Scoreboard

PUBLISHED = pd.Series({"a": 0.5, "b": 0.7, "c": 0.9})
TABLE = pd.DataFrame({"x": PUBLISHED, "y": PUBLISHED / 2})
ALWAYS = rules.holds(True, "always")
RUNS = pd.DataFrame(
    {"instance": graph, "method": method, "modularity": (graph + 1) / (10 * place)}
    for graph in range(8)
    for place, method in enumerate(["first", "second", "third"], 1)
)


@pytest.mark.parametrize(
    ("rule", "published", "ours", "verdict"),
    [
        (rules.within(0.1), 0.7, 0.8, "reproduced"),
        (rules.within(0.1), 0.7, 0.59, "differs"),
        (rules.within(0.1, relative=True), 200, 219, "reproduced"),
        (rules.within(0), PUBLISHED, PUBLISHED[::-1], "reproduced"),
        (rules.within(0), PUBLISHED, PUBLISHED[:1], "reproduced"),
        (rules.within(1), PUBLISHED, pd.Series({"z": 0.5}), "not run"),
        (rules.within(1), PUBLISHED, PUBLISHED * np.nan, "not run"),
        (rules.within(1), 0.5, None, "not run"),
        (rules.within(1), 0.5, pd.Series(dtype=float), "not run"),
        (rules.within(0), TABLE, TABLE[["y", "x"]], "reproduced"),
        (rules.within(0.3), TABLE, TABLE * 2, "differs"),
        (rules.at_least(), 0.6, PUBLISHED, "differs"),
        (rules.at_least(share=0.6), 0.6, PUBLISHED, "reproduced"),
        (rules.at_most(0.1), PUBLISHED, 0.6, "reproduced"),
        (rules.same_order(), ["a", "b"], pd.Index(["b", "a"]), "differs"),
        (rules.same_order(), PUBLISHED, PUBLISHED[::-1] * 9, "reproduced"),
        (rules.same_order(), PUBLISHED, PUBLISHED * 0, "differs"),
        (rules.holds(np.False_, "p < 0.05"), "wins", 0.3, "differs"),
        (rules.holds(False, "p < 0.05"), "wins", np.nan, "not run"),
        (rules.possible(0.41979, otherwise=ALWAYS), 0.5, None, "impossible"),
        (rules.possible(0.41979, otherwise=ALWAYS), 0.42, 0.41, "reproduced"),
        (rules.possible(pd.Series({"b": 0.6}), otherwise=ALWAYS), TABLE, TABLE, "impossible"),
        (rules.within(0.1, better="higher"), 0.439, 1.0, "exceeds"),
        (rules.within(0.1, better="lower"), 0.439, 1.0, "differs"),
        (rules.within(0.1, better="higher"), PUBLISHED, PUBLISHED + [0.2, 0, 0], "exceeds"),
        (rules.within(0.1, better="higher"), PUBLISHED, PUBLISHED + [0.2, -0.2, 0], "differs"),
        (rules.between([0.5, 0.9]), "high", PUBLISHED, "reproduced"),
        (rules.between([0.5, 0.8]), "high", PUBLISHED, "differs"),
        (rules.leads("x"), "best", TABLE, "reproduced"),
        (rules.leads("y"), "best", TABLE, "differs"),
        (rules.leads("y", tie=0.5), "best", TABLE, "reproduced"),
        (rules.leads("x", tie=0.5, alone=True), "best", TABLE, "differs"),
        (rules.leads("y", better="lower"), "best", TABLE, "reproduced"),
        (rules.leads("x"), "best", TABLE[["x"]], "not run"),
        (rules.wins(0.05), "wins", duels(RUNS, "first"), "reproduced"),
        (rules.wins(0.05), "wins", duels(RUNS, "second"), "differs"),
        (rules.wins(0.001), "wins", duels(RUNS, "first"), "differs"),
        (rules.ranks_first("first", level=0.01), "first", friedman(RUNS), "reproduced"),
        (rules.ranks_first("second", level=0.01), "first", friedman(RUNS), "differs"),
        (rules.consistent(rules.within(0)), 1, 1, "reproduced"),
        (rules.consistent(rules.within(0)), 1, 2, "paper inconsistent"),
        (rules.not_comparable("unpublished"), 1, 1, "not comparable"),
    ],
)
def test_verdicts(rule, published, ours, verdict):
    assert rule.judge(published, ours)[0] == verdict


@pytest.mark.parametrize("rivals, worst", [("abcd", "d"), ("abc", "c"), ("ab", "b")])
def test_the_worst_duel_is_the_clearest_loss_or_else_the_least_clear_win(rivals, worst):
    tallies = {"wins": [9, 6, 4, 0], "ties": 0, "losses": [0, 3, 5, 9]}
    tests = pd.DataFrame(tallies | {"p_value": [0.004, 0.3, 0.8, 0.004]}, list("abcd"))
    assert (
        rules.wins(0.05).show("wins", tests.loc[list(rivals)])[1].startswith(f"worst case {worst}:")
    )


@given(st.permutations(range(6)))
def test_rank_correlation_agrees_with_scipy(order):
    rho = spearmanr(range(6), order).statistic
    assert rules.rank_correlation(rho - 1e-6).judge(list(range(6)), order)[0] == "reproduced"
    assert rules.rank_correlation(rho + 1e-6).judge(list(range(6)), order)[0] == "differs"


def test_the_grounds_name_the_worst_cell_and_the_missing_ones():
    _, grounds = rules.at_least().judge(PUBLISHED, pd.Series({"a": 0.5, "b": 0.6}))
    assert grounds == "holds in 1 of 2; furthest: b, 0.6 against 0.7; 1 not run"


def test_a_long_table_is_shown_by_its_worst_case():
    published = pd.Series(0.5, list("abcdefgh"))
    ours = published + [0, 0.3, 0, 0, -0.1, 0, 0, 0]
    assert rules.within(0.01).show(published, ours)[1] == "0.8 (b, the furthest of 8)"
    assert rules.within(0.01, better="higher").show(published, ours)[1].startswith("0.4 (e,")


def test_duels_count_as_scipy_does():
    table = duels(RUNS, "second")
    assert table[["wins", "ties", "losses"]].values.tolist() == [[0, 0, 8], [8, 0, 0]]
    assert table.p_value.tolist() == pytest.approx([wilcoxon(range(1, 9)).pvalue] * 2)


def test_a_report_of_version_1_opens_whole(tmp_path):
    fixture = Path(__file__).parents[2] / "fixtures" / "report-v1.json"
    old = json.loads(fixture.read_text(encoding="utf-8"))
    (tmp_path / "flmig").mkdir()
    shutil.copy(fixture, tmp_path / "flmig" / "30_flmig_tuning.json")
    board = Scoreboard(tmp_path, {})
    columns = ["statement", "published", "ours", "rule", "verdict", "grounds"]
    assert old["version"] == 1
    assert board.claims[columns].equals(pd.DataFrame(old["claims"])[columns])
    assert set(board.claims.cause[board.claims.verdict == "differs"]) == {"open"}
    board.write(tmp_path)
    gallery = (tmp_path / "figures" / "README.md").read_text(encoding="utf-8")
    assert all(file in gallery for exhibit in old["exhibits"] for file in exhibit["files"])


def test_values_that_cannot_be_lined_up_are_refused():
    with pytest.raises(TypeError, match="DataFrame"):
        rules.within(1).judge(TABLE, PUBLISHED)
    with pytest.raises(ValueError, match="repeat a label"):
        rules.within(1).judge(PUBLISHED, pd.concat([PUBLISHED] * 2))
    with pytest.raises(ValueError, match="3 values and ours 2"):
        rules.within(1).judge([1, 2, 3], [1, 2])


def test_beside_keeps_rows_and_columns_of_both_sides():
    table = beside(TABLE, pd.DataFrame({"y": {"d": 1.0, "a": 2.0}}))
    assert list(table) == [("x", "published"), ("y", "published"), ("y", "ours")]
    assert list(table.index) == list("abcd") and table.loc["a"].tolist() == [0.5, 0.25, 2]


def test_a_report_reaches_the_scoreboard(tmp_path, capsys):
    report = Report("31_flmig_comparison", "quick", tmp_path, jobs=1)
    assert (report.pick(None, quick=1, paper=2), report.pick(0, quick=1, paper=2)) == (1, 0)
    runs = report.study(["karate"], ["louvain"], seeds=2, progress=False)
    report.figure(cd.viz.plot_spread(runs, "modularity"), "spread", "The spread.")
    report.table(beside(TABLE, TABLE), "table5", "Side by side.", digits=2)
    for ours in (0.1, 0.4):  # the cell is run twice
        report.claim("Fig. 2(a)", "A | <b> $1", 0.4, ours, rules.within(0.01), headline=True)
    report.claim("Table 6", "On real data.", 0.4, 0.4, rules.within(0.01), ran=False)
    report.finish()
    assert "1 reproduced, 1 not run" in capsys.readouterr().out

    items = dict.fromkeys(["Table 1", "Figure 2", "Table 6"], "Its subject.")
    papers = {"flmig": {"title": "FLMIG", "items": items}}
    board = Scoreboard(tmp_path / "figures", papers)
    assert board.claims.verdict.tolist() == ["not run", "reproduced", "not run"]
    assert board.unclaimed == [("flmig", "Table 1")]
    board.write(tmp_path)
    results, headlines, gallery = (
        (tmp_path / page).read_text(encoding="utf-8")
        for page in ("docs/results.md", "docs/headlines.md", "figures/README.md")
    )
    assert r"A \| \<b\> \$1" in results and "| current |" in results
    assert "| FLMIG | 1 | 0 | 0 | 0 | 0 | 0 | 2 |" in results
    assert "| FLMIG | 1 | 0 | 0 | 2 |" in headlines
    assert "$1" in board.headlines() and "real data" not in board.headlines()
    for name in ("spread.pdf", "spread.png", "table5.csv", "table5.tex"):
        assert f"flmig/{name}" in gallery and (tmp_path / "figures/flmig" / name).stat().st_size

    path = tmp_path / "figures/flmig/31_flmig_comparison.json"
    record = json.loads(path.read_text(encoding="utf-8"))
    assert record["provenance"]["seeds"] == [0, 1] and "karate" in record["provenance"]["graphs"]
    record["provenance"]["code"]["louvain"] = ["older"]
    path.write_text(json.dumps(record))
    assert "changed since: louvain" in Scoreboard(tmp_path / "figures", papers).sources()
    path.write_text(json.dumps(record | {"version": 3}))
    with pytest.raises(ValueError, match="newer release"):
        Scoreboard(tmp_path / "figures", papers)


def test_a_shown_table_keeps_text_as_text(monkeypatch):
    from cdlib_local.experiments.reporting import display

    shown = []
    monkeypatch.setattr(display, "show", lambda plain, rich: shown.append(rich["text/html"]))
    table = pd.DataFrame({"<i>": [0.123456, 1e-9], "who": ["<script>", None]}, index=["a", "b"])
    display.show_table(table, digits=3, bold=table == 0.123456)
    assert "<b>0.123</b>" in shown[0] and "1.0e-09" in shown[0]
    assert "<i>" not in shown[0] and "&lt;script&gt;" in shown[0]


def test_an_own_target_is_not_called_published(tmp_path, capsys):
    report = Report("60_head_to_head", "paper", tmp_path)
    report.claim("Target", "Fast enough.", 6, 7, rules.at_least(), headline=True)
    report.finish()
    shown = capsys.readouterr().out + Scoreboard(tmp_path / "figures", {}).headlines()
    assert shown.count("Target: 6") == 2
    assert "published" not in shown.lower()
