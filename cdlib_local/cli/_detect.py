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
_PLOT_SUFFIXES = (".pdf", ".png", ".svg", ".html")
_REPORT_SUFFIXES = (".csv", ".xlsx", ".tex")
_ARGUMENTS = (
    "weight|format|source|target|delimiter|comment|decimal|encoding|sheet|node_id|node_data"
)


def _as_flag(match: re.Match[str]) -> str:
    return f"--{match[1].replace('_', '-')}" + " " * bool(match[2])


def in_flags(message: str) -> str:
    """Reword advice that names Python arguments so that it names flags."""
    message = re.sub(r"as_graph\(graph, (\w+=\w+)\)", r"\1", message)
    message = re.sub(r"(?<=[\w']), (?=(?:source|target|comment|bipartite)=\S)", " ", message)
    switches = {
        "directed=True": "--directed",
        "directed=False": "--undirected",
        "header=True": "--header",
        "header=False": "--no-header",
        "weight=None": "--weight none",
        "signed=True": "--signed",
        "bipartite=True": "--bipartite",
        "signed=False": "--positive-only",
        "bipartite=False": "no --bipartite",
    }
    for argument, flag in switches.items():
        message = message.replace(argument, flag)
    message = re.sub(r"\b(n_communities|max_size|min_size)\b(=?)", _as_flag, message)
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


def _report_files(report: Path | None) -> list[Path]:
    if report is None:
        return []
    from ..analysis.description import files_of

    return list(files_of(report).values())


@contextmanager
def _reworded() -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError) as error:
        raise click.ClickException(in_flags(str(error))) from None


def _read(file: str, weight: str, signed: bool | None, **reading: Any) -> Any:
    from ..graph.convert import as_graph
    from ..graph.core import CHECK
    from ..io.errors import ReadWarning
    from ..io.read import read_graph

    source = io.BytesIO(sys.stdin.buffer.read()) if file == "-" else file
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ReadWarning)  # the graph's notes say the same
        warnings.filterwarnings("ignore", CHECK)
        column = None if weight.lower() == "none" else weight
        graph = read_graph(source, weight=column, signed=signed is not None, **reading)
    return as_graph(graph, signed=signed)


def _pins(file: str, graph: Any) -> dict[Any, Any]:
    """The groups of an attribute, or in a file, whose ids match the graph's by their text."""
    from ..graph.nodes import data_of
    from ..io.label_files import read_labels

    if not Path(file).is_file():
        if file not in data_of(graph.nodes):
            raise click.BadParameter(f"{file} is no file and no attribute.", param_hint="--fixed")
        return {graph.nodes[at]: group for at, group in data_of(graph.nodes)[file].items()}
    nodes = {str(node): node for node in graph.nodes}
    return {nodes.get(str(node), node): group for node, group in read_labels(file).items()}


