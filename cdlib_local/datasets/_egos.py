"""SNAP's ego networks, with their circles and profiles."""

import io
import tarfile
import warnings
import zlib
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from ..graph.build import build_graph
from ..io.atomic import atomic_path
from ._catalogue import credit, ego_entries, entry_of
from ._edges import simplified
from ._files import DataUnavailable, has_digest, obtain, offline, root
from .dataset import Dataset

if TYPE_CHECKING:
    import pandas as pd

_COLLECTIONS = ("ego-facebook", "ego-twitter")
_KINDS = ("edges", "circles", "feat")

Got = TypeVar("Got")


class _FaultyFile(DataUnavailable):
    """One file of one ego is missing or altered, which leaves the other egos usable."""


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


def each_intact(get: Callable[[str], Got], names: Iterable[str]) -> list[Got]:
    """`get` of each ego. Those with a faulty file are left out with a warning, unless all are."""
    got, faults = [], {}
    for name in names:
        try:
            got.append(get(name))
        except _FaultyFile as fault:
            faults[name] = fault
    if faults:
        first = next(iter(faults.values()))
        if not got:
            raise first
        listed = ", ".join(list(faults)[:5]) + f" and {len(faults) - 5:,} more" * (len(faults) > 5)
        warnings.warn(f"Going on without {listed}. {first}", stacklevel=3)
    return got


def fetch_egos(name: str) -> None:
    """Have the edges and circles of one ego network, or of a whole collection, at hand."""

    def fetch(ego: str) -> None:
        _member(ego, "edges")
        _member(ego, "circles")

    each_intact(fetch, (ego for ego in ego_entries() if name in (ego, ego.partition("/")[0])))


def _has_features(name: str) -> bool:
    return not offline() or (root() / f"{name}.feat").is_file()


def _features(name: str, nodes: tuple[Hashable, ...]) -> np.ndarray | None:
    if not _has_features(name):
        return None
    try:
        rows = (line.partition(b" ") for line in _member(name, "feat").splitlines())
    except _FaultyFile as fault:
        warnings.warn(f"Going on without the features of {name}. {fault}", stacklevel=2)
        return None
    # Every feature is one digit and a space.
    profiles: dict[Hashable, np.ndarray] = {
        int(node): np.frombuffer(flags, np.uint8)[::2] for node, _, flags in rows
    }
    blank = np.zeros_like(next(iter(profiles.values())))
    return np.array([profiles.get(node, blank) for node in nodes]) == ord("1")


def _member(name: str, kind: str) -> bytes:
    """The checked content of one file of an ego network."""
    path, collection = root() / f"{name}.{kind}", name.partition("/")[0]
    archive, digest = entry_of(collection)["file"], ego_entries()[name][f"{kind}_digest"]

    def read() -> bytes | None:
        content = path.read_bytes() if path.is_file() else None
        return content if content is not None and has_digest(content, digest) else None

    if (content := read()) is not None:
        return content
    if offline():
        raise _FaultyFile(
            f"{path} is {'the wrong file' if path.is_file() else 'missing'}, and nothing is "
            "downloaded while CDLIB_LOCAL_DATA is set. "
            f"Get {archive['url']} and unpack its files straight into {path.parent}."
        )
    # Profiles are most of an archive's bulk, so they stay packed until one is asked for.
    unpack = partial(_unpack, collection, path.parent, {"edges", "circles", kind})
    packed = obtain(path.parent / archive["name"], archive["url"], unpack)
    if (content := read()) is None:
        raise _FaultyFile(
            f"{path.name} is altered or missing in {packed}. "
            f"Delete that archive to have it downloaded again from {archive['url']}."
        )
    return content


def _unpack(collection: str, folder: Path, kinds: set[str], archive: Path) -> None:
    """Write the members of the given kinds that match the catalogue.

    Names come from the catalogue, never from the archive, so nothing lands outside `folder`.
    """
    awaited = {
        f"{name.partition('/')[2]}.{kind}": row[f"{kind}_digest"]
        for name, row in ego_entries().items()
        if name.startswith(f"{collection}/")
        for kind in _KINDS
    }
    n_listed = len(awaited)
    try:
        with tarfile.open(archive, "r|gz") as members:
            for member in members:
                name = PurePosixPath(member.name).name
                file = members.extractfile(member) if name in awaited and member.isfile() else None
                if file and has_digest(content := file.read(), awaited[name]):
                    del awaited[name]
                    if name.partition(".")[2] in kinds:
                        with atomic_path(folder / name) as target:
                            target.write_bytes(content)
    except (tarfile.TarError, EOFError, zlib.error) as error:
        raise ValueError(f"it cannot be unpacked ({error})") from error
    if 2 * len(awaited) > n_listed:  # another archive altogether
        raise ValueError(f"it lacks {len(awaited):,} files, such as {next(iter(awaited))}")
