"""SNAP's ego networks, with their circles and profiles."""

import io
import tarfile
import zlib
from collections.abc import Hashable
from functools import partial
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

import numpy as np

from ..graph.build import build_graph
from ..io.atomic import atomic_path
from ._catalogue import credit, ego_entries, entry_of
from ._edges import simplified
from ._files import DataUnavailable, check_digest, obtain, offline, root
from .dataset import Dataset

if TYPE_CHECKING:
    import pandas as pd

_COLLECTIONS = ("ego-facebook", "ego-twitter")
_KINDS = ("edges", "circles", "feat")


def egos(collection: str | None = None) -> "pd.DataFrame":
    """List the ego networks, without reading or downloading any.

    Parameters
    ----------
    collection
        "ego-facebook" (10 networks), "ego-twitter" (973), or None for both.

    Returns
    -------
    DataFrame
        Indexed by the name that `load` takes, such as "ego-facebook/107". `nodes` and `edges`
        count the simple, undirected graph, and `lines` the lines of SNAP's file. `features` is
        False where `CDLIB_LOCAL_DATA` lacks the ego's profiles.
    """
    import pandas as pd

    if collection not in (None, *_COLLECTIONS):
        raise ValueError(f"collection must be one of {_COLLECTIONS} or None, not {collection!r}.")
    table = pd.DataFrame(ego_entries().values()).set_index("name")
    table = table[["nodes", "edges", "lines"]].astype(int)
    table.insert(0, "collection", [name.partition("/")[0] for name in table.index])
    table["features"] = [_has_features(name) for name in table.index]
    return table if collection is None else table[table["collection"] == collection]


def load_ego(name: str, as_published: bool) -> Dataset:
    entry = entry_of(name)
    # Egos are small and come by the hundred, so finding each file's layout would dominate.
    pairs = np.loadtxt(io.BytesIO(_member(name, "edges")), np.int64, ndmin=2)
    nodes, ends = np.unique(pairs, return_inverse=True)
    graph = build_graph(
        nodes.tolist(), ends[:, 0], ends[:, 1], directed=entry.get("directed", False)
    )
    graph = graph if as_published else simplified(graph)
    present = set(graph.nodes)
    listed = [set(map(int, line.split()[1:])) for line in _member(name, "circles").splitlines()]
    circles = tuple(tuple(sorted(kept)) for circle in listed if (kept := circle & present))
    info = credit(entry) | {
        "lines": len(pairs),
        "absent_circle_members": len(set().union(*listed) - present),
    }
    features = partial(_features, name, graph.nodes)
    return Dataset(name, graph, None, entry["citation"], info, circles, features)


def fetch_egos(name: str) -> None:
    """Have the edges and circles of one ego network, or of a whole collection, at hand."""
    for ego in ego_entries():
        if name in (ego, ego.partition("/")[0]):
            _member(ego, "edges")
            _member(ego, "circles")


def _has_features(name: str) -> bool:
    return not offline() or (root() / f"{name}.feat").is_file()


def _features(name: str, nodes: tuple[Hashable, ...]) -> np.ndarray | None:
    if not _has_features(name):
        return None
    rows = (line.partition(b" ") for line in _member(name, "feat").splitlines())
    # Every feature is one digit and a space.
    profiles: dict[Hashable, np.ndarray] = {
        int(node): np.frombuffer(flags, np.uint8)[::2] for node, _, flags in rows
    }
    blank = np.zeros_like(next(iter(profiles.values())))
    return np.array([profiles.get(node, blank) for node in nodes]) == ord("1")


def _member(name: str, kind: str) -> bytes:
    """The checked content of one file of an ego network."""
    path, collection = root() / f"{name}.{kind}", name.partition("/")[0]
    archive = entry_of(collection)["file"]
    try:
        content = path.read_bytes()
        check_digest(content, ego_entries()[name][f"{kind}_digest"])
        return content
    except (OSError, ValueError) as error:
        if offline():
            fault = f"the wrong file: {error}" if path.is_file() else "missing"
            raise DataUnavailable(
                f"{path} is {fault}, and nothing is downloaded while CDLIB_LOCAL_DATA is set. "
                f"Get {archive['url']} and unpack its files straight into {path.parent}."
            ) from error
    # Profiles are most of an archive's bulk, so they stay packed until one is asked for.
    unpack = partial(_unpack, collection, path.parent, {"edges", "circles", kind})
    obtain(path.parent / archive["name"], archive["url"], unpack)
    return path.read_bytes()


def _unpack(collection: str, folder: Path, kinds: set[str], archive: Path) -> None:
    """Check every member that the catalogue lists, and write those of the given kinds.

    Names come from the catalogue, never from the archive, so nothing lands outside `folder`.
    """
    expected = {
        f"{name.partition('/')[2]}.{kind}": row[f"{kind}_digest"]
        for name, row in ego_entries().items()
        if name.startswith(f"{collection}/")
        for kind in _KINDS
    }
    try:
        with tarfile.open(archive, "r|gz") as members:
            for member in members:
                name = PurePosixPath(member.name).name
                if name in expected and member.isfile() and (file := members.extractfile(member)):
                    content = file.read()
                    try:
                        check_digest(content, expected.pop(name))
                    except ValueError as error:
                        raise ValueError(f"it holds another {name}: {error}") from None
                    if name.partition(".")[2] in kinds:
                        with atomic_path(folder / name) as target:
                            target.write_bytes(content)
    except (tarfile.TarError, EOFError, zlib.error) as error:
        raise ValueError(f"it cannot be unpacked ({error})") from error
    if expected:
        raise ValueError(f"it lacks {len(expected):,} files, such as {next(iter(expected))}")
