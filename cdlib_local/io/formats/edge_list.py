"""Edge lists: which columns hold what."""

import re
from collections.abc import Hashable

import numpy as np

from ...graph.bipartite import split_ends
from ...graph.build import build_graph
from ...graph.columns import SIGN_NAMES, WEIGHT_NAMES, end_columns, plain, weight_column
from ...graph.core import Graph
from .._options import Options
from ..errors import ReadError
from ..tables.node_ids import EdgeEnds
from ..tables.numbers import in_doubt, parse_weights, plain_weights
from ..tables.scan import Cells
from ..tables.sniff import Recogniser
from ..tables.table import ADJACENCY_LISTS, Table, as_text
from .document import with_edge_directions

_KINDS = {"directed": True, "undirected": False, "mutual": False, "": False}
# Years, yyyymmdd, and seconds or finer units since 1970.
_MOMENT = re.compile(r"(19|20)\d\d([01]\d[0-3]\d)?|\d{9,19}(\.\d+)?").fullmatch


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


def read_edge_list(table: Table) -> Graph:
    options = table.options
    source, target = _end_columns(table)
    weight = _weight_column(table, (source, target))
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
    nodes, sources, targets = ends.finish(options.notes)
    weights = None
    if weight is not None and careful:
        lines, (texts,) = table.texts([weight])
        weights = parse_weights(texts, lines, options, table.dialect.delimiter)
    elif weight is not None:
        weights = np.concatenate(parts, dtype=float)
    table.note_doubtful_comments()
    if table.names is None and options.header is None:
        _note_doubtful_first_line(table, nodes, sources, targets)
    if kind is not None:
        return with_edge_directions(nodes, sources, targets, weights, np.array(arcs), options)
    directed = options.bipartite or bool(options.directed)
    graph = build_graph(nodes, sources, targets, weights, directed=directed, signed=options.signed)
    if options.bipartite:
        return split_ends(graph, [table.names and table.names[end] for end in (source, target)])
    return graph


def _end_columns(table: Table) -> tuple[int, int]:
    options = table.options
    named = end_columns(table.names or [])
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
    free = [i for i in named or table.data_columns() if i not in (source, target, weight)]
    if len(free) < (source is None) + (target is None):
        raise ReadError(
            f"line {table.first_line} does not have both a source and a target. If the columns "
            "are split wrongly, pass delimiter=."
        )
    guessed = named is None and None in (source, target)
    if named is None and source is None and target is None:
        if _has_link_column(table) and free[:3] == [0, 1, 2]:
            free = [0, 2, 1, *free[3:]]
        else:
            _refuse_other_tables(table)
    source = free.pop(0) if source is None else source
    target = free.pop(0) if target is None else target
    if source == target:
        raise ReadError("source and target must be different columns.")
    if guessed and free and (table.names or len(free) > 1 or not table.is_numeric(free[0])):
        options.notes.append(
            f"Edges run from {table.title(source)} to {table.title(target)}; "
            "source= and target= choose others."
        )
    return source, target


def _has_link_column(table: Table) -> bool:
    """Whether the second column stands between the ends, as in `a -- b` or Cytoscape's `a pp b`."""
    links = set(table.sampled(1))
    if table.names or table.width < 3 or len(links) != 1:
        return False
    if links <= {"--", "->", "<->", "-"}:
        return True
    thirds = set(table.sampled(2))
    return not (table.is_numeric(1) or table.is_numeric(2) or thirds.isdisjoint(table.sampled(0)))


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
    if marked or (len(rows) > 2 and not (weights or ragged) and nodes.issuperset(further)):
        raise ReadError(f"each line seems to list a node's neighbours. {ADJACENCY_LISTS} {advice}")


def _weight_column(table: Table, ends: tuple[int, int]) -> int | None:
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
        notes.append("The weight column starts empty and was ignored; weight='weight' reads it.")
        return None
    if not numeric:
        return None
    if names and not all(name.isdecimal() for name in names if name):
        stems = ["weight" if names[i].startswith("weight") else names[i] for i in numeric]
        at = weight_column(stems, WEIGHT_NAMES + SIGN_NAMES * table.options.signed)
        chosen = None if at is None else numeric[at]
        numeric = [i for i in numeric if names[i] != "id"]
    else:
        chosen = next((i for i in numeric if not all(map(_MOMENT, table.sampled(i)))), None)
    if chosen is not None:
        notes.append(
            f"Weights were taken from {table.title(chosen)}; weight={chosen + 1} confirms that, "
            "and weight=None ignores it."
        )
    elif numeric:
        why = "is not named as a weight" if names else "looks like a time"
        notes.append(
            f"The graph is unweighted: {table.title(numeric[0])} {why}. "
            f"weight={numeric[0] + 1} uses it, and weight=None confirms that."
        )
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
            f"Line {table.first_line} was read as the edge {first!r}; if it is {other}, "
            "pass header=True."
        )
