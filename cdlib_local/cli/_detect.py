"""`cdlib-local detect`."""

import io
import re
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from ._values import pairs_option, parse_pairs

_FILE = click.Path(dir_okay=False, path_type=Path)
_OUT_SUFFIXES = (".csv", ".tsv", ".xlsx", ".graphml", ".gexf")
_PLOT_SUFFIXES = (".pdf", ".png", ".svg")
_ARGUMENTS = "weight|format|source|target|delimiter|comment|decimal|encoding|sheet|node_id"


def in_flags(message: str) -> str:
    """Reword advice that names Python arguments so that it names flags."""
    message = re.sub(r"as_graph\(graph, (\w+=\w+)\)", r"\1", message)
    switches = {
        "directed=True": "--directed",
        "directed=False": "--undirected",
        "header=True": "--header",
        "header=False": "--no-header",
        "weight=None": "--weight none",
    }
    for argument, flag in switches.items():
        message = message.replace(argument, flag)
    return re.sub(
        rf"\b({_ARGUMENTS})=(?=([.,;]?(?:\s|$))?)",
        lambda match: f"--{match[1].replace('_', '-')}" + (" " if match[2] is None else ""),
        message,
    )


def _check_output(path: Path | None, flag: str, suffixes: tuple[str, ...], source: str) -> None:
    """Refuse now what would otherwise fail after a long run."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise click.BadParameter(f"{path} must end in {', '.join(suffixes)}.", param_hint=flag)
    target = path.expanduser().resolve()  # as it will be written
    if target.exists() and source != "-" and target.samefile(source):
        raise click.BadParameter(f"{path} is the network's own file.", param_hint=flag)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=target.parent).close()
    except FileExistsError:
        raise click.BadParameter(f"{path.parent} is not a folder.", param_hint=flag) from None
    except OSError as error:
        raise click.BadParameter(f"{path.parent}: {error.strerror}.", param_hint=flag) from None


@contextmanager
def _reworded() -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError) as error:
        raise click.ClickException(in_flags(str(error))) from None


def _read(file: str, weight: str, **reading: Any) -> Any:
    from ..io.errors import ReadWarning
    from ..io.read import read_graph

    source = io.BytesIO(sys.stdin.buffer.read()) if file == "-" else file
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ReadWarning)  # the graph's notes say the same
        return read_graph(source, weight=None if weight.lower() == "none" else weight, **reading)


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, allow_dash=True))
@click.option("--method", default="memetic", show_default=True, help="The solver.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@click.option("--resolution", default=1.0, help="Above 1 favours smaller communities.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Stop with the best so far.")
@click.option("--threads", type=click.IntRange(1), help="All cores by default.")
@pairs_option("An option of the solver, as in -p beta 0.3.")
@click.option("--out", type=_FILE, help=f"Write to a file: {', '.join(_OUT_SUFFIXES)}.")
@click.option("--plot", type=_FILE, help=f"Draw the communities: {', '.join(_PLOT_SUFFIXES)}.")
@click.option("--directed/--undirected", default=None, help="By default, as the file says.")
@click.option("--weight", default="auto", metavar="COLUMN", help="The weights' column, or 'none'.")
@click.option("--source", metavar="COLUMN", help="The column of each edge's first node.")
@click.option("--target", metavar="COLUMN", help="The column of each edge's second node.")
@click.option("--header/--no-header", default=None, help="Whether the first row names columns.")
@click.option("--format", help="edgelist, matrix, gml, graphml, gexf, pajek, metis or mtx.")
@click.option("--delimiter", help="What separates columns.")
@click.option("--comment", help="The characters that start a comment; '' for none.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark.")
@click.option("--encoding", help="The text encoding, such as cp1252.")
@click.option("--sheet", help="The sheet of an Excel file.")
@click.option("--node-id", metavar="ATTRIBUTE", help="What names nodes in GML, GraphML or GEXF.")
def detect(
    file: str,
    method: str,
    seed: int,
    resolution: float,
    time_limit: float | None,
    threads: int | None,
    pairs: tuple[tuple[str, str], ...],
    out: Path | None,
    plot: Path | None,
    **reading: Any,
) -> None:
    """Find the communities of the network in FILE, or on standard input if FILE is -.

    Prints node,community as CSV, and a summary on standard error. How to read the file is
    worked out from it, unless options say. A COLUMN is a name, or a number from 1.
    """
    from ..io.write import write_partition
    from ..solvers import registry

    _check_output(out, "--out", _OUT_SUFFIXES, file)
    _check_output(plot, "--plot", _PLOT_SUFFIXES, file)
    spec, options = registry.solver_spec(method), parse_pairs(pairs)
    if spec.front:
        raise click.ClickException(f"{method} returns many partitions; call pareto from Python.")
    spec.checked_options(options)
    options |= dict(seed=seed, resolution=resolution, time_limit=time_limit, threads=threads)
    with _reworded():
        graph = _read(file, **reading)
        click.echo(repr(graph).strip("<>"), err=True)
        for note in graph.notes:
            click.echo(f"Note: {in_flags(note)}", err=True)
        found = registry.detect(graph, method, **options)
    ending = "y" if found.n_communities == 1 else "ies"
    click.echo(
        f"{method}: {found.n_communities:,} communit{ending}, modularity {found.modularity:.6f}, "
        f"{found.seconds:.2f} s, seed {found.seed}, ended by {found.stop_reason}",
        err=True,
    )
    if out is None and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")  # a locale may lack a node's letters
    write_partition(found, out or sys.stdout, graph)
    if plot is not None:
        import matplotlib

        matplotlib.use("agg")
        from .. import viz

        viz.save_figure(viz.plot_partition(graph, found), plot)
