"""The file in which a notebook leaves its claims, captions and provenance."""

import json
import re
from pathlib import Path
from typing import Any

from ...io.atomic import atomic_path
from .verdicts import with_defaults

FORMAT = "cdlib-local report"
FORMAT_VERSION = 2
PAPERS = ("msig", "grasp", "flmig", "mobvns", "nature")
PROFILES = ("quick", "paper")


def folder_of(notebook: str) -> str:
    """The paper in a name like 31_flmig_comparison, or else the name without its number."""
    name = re.sub(r"^\d+_", "", notebook)
    first = name.partition("_")[0]
    return first if first in PAPERS else name


def record_path(figures: Path, notebook: str) -> Path:
    return figures / folder_of(notebook) / f"{notebook}.json"


def write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(path) as temporary:
        Path(temporary).write_text(text, encoding="utf-8", newline="")


def write_record(path: Path, record: dict[str, Any]) -> None:
    content = {"format": FORMAT, "version": FORMAT_VERSION} | record
    write_text(path, json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False) + "\n")


def read_record(path: Path) -> dict[str, Any]:
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        if record["format"] != FORMAT:
            raise ValueError
        newer = record["version"] > FORMAT_VERSION
        if record["version"] == 1:
            record |= {"claims": list(map(with_defaults, record["claims"])), "scaled_down": []}
    except (ValueError, KeyError, TypeError):
        raise ValueError(
            f"{path} is damaged, or is no notebook's report. Remove it and run the notebook again."
        ) from None
    if newer:
        raise ValueError(f"{path} comes from a newer release; upgrade cdlib-local to read it.")
    return record
