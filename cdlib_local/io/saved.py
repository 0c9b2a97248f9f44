"""Saving and loading results, as versioned JSON with a checksum."""

import gzip
import hashlib
import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from ..results.front import Front
from ..results.partition import Partition, Step
from ._tagged import decode, encode
from .atomic import atomic_path
from .errors import ReadError
from .formats.recognise import reporting
from .tables.unpack import File, unpack

_FORMAT = "cdlib-local result"
_VERSION = 1
_RECORD = ("method", "seed", "seconds", "stop_reason")
_OPTIONAL = ("scores", "notes")


def save(result: Partition | Front, path: str | os.PathLike[str]) -> None:
    """Save a Partition or a Front with the record of its run, for `load`.

    The file is JSON, compressed if its name ends in `.gz`, and appears whole or not at all.
    The graph and its node data are not saved.

    Node ids keep their types: numbers (Decimal and Fraction too), text, bytes, None, dates, times
    with a date, time spans, UUIDs, and tuples and frozensets of these. NumPy scalars and named
    tuples come back as the equal plain values. Other types are refused, since nothing is pickled.
    """
    if not isinstance(result, Partition | Front):
        raise TypeError(
            f"save takes a Partition or a Front first, not {type(result).__name__}. "
            "Of a Consensus save .partition, of a Certificate .best, and of a hierarchy each level."
        )
    content = {
        "kind": "front" if isinstance(result, Front) else "partition",
        **{name: encode(getattr(result, name)) for name in _RECORD},
        "params": {name: encode(value) for name, value in result.params.items()},
        "modularity": encode(result.modularity),
        "history": [encode(list(step)) for step in result.history],
        "nodes": encode(list(result.nodes)),
        "labels": result.labels.tolist(),
    }
    if isinstance(result, Front):
        content["objectives"] = encode(result.objectives)
    else:
        content |= {name: encode(found) for name in _OPTIONAL if (found := getattr(result, name))}
    whole = {
        "format": _FORMAT,
        "version": _VERSION,
        "sha256": _checksum(content),
        "result": content,
    }
    data = json.dumps(whole, separators=(",", ":")).encode() + b"\n"
    if Path(path).suffix.lower() == ".gz":
        data = gzip.compress(data, compresslevel=6, mtime=0)
    with atomic_path(path) as temporary:
        temporary.write_bytes(data)


def load(path: File) -> Partition | Front:
    """Load what `save` wrote. Nothing in the file is executed.

    Raises
    ------
    ReadError
        If the file is damaged, of another kind, or from a newer release.
    """
    with reporting(path, []):
        data, _ = unpack(path, [])
        try:
            return _restore(_content(data))
        except ReadError:
            raise
        except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError) as error:
            raise ReadError(f"the saved result is damaged or cut short ({error}).") from None


def _checksum(content: Any) -> str:
    """Of the values rather than the text, so that re-indenting the file does no harm."""
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def _content(data: bytes) -> Any:
    whole = json.loads(data) if _FORMAT.encode() in data.replace(b"\0", b"") else None
    if not isinstance(whole, dict) or whole.get("format") != _FORMAT:
        raise ReadError(
            "it was not written by save. Use read_graph for a network, or read_labels for a table "
            "of communities."
        )
    if whole["version"] > _VERSION:
        raise ReadError(
            f"it has format version {whole['version']}, and this release reads up to {_VERSION}. "
            "Upgrade cdlib-local."
        )
    if _checksum(whole["result"]) != whole["sha256"]:
        raise ValueError("its checksum differs")
    return whole["result"]


def _restore(content: dict[str, Any]) -> Partition | Front:
    nodes, labels = tuple(decode(content["nodes"])), np.array(content["labels"], np.int64)
    if len(set(nodes)) != len(nodes):
        raise ValueError("nodes repeat")
    shared = {
        **{name: decode(content[name]) for name in _RECORD},
        "params": {name: decode(value) for name, value in dict(content["params"]).items()},
        "modularity": decode(content["modularity"]),
        "history": tuple(Step(*decode(step)) for step in content["history"]),
    }
    if content["kind"] == "front":
        return Front(nodes, labels, objectives=decode(content["objectives"]), **shared)
    fits = labels.shape == (len(nodes),) and ((labels >= 0) & (labels < len(nodes))).all()
    if content["kind"] != "partition" or not fits:
        raise ValueError("the labels do not fit the nodes")
    shared |= {name: decode(content[name]) for name in _OPTIONAL if name in content}
    return Partition(nodes, labels, **shared)
