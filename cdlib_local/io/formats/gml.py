"""GML, and the edge lists with attribute dictionaries that networkx writes."""

import html
import re

from .._options import MAX_NESTING, shown
from ..errors import ReadError
from .document import QUOTED, Document, Edge

_GAP = r"(?:\s++|#[^\n]*+)*+"
_ITEM = re.compile(
    rf'{_GAP}(?:(?P<key>[^\W\d][\w.-]*+){_GAP}(?:(\[)|{QUOTED}|([^\s\[\]"]++))|(\])|(\S++)|\Z)'
)
_ENTITY = re.compile(r"&#?\w{1,10};")
_DICT_LINE = re.compile(r"(\S+)\s+(\S+)\s+\{(.*)\}")
_DICT_ITEM = re.compile(r"""['"](\w+)['"]: *(?:np\.\w+\()?('[^']*'|"[^"]*"|[^,)]*)""")


def parse_gml(text: str) -> Document:
    """Read the one graph of a GML file. Repeated edges are allowed, as real files have them."""
    document, graphs = Document(), 0
    stack: list[tuple[str, int, dict[str, str]]] = [("", 1, {})]
    line, counted = 1, 0
    for item in _ITEM.finditer(text):
        key, opens, string, bare, closes, junk = item.groups()
        if bare is not None:
            if key in stack[-1][2] and stack[-1][0] == "node" and key not in ("id", "label"):
                bare = f"{stack[-1][2][key]}, {bare}"  # how networkx writes a list
            stack[-1][2][key] = bare
        elif string is not None:
            stack[-1][2][key] = _ENTITY.sub(lambda entity: html.unescape(entity[0]), string)
        elif opens:
            line += text.count("\n", counted, item.start("key"))
            counted = item.start("key")
            stack.append((key.lower(), line, {}))
            if len(stack) == 2 and key.lower() == "graph" and (graphs := graphs + 1) > 1:
                raise ReadError(f"line {line} starts a second graph. Keep one in a file.")
            if len(stack) > MAX_NESTING:
                raise ReadError(f"line {line} is nested deeper than the limit of {MAX_NESTING}.")
        elif closes and len(stack) > 1:
            kind, start, values = stack.pop()
            if len(stack) == 2 and stack[1][0] == "graph" and kind == "node":
                document.add_node(start, values.pop("id", None), values)
            elif len(stack) == 2 and stack[1][0] == "graph" and kind == "edge":
                ends = values.pop("source", ""), values.pop("target", "")
                document.edges.append(Edge(start, *ends, values))
            elif len(stack) == 3 and stack[2][0] == "node":
                for name, value in values.items():
                    drawn = kind == "graphics" and name in ("x", "y", "z")
                    stack[2][2].setdefault(name if drawn else f"{kind}_{name}", value)
            elif len(stack) == 1 and kind == "graph":
                if "directed" in values:
                    document.directed = values["directed"].lower() in ("1", "true")
        elif junk or closes:
            line += text.count("\n", counted, item.end())
            raise ReadError(f"line {line} is not valid GML at {shown(junk or closes)}.")
    if len(stack) > 1:
        raise ReadError(f"the '[' of line {stack[-1][1]} is not closed; is the file cut short?")
    if not graphs:
        raise ReadError("it holds no GML graph.")
    return document


def parse_dict_edges(text: str) -> Document:
    """Read lines such as `a b {'weight': 2}`. Nothing is evaluated."""
    document = Document()
    for number, line in enumerate(text.split("\n"), 1):
        if parts := _DICT_LINE.fullmatch(line.strip()):
            values = {key: value.strip("'\"") for key, value in _DICT_ITEM.findall(parts[3])}
            document.edges.append(Edge(number, parts[1], parts[2], values))
            document.nodes.update({parts[1]: {}, parts[2]: {}})
        elif line.strip() and not line.lstrip().startswith("#"):
            raise ReadError(f"line {number} is not 'source target {{...}}': {shown(line)}.")
    return document
