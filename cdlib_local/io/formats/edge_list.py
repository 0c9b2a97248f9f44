"""Edge lists: which columns hold what."""

from collections.abc import Hashable, Sequence

import numpy as np

from ...graph.bipartite import split_ends
from ...graph.build import build_graph
from ...graph.columns import (
    SIGN_NAMES,
    WEIGHT_NAMES,
    end_columns,
    footer_doubts,
    plain,
    weight_column,
)
from ...graph.core import CHECK, Graph
from ...graph.ends import Pair, Sample, two_kinds_doubt
from .._options import Options
from ..errors import ReadError
from ..tables.node_ids import EdgeEnds
from ..tables.numbers import in_doubt, parse_weights, plain_weights
from ..tables.rows import Row
from ..tables.scan import Cells
from ..tables.sniff import Recogniser
from ..tables.table import Table, as_text
from .document import with_edge_directions

_KINDS = {"directed": True, "undirected": False, "mutual": False, "": False}


def header_recogniser(options: Options) -> Recogniser:
    """A test for the header of an edge list: the usual names, or those that the caller gave."""
    asked = {
        plain(name)
        for name in (options.source, options.target, options.weight)
        if isinstance(name, str) and name != "auto" and not name.isdecimal()
    }
    return lambda cells: (
        end_columns(cells) is not None or (bool(asked) and asked <= set(map(plain, cells)))
    )


def read_edge_list(table: Table, isolated: Sequence[str] = ()) -> Graph:
    """The graph of a table of edges, with some further nodes."""
    options, count = table.options, table.skip_counts()
    rows, numbers = table.spread_rows(), range(1, table.width + 1)
    sample = Sample(table.names, table.width, lambda at: [row[at] for row in rows], numbers)
    source, target = _end_columns(table, sample)
    weight = _weight_column(table, sample, (source, target))
    kind = _kind_column(table) if options.directed is None and not options.bipartite else None
    ends, parts, arcs = EdgeEnds(), [], []
    doubt, careful = in_doubt(options, table.dialect.delimiter), False
    wanted = [column for column in (source, target, weight, kind) if column is not None]
    for lines, cells in table.blocks(wanted, real=None if doubt else weight):
        ends.add(lines, cells[0], cells[1])
        if weight is not None and not careful:
            part: Cells | None = cells[2]
            if isinstance(part, list):
                part = None if doubt else plain_weights(part, options.signed)
            if part is None:
                careful = True  # the decimal mark is chosen on the whole column
            else:
                parts.append(part)
        if kind is not None:
            for line, text in zip(lines, as_text(cells[-1]), strict=True):
                if text.lower() not in _KINDS:
                    raise ReadError(f"line {line} is neither Directed nor Undirected.")
                arcs.append(_KINDS[text.lower()])
    if isolated:
        ends.add([0] * len(isolated), list(isolated), list(isolated))
    nodes, sources, targets = ends.finish(options.notes)
    sources, targets = (end[: len(end) - len(isolated)] for end in (sources, targets))
    if count:
        _check_counts(count, nodes, len(sources), options.notes)
    weights = None
    if weight is not None and careful:
        lines, (texts,) = table.texts([weight])
        weights = parse_weights(texts, lines, options, table.dialect.delimiter)
    elif weight is not None:
        weights = np.concatenate(parts, dtype=float)
    options.notes += footer_doubts(nodes, sources, targets, weights)
    table.note_doubtful_comments()
    if table.names is None and options.header is None:
        _note_doubtful_first_line(table, nodes, sources, targets)
    if not options.bipartite and None in (options.source, options.target):
        names = [sample.names[end] for end in (source, target) if sample.names]
        options.notes += two_kinds_doubt(nodes, sources, targets, names)
    if kind is not None:
        return with_edge_directions(nodes, sources, targets, weights, np.array(arcs), options)
    directed = bool(options.bipartite or options.directed)
    graph = build_graph(nodes, sources, targets, weights, directed=directed, signed=options.signed)
    if options.bipartite:
        return split_ends(graph, [table.names and table.names[end] for end in (source, target)])
    return graph


def _end_columns(table: Table, sample: Sample) -> Pair:
    options = table.options
    named = end_columns(table.names or []) or ()
    source, target, weight = (
        None if wanted in (None, "auto") else table.column(wanted, argument)
        for argument, wanted in (
            ("source", options.source),
            ("target", options.target),
            ("weight", options.weight),
        )
    )
    if options.weight == "auto":
        weight = weight_column(table.names or [], ["weight"])
    free = [i for i in sorted({*named, *table.data_columns()}) if i not in (source, target, weight)]
    if len(free) < (source is None) + (target is None):
        raise ReadError(
            f"line {table.first_line} does not have both a source and a target. If the columns "
            "are split wrongly, pass delimiter=."
            + (f" {table.if_adjacency_list()}" if len(set(map(len, table.sample))) > 2 else "")
        )
    if not named and source is None and target is None:
        _refuse_other_tables(table)
    ends, notes = sample.ends(free, source, target, bool(options.bipartite))
    options.notes += notes
    return ends


