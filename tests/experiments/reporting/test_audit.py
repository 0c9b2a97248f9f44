"""An audit of an invented paper, whose protocol is a file."""

import json
import sys
from pathlib import Path

import networkx as nx
import pytest

import cdlib_local as cd
from cdlib_local.experiments import Audit, Method, by_network
from cdlib_local.experiments.reporting.scoreboard import Scoreboard

PROTOCOL = """
[settings.seeds]
about = "Runs"
published = 10
paper = 2
quick = 1

[networks]
real = ["karate", "dolphins"]
rings = [{ make = "experiments.known.ring", grid.n_cliques = [4, 5], label = "ring {n_cliques}" }]

[methods]
Theirs = { run = "leiden", resolution = { karate = 0.5, otherwise = 1.0 } }
Rival = { run = "louvain", most_edges = 50, caveat = "The rival is a stand-in." }

[studies.main]
networks = ["real", "rings"]
methods = ["Theirs", "Rival"]
seeds = "$seeds"
yours = {}

[claims.count]
where = "Table 1"
says = "It finds five communities."
published = 5
rule = { within = 0, better = "higher" }
rests_on = ["seeds", "Rival"]
differs = { cause = "a finding", why = "It finds {found}.", backed = "$backed" }

[questions.fast]
says = "Is it fast?"
published = 1
rule = { at_most = 0 }
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("CDLIB_LOCAL_DATA", str(tmp_path / "no data"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", list(sys.path))
    real_load = cd.datasets.load

    def load(name, **options):
        if name == "dolphins":
            raise cd.datasets.DataUnavailable("dolphins is not here. Download it.")
        return real_load(name, **options)

    monkeypatch.setattr(cd.datasets, "load", load)


def audit_of(protocol=PROTOCOL, **parameters):
    Path("mine.toml").write_text(protocol)
    return Audit("mine.toml", {"profile": "paper", "out": "out", "jobs": 1} | parameters)


def recorded(audit):
    audit.finish()
    return json.loads(Path("out/figures/mine/mine.json").read_text(encoding="utf-8"))


def test_a_study_runs_as_declared(capsys):
    runs = audit_of().run("main")
    counts = by_network(runs, how="count").fillna(0)
    assert counts.to_dict("index") == {
        "karate": {"Theirs": 2, "Rival": 0},
        "ring 4": {"Theirs": 2, "Rival": 2},
        "ring 5": {"Theirs": 2, "Rival": 0},
    }
    first = runs.groupby("instance").first()
    assert first.resolution.tolist() == [0.5, 1, 1] and first.n_cliques.tolist()[1:] == [4, 5]
    assert first.group.tolist() == ["real", "rings", "rings"] and not runs.yours.any()
    assert "dolphins is left out" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("found", "backed", "verdict", "cause", "why"),
    [
        (5, True, "reproduced", "", ""),
        (4, True, "differs", "a finding", "It finds 4."),
        (4, False, "differs", "open", "We know of no cause."),
        (6, True, "exceeds", "open", "We know of no cause."),
    ],
)
def test_a_cause_stands_only_if_it_is_backed(found, backed, verdict, cause, why):
    audit = audit_of()
    audit.judge("count", found, found=found, backed=backed)
    claim = recorded(audit)["claims"][0]
    assert (claim["verdict"], claim["cause"], claim["why"]) == (verdict, cause, why)
    assert claim["caveats"] == ["The rival is a stand-in.", "Scaled down. Runs: 2 (the paper: 10)."]


def test_the_full_protocol_is_not_marked_as_scaled_down():
    audit = audit_of(seeds=10)
    audit.judge("count", 5, found=5, backed=True)
    record = recorded(audit)
    assert not record["claims"][0]["scaled_down"] and record["scaled_down"] == []


def test_the_quick_profile_gives_no_verdict():
    audit = audit_of(profile="quick")
    audit.judge("count", 5, found=5, backed=True)
    assert recorded(audit)["claims"][0]["verdict"] == "not run"


def test_our_questions_are_not_tallied_and_a_forgotten_claim_is():
    audit = audit_of()
    audit.judge("fast", 2)
    assert [c["verdict"] for c in recorded(audit)["claims"]] == ["no", "not run"]
    counts = Scoreboard("out/figures", {}).counts().loc["mine"]
    assert counts[counts > 0].to_dict() == {"not run": 1}


def test_the_readers_entries_run_and_are_marked():
    Path("karate.csv").write_text("a,b\nb,c\nc,a\nc,d\nd,e\ne,f\nf,d\n")
    Path("groups.csv").write_text("node,group\na,x\nb,x\nc,x\nd,y\ne,y\nf,y\n")
    Path("own_search.py").write_text("def one(graph):\n    return [0] * graph.n_nodes\n")
    audit = audit_of(
        seeds=1,
        networks=[{"file": "karate.csv", "truth": "groups.csv"}, {"path": nx.path_graph(4)}],
        solvers=["own_search:one", Method("louvain", label="Theirs")],
    )
    runs = audit.run("main")
    assert audit.your_solvers == ["one", "Theirs (yours)"]
    plain = audit_of(seeds=1).run("main")
    columns = ["instance", "method", "modularity"]
    assert runs[~runs.yours][columns].values.tolist() == plain[columns].values.tolist()
    table = by_network(runs)
    assert list(table.index[-2:]) == ["karate (yours)", "path"] and table.one.abs().max() < 1e-12
    assert by_network(runs, "nmi").Theirs["karate (yours)"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"networks": ["absent.csv"]}, "no file .* and no data set"),
        ({"solvers": ["absent:solve"]}, "Put absent.py in"),
        ({"solvers": ["json:solve"]}, "has no function 'solve'"),
    ],
)
def test_a_missing_entry_is_named(parameters, message):
    with pytest.raises(ValueError, match=message):
        audit_of(**parameters)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("rests_on", "rest_on"), ("a finding", "bad luck"), ("[studies", "[study")],
)
def test_a_slip_in_the_protocol_is_named(right, wrong):
    with pytest.raises(ValueError, match=f"mine.toml: .*'{wrong.lstrip('[')}' is none of"):
        audit_of(PROTOCOL.replace(right, wrong))


def test_tables_get_headings_and_the_readers_labels_stay():
    audit = audit_of(seeds=1, solvers=[Method("louvain", label="my_search")])
    runs = audit.run("main")
    table = by_network(runs).assign(n_nodes=runs.groupby("instance").n_nodes.first())
    audit.table(table, "scores", "Scores.")
    header = Path("out/figures/mine/scores.csv").read_text().splitlines()[0]
    assert header == "Network,Theirs,my_search,Rival,Nodes"


def test_a_setting_named_networks_replaces_a_group_and_enters_nothing():
    protocol = PROTOCOL.replace('["karate", "dolphins"]', '"$networks"')
    audit = audit_of(protocol + '[settings.networks]\npaper = ["karate"]', networks=["lesmis"])
    assert list(audit.networks("real")) == ["lesmis"] and not audit.networks("yours")
