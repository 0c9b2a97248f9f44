"""Bring a checkout's notebooks, figures and results page up to date with a paper-profile run.

Run as `python -m cdlib_local.experiments.refresh [PAPER or NOTEBOOK ...]`.
"""

import os
import re
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click
import nbformat

from .._bundle import NOTEBOOKS
from ..io.atomic import atomic_path
from .notebooks import SCOREBOARD, execute_all, find_notebooks
from .reporting.records import read_record, record_path, write_text

MOST_BYTES = 2_000_000
_WIDGET = "application/vnd.jupyter.widget-view+json"
_HEADLINES = re.compile(r"(<!-- headlines -->).*?(<!-- /headlines -->)", re.DOTALL)


def _without_paths(value: Any, places: Mapping[str, str]) -> Any:
    if isinstance(value, dict):
        return {
            key: item if key == "image/png" else _without_paths(item, places)
            for key, item in value.items()
        }
    if isinstance(value, str):
        for place in sorted(places, key=len, reverse=True):
            value = re.sub(rf"(?<![\w.]){re.escape(place)}(?![\w-])", places[place], value)
    return value


def _is_transient(output: Any) -> bool:
    """Progress bars and notices on standard error, widgets, and scripts that libraries inject."""
    data = output.get("data", {})
    scripted = "application/javascript" in data or "<script" in data.get("text/html", "")
    return output.get("name") == "stderr" or _WIDGET in data or scripted


def _clean_outputs(outputs: list[Any], places: Mapping[str, str], count: int) -> list[Any]:
    kept: list[Any] = []
    for output in outputs:
        if "image/png" in output.get("data", {}):  # a widget's static figure stays
            output.data.pop(_WIDGET, None)
        if _is_transient(output):
            continue
        output = nbformat.from_dict(_without_paths(output, places))
        if "execution_count" in output:
            output.execution_count = count
        if output.output_type == "stream" and kept and kept[-1].output_type == "stream":
            kept[-1].text += output.text
        else:
            kept.append(output)
    return kept


def with_outputs(source: Path, executed: Path, places: Mapping[str, str]) -> str:
    """The text of `source` with the outputs of its executed copy, and no other trace of the run.

    `places` maps local folders to what stands for them.
    """
    notebook = nbformat.read(source, 4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    ran = [
        cell
        for cell in nbformat.read(executed, 4).cells
        if cell.cell_type == "code" and "injected-parameters" not in cell.metadata.get("tags", ())
    ]
    if [cell.source for cell in cells] != [cell.source for cell in ran]:
        raise ValueError(f"The code of {source.name} was edited while it ran; refresh it again.")
    for count, (cell, done) in enumerate(zip(cells, ran, strict=True), 1):
        cell.execution_count = count
        cell.outputs = _clean_outputs(done.outputs, places, count)
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    text = nbformat.writes(notebook) + "\n"
    if len(text.encode()) >= MOST_BYTES:
        size = f"{len(text.encode()) / 1e6:.1f} MB"
        raise ValueError(f"{source.name} would take {size}; show less, to stay under 2 MB.")
    return text


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(target) as temporary:
        shutil.copyfile(source, temporary)


def _files_of(record: Path) -> set[str]:
    if not record.exists():
        return set()
    return {name for exhibit in read_record(record)["exhibits"] for name in exhibit["files"]}


def publish(notebook: Path, out: Path, root: Path) -> None:
    """Copy what a notebook wrote under `out` into the checkout at `root`."""
    folders = {out: "results", root: ".", Path(sys.prefix): "<environment>", Path.home(): "~"}
    if data := os.environ.get("CDLIB_LOCAL_DATA"):
        folders[Path(data)] = "$CDLIB_LOCAL_DATA"
    places = {str(path.absolute()): name for path, name in folders.items() if path.name}
    write_text(notebook, with_outputs(notebook, out / "notebooks" / notebook.name, places))

    new, old = (record_path(base / "figures", notebook.stem) for base in (out, root))
    if new.exists():
        others = [_files_of(other) for other in old.parent.glob("*.json") if other != old]
        for name in _files_of(old).difference(_files_of(new), *others):
            (old.parent / name).unlink(missing_ok=True)
        for name in [*_files_of(new), new.name]:
            _copy(new.parent / name, old.parent / name)

    if notebook.stem == SCOREBOARD:
        for page in ("docs/results.md", "figures/README.md"):
            _copy(out / page, root / page)
        block = (out / "docs" / "headlines.md").read_text(encoding="utf-8")
        readme = (root / "README.md").read_text(encoding="utf-8")
        if not _HEADLINES.search(readme):
            raise ValueError("README.md lacks <!-- headlines --> and <!-- /headlines -->.")
        write_text(root / "README.md", _HEADLINES.sub(lambda m: f"{m[1]}\n{block}{m[2]}", readme))


@click.command()
@click.argument("names", nargs=-1)
@click.option("--jobs", type=click.IntRange(1), help="Worker processes; one per core by default.")
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler to run the studies on.")
def main(names: tuple[str, ...], jobs: int | None, scheduler: str | None) -> None:
    """Run or resume papers at the paper profile, and copy the results into the checkout."""
    root = NOTEBOOKS.parent
    if not (root / "pyproject.toml").is_file():
        raise click.ClickException("This needs a checkout; use `cdlib-local reproduce` instead.")
    out = root / "results" / "paper"
    failed = False
    try:
        for notebook in find_notebooks(names):
            parameters = {"profile": "paper", "jobs": jobs, "scheduler": scheduler}
            if notebook.stem == SCOREBOARD:  # it sums up all papers, not only those of this run
                parameters["figures"] = str(root / "figures")
            if execute_all([notebook], out, parameters):
                failed = True
            else:
                publish(notebook, out, root)
    except (ValueError, OSError) as error:
        raise click.ClickException(str(error)) from None
    sys.exit(failed)


if __name__ == "__main__":
    main()
