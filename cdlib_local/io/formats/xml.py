"""GraphML and GEXF, in one pass that keeps line numbers and expands no entities."""

from contextlib import suppress
from typing import NoReturn
from xml.parsers import expat

from .._options import MAX_NESTING, shown
from ..errors import ReadError
from .document import Document, Edge

_DIRECTED = dict.fromkeys(("true", "1", "directed", "dir"), True)
_DIRECTED |= dict.fromkeys(("false", "0", "undirected", "mutual"), False)
_DIRECTED |= dict.fromkeys(("und", "sim", "simple", "dou", "double"), False)  # GEXF 1.0
_TIMED = frozenset(("start", "end", "startopen", "endopen", "timestamp"))


def parse_xml(data: bytes, notes: list[str]) -> Document:
    """Read the one graph of a GraphML or GEXF file. Nested graphs are flattened."""
    reader = _Reader(data)
    document = reader.read()
    if reader.changing:
        notes.append(
            f"The values of {', '.join(map(shown, reader.changing))} change over time. An edge's "
            "numbers were added up; of anything else the last value was kept."
        )
    return document


def _drawing(tag: str, given: dict[str, str]) -> dict[str, str]:
    """The attributes `x`, `y`, `z`, `size` and `color` that an element gives."""
    if tag == "size":
        return {"size": given.get("value", "")}
    if tag != "color":
        return {axis: given[axis] for axis in "xyz" if axis in given}
    try:
        return {"color": "#" + bytes(int(given[part]) for part in "rgb").hex()}
    except (KeyError, ValueError):
        return {"color": given.get("hex", "")}


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.data = data.lstrip()  # XML allows nothing before its declaration
        self.skipped_lines = data.count(b"\n", 0, len(data) - len(self.data))
        self.parser = expat.ParserCreate("utf-8")
        self.document = Document()
        self.path: list[tuple[str, dict[str, str]]] = []  # the open elements
        self.owners: list[tuple[str, dict[str, str]]] = []  # the open nodes and edges
        self.directions: list[bool | None] = []  # of the open graphs
        self.titles: dict[tuple[str, str], str] = {}  # the attributes' names, by owner and key
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.text: list[str] = []
        self.has_graph = False
        self.timed: set[str] = set()  # the attributes of the last node or edge that had a time
        self.changing: dict[str, None] = {}

    def read(self) -> Document:
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self.refuse_entity
        try:
            self.parser.Parse(self.data, True)
        except expat.ExpatError as error:
            raise ReadError(
                f"line {error.lineno + self.skipped_lines} is not well-formed XML "
                f"({expat.ErrorString(error.code)}). In names, write & as &amp; and < as &lt;."
            ) from None
        if not self.has_graph:
            raise ReadError("it holds no <graph>.")
        return self.document

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def refuse_entity(self, name: str, *_: object) -> NoReturn:
        raise ReadError(
            f"line {self.line} has the XML entity {shown(name)}. Entities are not expanded, since "
            "they can fill the memory or read other files; write the text out."
        )

    def start(self, tag: str, given: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        parent = self.path[-1][0] if self.path else None
        self.path.append((tag, given))
        self.text.clear()
        if len(self.path) > MAX_NESTING:
            raise ReadError(f"line {self.line} is nested deeper than the limit of {MAX_NESTING}.")
        if parent is None:
            if tag not in ("graphml", "gexf"):
                raise ReadError(f"this is XML, but <{tag[:40]}> is neither GraphML nor GEXF.")
            self.document.omits_unit_weights = tag == "gexf"
        elif tag in ("node", "edge") and parent in ("graph", "nodes", "edges") and self.directions:
            self.start_item(tag, given)
        elif tag == "graph":
            if self.has_graph and not self.directions:
                raise ReadError(f"line {self.line} starts a second graph. Keep one in a file.")
            default = given.get("edgedefault", given.get("defaultedgetype"))
            self.directions.append(self.direction(default, None))
            self.document.directed, self.has_graph = self.directions[0], True
        elif tag in ("key", "attribute"):
            for owner, title in self.declared(len(self.path) - 1):
                self.titles[owner, given.get("id", "")] = title
                self.document.types[owner, title] = given.get("attr.type", given.get("type", ""))
        elif tag == "attvalue":
            key = given.get("for", given.get("id", ""))
            self.assign(key, given.get("value", ""), timed=not _TIMED.isdisjoint(given))
        elif tag in ("position", "size", "color", "Geometry") and self.owners:  # Gephi's and yEd's
            if self.owners[-1][0] == "node":
                self.owners[-1][1].update(_drawing(tag, given) | self.owners[-1][1])
        elif tag == "hyperedge":
            raise ReadError(f"line {self.line} has a hyperedge; edges must have two ends.")

    def start_item(self, tag: str, given: dict[str, str]) -> None:
        values = self.defaults[tag] | {
            key: given[key] for key in ("label", "weight") if key in given
        }
        if "cardinal" in given:  # GEXF 1.0's weight
            values.setdefault("weight", given["cardinal"])
        self.owners.append((tag, values))
        self.timed.clear()
        if tag == "node":
            self.document.add_node(self.line, given.get("id"), values)
        else:
            directed = self.direction(given.get("directed", given.get("type")), self.directions[-1])
            ends = given.get("source", ""), given.get("target", "")
            self.document.edges.append(Edge(self.line, *ends, values, directed))

    def end(self, _: str) -> None:
        tag, given = self.path.pop()
        parent = self.path[-1][0] if self.path else None
        text = "".join(self.text).strip()
        if tag in ("node", "edge") and parent in ("graph", "nodes", "edges") and self.directions:
            self.owners.pop()
        elif tag == "graph":
            self.directions.pop()
        elif tag == "data" and parent in ("node", "edge"):
            self.assign(given.get("key", ""), text)
        elif tag == "NodeLabel" and self.owners and text:  # yEd
            self.owners[-1][1].setdefault("label", text)
        elif tag == "default" and parent in ("key", "attribute") and text:
            for owner, title in self.declared(len(self.path) - 1):
                self.defaults[owner][title] = text
        self.text.clear()

    def declared(self, depth: int) -> list[tuple[str, str]]:
        """Whose attribute the <key> or <attribute> at this depth declares, and its name."""
        given = self.path[depth][1]
        scope = given.get("for", self.path[depth - 1][1].get("class", "all"))
        title = given.get("attr.name", given.get("title", given.get("id", "")))
        if self.document.omits_unit_weights and scope == "edge" and title.lower() == "weight":
            title = "weight"  # it takes the place of the edge's own
        return [(owner, title) for owner in ("node", "edge") if scope in (owner, "all")]

    def assign(self, key: str, value: str, timed: bool = False) -> None:
        if self.owners and value:
            owner, values = self.owners[-1]
            name = self.titles.get((owner, key), key)
            if timed and name in self.timed:
                self.changing[name] = None
                with suppress(ValueError):
                    value = repr(float(values[name]) + float(value)) if owner == "edge" else value
            elif timed:
                self.timed.add(name)
            values[name] = value

    def direction(self, word: str | None, default: bool | None) -> bool | None:
        if word is not None and word.strip().lower() not in _DIRECTED:
            raise ReadError(f"line {self.line} has the unknown direction {shown(word)}.")
        return default if word is None else _DIRECTED[word.strip().lower()]
