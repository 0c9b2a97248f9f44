"""Pajek's networks (.net) and projects (.paj)."""

import re
from functools import cache
from itertools import takewhile
from sys import intern

from ...graph.core import CHECK
from .._options import Options, check_declared_nodes, shown
from ..errors import ReadError
from ..tables.numbers import is_number
from .document import QUOTED, Document, Edge

_WORD = re.compile(rf"{QUOTED}|(\S+)")
_NUMBER = re.compile(r"[1-9]\d{,17}").fullmatch
_SECTIONS = ("*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_PART = re.compile(
    r"\n[ \t]*\*(network|partition|vector|permutation|cluster|hierarchy|description)\b(.*)",
    re.I,
)


def parse_pajek(text: str, options: Options) -> Document:
    """Read a project's first network. Its partitions and vectors become attributes of the nodes."""
    first, *rest = _PART.split("\n" + text)
    networks, columns, line = [], {}, 0
    for kind, name, body in zip(
        ["network", *rest[::3]], ["", *rest[1::3]], [first, *rest[2::3]], strict=True
    ):
        if kind.lower() == "network" and re.search(r"^[ \t]*\*", body, re.M):
            networks.append((name.strip(), body, line))
        elif kind.lower() in ("partition", "vector"):
            name = re.sub(r"\.(clu|vec)$", "", name.strip(' \t"')) or kind.lower()
            columns[name] = re.findall(r"^[ \t]*([^\s*%]\S*)", body, re.M)
        line += body.count("\n") + 1
    if not networks:
        raise ReadError("it has no network with a '*Vertices' line. read_labels reads a partition.")
    if len(networks) > 1:
        options.notes.append(
            f"{CHECK}The project holds {len(networks)} networks, and the first "
            f"({shown(networks[0][0])}) was read. Remove those above the one that you want."
        )
    document = _parse_network(*networks[0][1:], options.notes)
    for name, values in columns.items():
        for number, value in enumerate(values * (len(values) == document.numbered), 1):
            document.nodes.setdefault(str(number), {}).setdefault(name, value)
    names = {node: values["label"] for node, values in document.nodes.items() if "label" in values}
    if options.node_id is None and names:
        taken = (x for x in set(names.values()) - names.keys() if _NUMBER(x))
        if len(set(names.values())) < len(names) or any(int(x) <= document.numbered for x in taken):
            options.notes.append("The vertices' labels repeat, so their numbers are the ids.")
        else:
            options.node_id = "label"
    if any("bipartite" in values for values in document.nodes.values()) and not options.bipartite:
        options.notes.append("The network has two kinds of node; bipartite=True tells them apart.")
    return document


def _parse_network(text: str, first_line: int, notes: list[str]) -> Document:
    """Nodes are numbered from 1, and have their names in `label`."""
    document = Document(omits_unit_weights=True)
    relations: dict[str, None] = {}
    section, n, row = "", None, 0
    first_kind = 0  # `*Vertices n k` says that the first k vertices are of one kind
    offset = 0  # k, in a matrix that has only the first kind as rows and the second as columns

    @cache
    def vertex(word: str) -> str:
        if not word.isdecimal() or len(word) > 18 or not 1 <= int(word) <= (n or 0):
            raise ReadError(f"line {number} has {shown(word)} for a vertex from 1 to {n}.")
        return str(int(word))

    def check_matrix_is_whole() -> None:
        if section == "*matrix" and row != (rows := offset or n):
            raise ReadError(f"the matrix that ends at line {number} does not have {rows} rows.")

    for number, line in enumerate(text.split("\n"), first_line):
        words = [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()
        if not words or line.lstrip().startswith(("%", "#")):
            continue
        if words[0].endswith(":") and len(words) > 2 and section != "*vertices":
            relations[words.pop(0)[:-1]] = None
        if words[0].startswith("*"):
            check_matrix_is_whole()
            section, row = words[0].lower(), 0
            relations |= dict.fromkeys(re.findall(r"^\s*\S+\s+:\s*(\d+)", line))
            if section == "*vertices":
                if n is not None or not re.fullmatch(r"\d{1,18}", "".join(words[1:2])):
                    raise ReadError(f"line {number}: a file needs one '*Vertices n', with its n.")
                n = int(words[1])
                first_kind = int(words[2]) if re.fullmatch(r"\d{1,18}", "".join(words[2:3])) else 0
                check_declared_nodes(n, len(text), number)
            elif section not in _SECTIONS:
                raise ReadError(f"line {number} starts the unknown section {shown(words[0])}.")
            document.directed = document.directed or section == "*arcs"
        elif section == "*vertices":
            if (node := vertex(words[0])) in document.nodes:
                raise ReadError(f"line {number} declares vertex {words[0]} a second time.")
            document.nodes[node] = _attributes(words[1:])
        elif section in ("*arcs", "*edges") and len(words) > 1:
            # Drawing options, such as `c Blue`, may follow the ends at once.
            drawn = (len(words) > 3 and words[2].isalpha()) or line.count("[") == len(words) - 2 > 0
            values = {"weight": words[2]} if words[2:] and not drawn else {}
            ends = vertex(words[0]), vertex(words[1])
            document.edges.append(Edge(number, *ends, values, section == "*arcs"))
        elif section in ("*arcslist", "*edgeslist"):
            source, directed = vertex(words[0]), section == "*arcslist"
            document.edges += [Edge(number, source, vertex(w), {}, directed) for w in words[1:]]
        elif section == "*matrix" and (n or 0) - len(words) in (
            (offset,) if row else (0, first_kind)
        ):
            row, offset = row + 1, (n or 0) - len(words)
            document.edges += [
                Edge(number, vertex(str(row)), str(column), {"weight": word}, not offset)
                for column, word in enumerate(words, offset + 1)
                if not (is_number(word) and not word.strip("0.,"))
            ]
        else:
            raise ReadError(f"line {number} is not valid Pajek: {shown(line.strip())}.")
    check_matrix_is_whole()
    if n is None:
        raise ReadError("it has no '*Vertices' line.")
    if len(relations) > 1:
        notes.append(
            f"{CHECK}The network has {len(relations)} relations, which were merged. Remove the "
            "sections of those that you do not want."
        )
    document.numbered = n
    for i in range(n if first_kind else 0):
        document.nodes.setdefault(str(i + 1), {})["bipartite"] = str(int(i >= first_kind))
    return document


def _attributes(words: list[str]) -> dict[str, str]:
    """What follows a vertex's number: a label, coordinates, a shape, and names with values."""
    if not "".join(words[:1]):
        return {}
    place = list(takewhile(is_number, words[1:4]))
    values = dict(zip(("label", *"xyz"), [words[0], *place], strict=False))
    if rest := [intern(word) for word in words[1 + len(place) :] if word[:1] != "["]:  # no times
        rest = ["shape", *rest] if len(rest) % 2 else rest
        values.update(zip(rest[::2], rest[1::2], strict=True))
    return values
