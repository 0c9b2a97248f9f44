"""Pajek's .net format."""

import re
from itertools import takewhile

from .._options import check_declared_nodes, shown
from ..errors import ReadError
from ..tables.numbers import is_number
from .document import Document, Edge

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SECTIONS = ("*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def parse_pajek(text: str) -> Document:
    """Read a network. Nodes are numbered from 1, and have their names in `label`."""
    document = Document(omits_unit_weights=True)
    described: dict[int, dict[str, str]] = {}
    section, n, row = "", None, 0
    first_kind = 0  # `*Vertices n k` says that the first k vertices are of one kind
    offset = 0  # k, in a matrix that has only the first kind as rows and the second as columns

    def vertex(word: str) -> str:
        if not word.isdecimal() or len(word) > 18 or not 1 <= int(word) <= (n or 0):
            raise ReadError(f"line {number} has {shown(word)} for a vertex from 1 to {n}.")
        return str(int(word))

    def check_matrix_is_whole() -> None:
        if section == "*matrix" and row != (rows := offset or n):
            raise ReadError(f"the matrix that ends at line {number} does not have {rows} rows.")

    for number, line in enumerate(text.split("\n"), 1):
        words = [quoted or bare for quoted, bare in _WORD.findall(line)]
        if not words or line.lstrip().startswith(("%", "#")):
            continue
        if words[0].startswith("*"):
            check_matrix_is_whole()
            section, row = words[0].lower(), 0
            if section in ("*partition", "*vector", "*permutation", "*cluster") and n is not None:
                break  # the rest of a project file
            if section == "*vertices":
                if n is not None or not re.fullmatch(r"\d{1,18}", "".join(words[1:2])):
                    raise ReadError(f"line {number}: a file needs one '*Vertices n', with its n.")
                n = int(words[1])
                first_kind = int(words[2]) if re.fullmatch(r"\d{1,18}", "".join(words[2:3])) else 0
                check_declared_nodes(n, len(text), number)
            elif section not in (*_SECTIONS, "*network"):
                raise ReadError(f"line {number} starts the unknown section {shown(words[0])}.")
            document.directed = document.directed or section == "*arcs"
        elif section == "*vertices":
            if int(vertex(words[0])) in described:
                raise ReadError(f"line {number} declares vertex {words[0]} a second time.")
            described[int(words[0])] = _attributes(words[1:])
        elif section in ("*arcs", "*edges") and len(words) > 1:
            # Drawing options, such as `c Blue`, may follow the ends at once.
            drawn = len(words) > 3 and words[2].isalpha()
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
    document.nodes = {str(i): described.get(i) or {"label": str(i)} for i in range(1, n + 1)}
    if first_kind:
        for i, values in enumerate(document.nodes.values()):
            values["bipartite"] = str(int(i >= first_kind))
    return document


def _attributes(words: list[str]) -> dict[str, str]:
    """What follows a vertex's number: a label, coordinates, a shape, and names with values."""
    if not "".join(words[:1]):
        return {}
    place = list(takewhile(is_number, words[1:4]))
    rest = [word for word in words[1 + len(place) :] if not word.startswith("[")]  # no time spans
    rest = ["shape", *rest] if len(rest) % 2 else rest
    pairs = [*zip("xyz", place, strict=False), *zip(rest[::2], rest[1::2], strict=True)]
    return dict([("label", words[0]), *pairs])