def _summarise(found: Any, name: str) -> None:
    ending = "y" if found.n_communities == 1 else "ies"
    scores, notes = found._findings()
    facts = [f"{found.n_communities:,} communit{ending}", f"modularity {found.modularity:.6f}"]
    facts += [f"{score} {value}" for score, value in scores.items()]
    facts += [f"{found.seconds:.2f} s", f"seed {found.seed}", f"ended by {found.stop_reason}"]
    click.echo("\n".join([f"{name}: {', '.join(facts)}", *map(in_flags, notes)]), err=True)


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, allow_dash=True))
@click.option(
    "--method", help="The solver: memetic by default; auto chooses the scale by evidence."
)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@click.option("--resolution", default=1.0, help="Above 1 favours smaller communities.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Stop with the best so far.")
@click.option("--threads", type=click.IntRange(1), help="All cores by default.")
@click.option("--objective", type=click.Choice(["modularity", "cpm"]), help="What to maximise.")
@click.option("--n-communities", type=click.IntRange(1), help="Find exactly this many.")
@click.option("--max-size", type=click.IntRange(1), help="The most nodes in a community.")
@click.option("--min-size", type=click.IntRange(1), help="The fewest nodes in a community.")
@click.option(
    "--fixed",
    metavar="FILE|ATTRIBUTE",
    help="A table of node,group, or a node attribute, that pins some nodes.",
)
@click.option("--hierarchy", is_flag=True, help="Nested communities, with a column for each level.")
@pairs_option("An option of the solver, as in -p beta 0.3.")
@click.option("--out", type=_FILE, help=f"Write to a file: {', '.join(_OUT_SUFFIXES)}.")
@click.option(
    "--attributes/--no-attributes",
    default=None,
    help="Write the node data too. By default GraphML and GEXF get them, and tables do not.",
)
@click.option("--plot", type=_FILE, help=f"Draw the communities: {', '.join(_PLOT_SUFFIXES)}.")
@click.option("--report", type=_FILE, help=f"Describe them: {', '.join(_REPORT_SUFFIXES)}.")
@click.option("--directed/--undirected", default=None, help="By default, as the file says.")
@click.option("--signed/--positive-only", default=None, help="Use negative weights, or drop them.")
@click.option(
    "--bipartite",
    is_flag=True,
    default=None,
    help="Rows and columns, or an edge's ends, are two kinds.",
)
@click.option("--weight", default="auto", metavar="COLUMN", help="The weights' column, or 'none'.")
@click.option("--source", metavar="COLUMN", help="The column of each edge's first node.")
@click.option("--target", metavar="COLUMN", help="The column of each edge's second node.")
@click.option("--header/--no-header", default=None, help="Whether the first row names columns.")
@click.option(
    "--format", help="edgelist, matrix, gml, graphml, gexf, pajek, json, sif, metis or mtx."
)
@click.option("--delimiter", help="What separates columns.")
@click.option("--comment", help="The characters that start a comment; '' for none.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark.")
@click.option("--encoding", help="The text encoding, such as cp1252.")
@click.option("--sheet", help="The sheet of an Excel file.")
@click.option("--node-id", metavar="ATTRIBUTE", help="What names nodes in GML, GraphML or GEXF.")
@click.option(
    "--node-data",
    type=click.Path(exists=True, dir_okay=False),
    help="A table with a row for each node, whose columns become node data.",
)
def detect(
    file: str,
    method: str | None,
    seed: int,
    resolution: float,
    time_limit: float | None,
    threads: int | None,
    pairs: tuple[tuple[str, str], ...],
    out: Path | None,
    plot: Path | None,
    report: Path | None,
    hierarchy: bool,
    attributes: bool | None,
    **reading: Any,
) -> None:
    """Find the communities of the network in FILE, or on standard input if FILE is -.

    Prints node,community as CSV, and a summary on standard error. How to read the file is
    worked out from it, unless options say. A COLUMN is a name, or a number from 1.
    """
    from ..graph.core import CHECK
    from ..io.write import write_partitions
    from ..solvers import registry
    from ..solvers._spec import GENERAL_OPTIONS

    _check_output(plot, "--plot", _PLOT_SUFFIXES, file)
    for source in filter(None, [file, reading["node_data"]]):
        _check_output(out, "--out", _OUT_SUFFIXES, source)
        for table in _report_files(report):
            _check_output(table, "--report", _REPORT_SUFFIXES, source)
            if out is not None and out.expanduser().resolve() == table.expanduser().resolve():
                raise click.BadParameter(f"{table} is the file of --out.", param_hint="--report")
    given = {name: value for name in GENERAL_OPTIONS if (value := reading.pop(name)) is not None}
    options = parse_pairs(pairs) | given
    if hierarchy:
        if method or time_limit or resolution != 1 or options.keys() - {"max_size"}:
            raise click.UsageError(
                "Of the solver's options, --hierarchy takes --max-size and --seed."
            )
    else:
        spec = registry.solver_spec(method := method or "memetic")
        if spec.front:
            raise click.ClickException(
                f"{method} returns many partitions; call pareto from Python."
            )
        spec.checked_options(options)
        options |= dict(resolution=resolution, time_limit=time_limit, threads=threads)
    with _reworded():
        graph = _read(file, **reading)
        click.echo(repr(graph).strip("<>"), err=True)
        for note in sorted(graph.notes, key=lambda note: note.startswith(CHECK)):
            doubt = note.startswith(CHECK)
            click.secho("Note: " * (not doubt) + in_flags(note), err=True, bold=doubt)
        if "fixed" in given:
            options["fixed"] = _pins(given["fixed"], graph)
        if method is None:
            from ..analysis.hierarchy import hierarchy as nested

            columns = {
                f"level_{i}": p
                for i, p in enumerate(nested(graph, seed=seed, threads=threads, **options), 1)
            }
        else:
            columns = {"community": registry.detect(graph, method, seed=seed, **options)}
    for name, found in columns.items():
        _summarise(found, method or name)
    if out is None and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")  # a locale may lack a node's letters
    if attributes is None and reading["node_data"]:
        attributes = True
    write_partitions(columns, out or sys.stdout, graph, attributes)
    if report is not None:
        from ..analysis.describe import describe

        describe(graph, found).save(report)
    if plot is not None:
        import matplotlib

        matplotlib.use("agg")
        from .. import viz

        if plot.suffix.lower() == ".html":
            viz.save_html(graph, found, plot)
        else:
            viz.save_figure(viz.plot_partition(graph, found), plot)