def _check_counts(row: Row, nodes: list[Hashable], n_lines: int, notes: list[str]) -> None:
    """Raise unless a short first row gives the number of nodes or of edges."""
    line, cells = row
    last = nodes[-1] + (nodes[0] == 0) if isinstance(nodes[-1], int) else None
    if not set(map(int, cells)) & {len(nodes), n_lines, last}:
        raise ReadError(
            f"line {line} has {len(cells)} column{'s' * (len(cells) > 1)}, too few for an edge, "
            f"and does not count the {len(nodes):,} nodes or {n_lines:,} edges. Remove it."
        )
    notes.append(f"Line {line} ({' '.join(cells)}) counts the nodes or edges, and was skipped.")


def _refuse_other_tables(table: Table) -> None:
    """Raise on tables whose first two columns would pass for edges, and are not."""
    advice = "If its first columns are edges after all, pass source=1 and target=2."
    if list(map(plain, table.names or []))[:2] == ["id", "label"]:
        raise ReadError(f"it is a table of nodes, like Gephi's; give the table of edges. {advice}")
    rows = [[cell for cell in cells if cell] for cells in table.sample]
    firsts = {cells[0].removesuffix(":") for cells in rows}
    further = [cell for cells in rows for cell in cells[2:]]
    if table.names or table.options.weight != "auto" or not further or len(firsts) < len(rows):
        return
    # Small whole weights are among the nodes too, but seldom in several columns without a repeat.
    weights = table.is_numeric(2) and (
        max(map(len, rows)) < 4 or any(len(set(cells)) < len(cells) for cells in rows)
    )
    nodes = firsts | set(table.sampled(1))
    marked = all(cells[0].endswith(":") for cells in rows)
    # Spaces within names give ragged rows too. Reading refuses those, and names the line.
    ragged = table.dialect.delimiter == " " and len(set(map(len, rows))) > 1
    mutual = 2 * sum(cell in firsts for cell in table.sampled(1)) > len(rows)
    if marked or (len(rows) > 2 and mutual and not (weights or ragged) and nodes >= set(further)):
        raise ReadError(
            f"each line seems to list a node's neighbours. {table.if_adjacency_list()} {advice}"
        )


def _weight_column(table: Table, sample: Sample, ends: Pair) -> int | None:
    wanted, notes = table.options.weight, table.options.notes
    if wanted is None:
        return None
    if wanted != "auto":
        if (column := table.column(wanted, "weight")) in ends:
            raise ReadError(f"{table.title(column)} cannot hold both nodes and weights.")
        return column
    others = [i for i in table.data_columns() if i not in ends]
    numeric = [i for i in others if table.is_numeric(i)]
    names = [plain(name) for name in table.names or []]
    if names.count("weight") > 1:
        raise ReadError("several columns are named weight. Give the number of one as weight=.")
    if "weight" in names and names.index("weight") in others:
        return names.index("weight")
    if "weight" in names:
        notes.append(f"{CHECK}The weight column starts empty; weight='weight' would read it.")
        return None
    known = WEIGHT_NAMES + SIGN_NAMES * table.options.signed
    chosen, remarks = sample.weight(numeric, ends, known)
    notes += remarks
    return chosen


def _kind_column(table: Table) -> int | None:
    """Gephi's column `Type`, which says whether each edge is directed."""
    for column, name in enumerate(table.names or []):
        kinds = {cell.lower() for cell in table.sampled(column)}
        if plain(name) == "type" and kinds and kinds <= _KINDS.keys():
            return column
    return None


def _note_doubtful_first_line(
    table: Table, nodes: list[Hashable], sources: np.ndarray, targets: np.ndarray
) -> None:
    first = nodes[sources[0]], nodes[targets[0]]
    if isinstance(first[0], str):
        # Names are numbered as they appear, so those of the first line are 0 and 1.
        doubtful = len(sources) > 1 and min(sources[1:].min(), targets[1:].min()) > 1
        doubtful = doubtful or end_columns(first) is not None
        other = "a header"
    else:
        doubtful = first[1] == len(sources) - 1 > 3 and first[0] in range(
            len(nodes) - 2, len(nodes) + 1
        )
        other = "the numbers of nodes and edges"
    if doubtful:
        table.options.notes.append(
            f"{CHECK}Line {table.first_line} was read as the edge {first!r}; if it is {other}, "
            "pass header=True."
        )
