import copy
import gzip
import hashlib
import io
import os
import pickle
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cdlib_local as cd
from cdlib_local import datasets
from cdlib_local._bundle import DATA
from cdlib_local.datasets import _catalogue, _egos, _files
from cdlib_local.experiments.egos import load_egos

PAIRS = b"1\t2\n2 1\n3   \t2\n3 3\n"
EGO = {
    "7.edges": b"1 2\n2 1\n2 3\n",
    "7.circles": b"a\t1\t2\t9\nb\t9\n",
    "7.feat": b"3 0 1\n1 1 0\n",
}


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def archive(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as tar:
        for name, content in members.items():
            header = tarfile.TarInfo(f"facebook/{name}")
            header.size = len(content)
            tar.addfile(header, io.BytesIO(content))
    return buffer.getvalue()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        fault = self.server.faults.pop(0) if self.server.faults else None
        if fault == "hang up":
            return
        self.send_response(fault if isinstance(fault, int) else self.server.status)
        withheld = self.server.withheld + (fault == "cut")
        self.send_header("Content-Length", len(self.server.body) + withheld)
        self.end_headers()
        self.wfile.write(self.server.body)

    def log_message(self, *args):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    """A server on loopback, with the whole catalogue pointed at it and an empty cache."""
    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.body, server.status, server.withheld, server.requests = PAIRS, 200, 0, 0
    server.faults = []
    server.url = f"http://127.0.0.1:{server.server_port}/file"
    server.cache = tmp_path / "datasets"
    entries = copy.deepcopy(_catalogue.entries())
    for entry in entries.values():
        for role in entry.keys() & {"file", "truth", "circles"}:
            entry[role]["url"] = server.url
    entries["jazz"]["file"]["sha256"] = sha256(PAIRS)
    entries["com-amazon"].update(nodes=3, edges=2)
    egos = {"ego-facebook/7": {f"{name[2:]}_digest": sha256(EGO[name]) for name in EGO}}
    monkeypatch.setattr(_catalogue, "entries", lambda: entries)
    for module in (_catalogue, _egos):
        monkeypatch.setattr(module, "ego_entries", lambda: egos)
    monkeypatch.setattr(_files, "_PAUSES", (0, 0))
    monkeypatch.delenv("CDLIB_LOCAL_DATA", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("pooch.os_cache", lambda _: tmp_path)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


@pytest.fixture
def real(monkeypatch, tmp_path):
    """Load from CDLIB_LOCAL_DATA, or skip. It never downloads."""
    monkeypatch.setenv("CDLIB_LOCAL_DATA", os.environ.get("CDLIB_LOCAL_DATA") or str(tmp_path))

    def load(name, **options):
        try:
            return datasets.load(name, **options)
        except datasets.DataUnavailable as error:
            if "missing" not in str(error):
                raise
            pytest.skip(f"CDLIB_LOCAL_DATA does not hold {name}")

    return load


def test_a_download_is_checked_cached_and_repaired(server):
    graph = datasets.load("jazz").graph
    assert (graph.nodes, graph.n_edges) == ((1, 2, 3), 2)
    assert datasets.load("jazz", as_published=True).graph.n_edges == 3
    assert server.requests == 1
    (datasets.fetch("jazz") / "jazz.txt").write_bytes(b"1 2\n")
    assert (datasets.load("jazz").graph.n_edges, server.requests) == (2, 2)


@pytest.mark.parametrize(
    "name, fault, message",
    [
        ("jazz", {"body": b"1 2\n"}, "SHA-256"),
        ("jazz", {"body": PAIRS[:5], "withheld": 9}, "Could not download"),
        ("jazz", {"status": 404}, "404"),
        ("com-amazon", {"body": gzip.compress(b"1 2\n")}, "2 nodes and 1 edges"),
        ("com-amazon", {"body": gzip.compress(PAIRS)[:-9]}, "cut short"),
        ("com-amazon", {"body": b"<html> Sign in </html>"}, "wrong file"),
        ("ego-facebook/7", {"body": archive({})}, "lacks 3 files"),
        ("ego-facebook/7", {"body": archive(EGO)[:40]}, "unpacked"),
    ],
)
def test_a_bad_download_leaves_nothing_and_names_the_way_out(server, name, fault, message):
    vars(server).update(fault)
    with pytest.raises(datasets.DataUnavailable, match=message) as error:
        datasets.load(name)
    assert server.url in str(error.value) and str(server.cache) in str(error.value)
    assert not [path for path in server.cache.rglob("*") if path.is_file()]


@pytest.mark.parametrize("faults", [[503], [429, 502], ["hang up"], ["cut", "hang up"]])
def test_a_passing_fault_is_tried_again(server, faults):
    server.faults = list(faults)
    assert (datasets.load("jazz").graph.n_edges, server.requests) == (2, len(faults) + 1)


@pytest.mark.parametrize("status, requests", [(404, 1), (403, 1), (503, 3)])
def test_a_lasting_fault_ends_the_tries(server, status, requests):
    server.status = status
    with pytest.raises(datasets.DataUnavailable, match=str(status)):
        datasets.load("jazz")
    assert server.requests == requests


@pytest.fixture(params=["download", "own folder"])
def two_egos(request, server, monkeypatch):
    """Offers the egos 7 and 8, with some files replaced or, for None, left out."""
    _egos.ego_entries()["ego-facebook/8"] = _egos.ego_entries()["ego-facebook/7"]

    def offer(changes):
        files = EGO | {f"8{name[1:]}": content for name, content in EGO.items()} | changes
        files = {name: content for name, content in files.items() if content is not None}
        server.body = archive(files)
        if request.param == "own folder":
            monkeypatch.setenv("CDLIB_LOCAL_DATA", str(server.cache))
            (server.cache / "ego-facebook").mkdir(parents=True)
            for name, content in files.items():
                (server.cache / "ego-facebook" / name).write_bytes(content)

    return offer


@pytest.mark.parametrize("fault", [{"7.edges": b"1 2\n"}, {"7.circles": b""}, {"7.edges": None}])
def test_a_faulty_file_costs_only_its_ego(server, two_egos, fault):
    two_egos(fault)
    with pytest.warns(UserWarning, match=f"without ego-facebook/7. .*{next(iter(fault))}"):
        datasets.fetch("ego-facebook")
    with pytest.warns(UserWarning, match="without ego-facebook/7"):
        kept = load_egos(pd.DataFrame(index=["ego-facebook/7", "ego-facebook/8"]))
    assert [(ego.name, ego.graph.n_edges) for ego in kept] == [("ego-facebook/8", 2)]
    for get in (datasets.load, datasets.fetch):
        with pytest.raises(datasets.DataUnavailable, match=server.url):
            get("ego-facebook/7")
    assert server.requests <= 1


def test_altered_features_cost_only_those(two_egos):
    two_egos({"7.feat": b"3 1 1\n"})
    with pytest.warns(UserWarning, match="without the features of ego-facebook/7"):
        assert datasets.load("ego-facebook/7").features is None
    assert datasets.load("ego-facebook/8").features.shape == (3, 2)


def test_an_unreachable_collection_is_tried_once_for_all_its_egos(server):
    _egos.ego_entries()["ego-facebook/8"] = _egos.ego_entries()["ego-facebook/7"]
    server.status = 404
    with pytest.raises(datasets.DataUnavailable, match="404"):
        datasets.fetch("ego-facebook")
    assert server.requests == 1


def test_a_family_of_networks_shares_a_folder(server):
    for role in ("file", "truth"):
        _catalogue.entries()["flmig-lfr/0.2"][role]["sha256"] = sha256(PAIRS)
    folder = datasets.fetch("flmig-lfr/0.2")
    assert folder == server.cache / "flmig-lfr"
    assert {path.name for path in folder.iterdir()} == {
        "network_mu_0.2.dat",
        "community_mu_0.2.dat",
    }


def test_a_file_without_a_hash_is_checked_by_its_counts(server):
    server.body = gzip.compress(b"# Undirected graph\n# FromNodeId\tToNodeId\n" + PAIRS)
    assert datasets.load("com-amazon").graph.n_edges == 2


def test_an_ego_archive_is_fetched_once_and_unpacked_on_demand(server):
    server.body = archive(EGO | {"7.featnames": b"unused"})
    ego = datasets.load("ego-facebook/7")
    assert (ego.graph.n_edges, ego.info["lines"], ego.circles) == (2, 3, ((1, 2),))
    assert ego.info["absent_circle_members"] == 1
    files = {path.name for path in datasets.fetch("ego-facebook").iterdir()}
    assert files == {"7.edges", "7.circles", "facebook.tar.gz"}
    assert pickle.loads(pickle.dumps(ego)).features.tolist() == [[1, 0], [0, 0], [0, 1]]
    assert server.requests == 1


def test_a_local_folder_is_checked_and_never_downloaded_into(server, monkeypatch, tmp_path):
    monkeypatch.setenv("CDLIB_LOCAL_DATA", str(tmp_path))
    for name in ("jazz", "ego-facebook/7"):
        with pytest.raises(datasets.DataUnavailable, match=f"missing.*{server.url}"):
            datasets.load(name)
    (tmp_path / "jazz").mkdir()
    (tmp_path / "jazz/jazz.txt").write_bytes(b"1 2\n")
    with pytest.raises(datasets.DataUnavailable, match="wrong file"):
        datasets.load("jazz")
    (tmp_path / "jazz/jazz.txt").write_bytes(PAIRS)
    assert (datasets.load("jazz").graph.n_edges, server.requests) == (2, 0)


@pytest.mark.parametrize("name", datasets.catalogue().dropna(subset="nodes").index)
def test_networks_match_the_catalogue(real, name):
    data, row = real(name), datasets.catalogue().loc[name]
    graph = data.graph
    assert (graph.n_nodes, graph.n_edges, data.citation) == (row.nodes, row.edges, row.citation)
    assert not (graph.directed or (graph.sources == graph.targets).any())
    assert graph.weighted == graph.signed == (name == "bitcoin-alpha")
    assert graph.bipartite == (name == "marvel")
    if name.startswith("flmig-lfr/"):
        mixing = float(name.partition("/")[2])
        assert 1 - cd.metrics.coverage(graph, data.truth) == pytest.approx(mixing, abs=0.01)
    elif data.truth is not None and name not in ("email-eu-core", "primary-school"):
        assert cd.metrics.modularity(graph, data.truth) > 0.37  # so the labels are aligned


@pytest.mark.parametrize(
    "name, edges, directed, weighted",
    [
        ("lesmis", 254, False, True),
        ("celegans-metabolic", 2040, False, False),
        ("celegansneural", 2345, True, True),
        ("polblogs", 19025, True, False),
        ("email-eu-core", 25571, True, False),
        ("primary-school", 8317, False, True),
        ("bitcoin-alpha", 24186, True, True),
        ("ego-twitter/12831", 2478, True, False),
    ],
)
def test_networks_as_published(real, name, edges, directed, weighted):
    graph = real(name, as_published=True).graph
    assert (graph.n_edges, graph.directed, graph.weighted) == (edges, directed, weighted)
    assert graph.nodes == real(name).graph.nodes


def test_the_school_has_its_classes_and_its_contacts(real):
    data = real("primary-school", as_published=True)
    assert len(set(data.truth)) == 11 and cd.metrics.modularity(data.graph, data.truth) > 0.6


def test_marvel_has_characters_and_comics(real):
    graph = real("marvel").graph
    assert graph.sides.tolist() == [node > 6486 for node in graph.nodes]


def test_karate_has_the_papers_labels():
    clubs = [club == "Officer" for _, club in nx.karate_club_graph().nodes(data="club")]
    assert np.flatnonzero(datasets.load("karate").truth != clubs).tolist() == [8]


def test_egos_are_listed_without_their_files():
    table = datasets.egos()
    assert table.collection.value_counts().to_dict() == {"ego-twitter": 973, "ego-facebook": 10}
    assert table.loc["ego-facebook/1912", ["edges", "lines"]].tolist() == [30025, 60050]
    assert datasets.egos("ego-twitter").nodes.between(50, 400).sum() == 857


def test_egos_match_their_listing(real):
    for name, row in datasets.egos()[::49].iterrows():
        ego = real(name)
        assert (ego.graph.n_nodes, ego.graph.n_edges) == (row.nodes, row.edges)
        assert ego.info["lines"] == row.lines
        assert set().union(*ego.circles) <= set(ego.graph.nodes)
        assert len(ego.features) == row.nodes if row.features else ego.features is None


def test_best_known_values_describe_catalogued_graphs():
    best = datasets.best_known()[["nodes", "edges"]]
    assert (best == datasets.catalogue().loc[best.index, best.columns]).all(axis=None)


@pytest.mark.parametrize(
    "name, message",
    [("dolfins", "'dolphins'"), ("ego-twitter", "collection"), ("ego-twitter/1", "egos")],
)
def test_a_wrong_name_gets_a_hint(name, message):
    with pytest.raises(ValueError, match=message):
        datasets.load(name)


@pytest.mark.parametrize(
    "name", sorted(path.name[:-8] for path in DATA.glob("best_partitions/*.gz"))
)
def test_a_kept_partition_has_the_best_value(name):
    found, best = cd.load(DATA / "best_partitions" / f"{name}.json.gz"), datasets.best_known()
    assert round(found.modularity, 6) == best.modularity[name]
    try:
        network = cd.io.to_networkx(datasets.load(name).graph)
    except datasets.DataUnavailable:
        pytest.skip("needs the data folder")
    assert nx.community.modularity(network, found.communities) == pytest.approx(found.modularity)
