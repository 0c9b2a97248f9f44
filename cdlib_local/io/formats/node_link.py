"""Nodes and links in JSON, as networkx, D3, Cytoscape, vis.js and graphology write them."""

import json
import re
from typing import Any

from ...graph.columns import end_columns
from ..errors import ReadError
from .document import Document, Edge


def parse_node_link(data: bytes) -> Document:
    """Read a network. An item's place in its list stands for the number of its line."""
    try:
        one_a_line = re.match(rb"\{.*\}\n\{", data)
        content = (
            list(map(json.loads, data.strip().splitlines())) if one_a_line else json.loads(data)
        )
    except (ValueError, RecursionError) as error:
        raise ReadError(f"it is not valid JSON ({error}).") from None
    top = content = {"edges": content} if isinstance(content, list) else content
    for wrapper in ("graph", "elements"):
        if isinstance(content, dict) and not content.keys() & {"nodes", "links", "edges"}:
            content = content.get(wrapper, content)
    if isinstance(content, list):  # Cytoscape's elements in one list
        items = [x for x in content if isinstance(x, dict) and isinstance(x.get("data"), dict)]
        content = {"edges": [item for item in items if "source" in item["data"]]}
        content["nodes"] = [item for item in items if "source" not in item["data"]]
    content = content if isinstance(content, dict) else {}
    nodes, links = content.get("nodes", []), content.get("links", content.get("edges"))
    if isinstance(nodes, dict):
        nodes = [{"id": node, "data": values} for node, values in nodes.items()]
    if not isinstance(nodes, list) or not isinstance(links, list):
        call = "adjacency_graph" if "adjacency" in content else "Graph"
        raise ReadError(
            "this JSON has no list called 'links' or 'edges'. Open a saved result with load. If it "
            f"lists each node's neighbours, use as_graph(networkx.{call}(json.load(file)))."
        )
    directed = content.get("directed", top.get("directed"))
    if isinstance(options := top.get("options"), dict) and "type" in options:  # graphology
        directed = options["type"] != "undirected"
    document = Document(directed=None if directed is None else bool(directed))
    for at, node in enumerate(nodes):
        values = _flat(node if isinstance(node, dict) else {"id": node}, "node", document)
        name = next((values.pop(key) for key in ("id", "key") if key in values), None)
        document.add_node(at + 1, str(at) if name is None else name, values)
    for at, link in enumerate(links, 1):
        if isinstance(link, list) and len(link) in (2, 3):
            link = dict(zip(("source", "target", "weight"), link, strict=False))
        values = _flat(link, "edge", document) if isinstance(link, dict) else {}
        if (ends := end_columns(keys := list(values))) is None:
            raise ReadError(f"link {at} of the JSON has no 'source' and 'target'.")
        kind = False if values.pop("undirected", None) == "true" else None
        source, target = (values.pop(keys[i]) for i in ends)
        document.edges.append(Edge(at, source, target, values, kind))
    named = dict.fromkeys(end for edge in document.edges for end in edge[1:3])
    if not nodes:
        document.nodes = {node: {} for node in named}
    elif not named.keys() <= document.nodes.keys():
        _rename_ends(document, named)
    return document


def _rename_ends(document: Document, named: dict[str, None]) -> None:
    """D3's links may give a node's place in the list, or its name, where that is not its id."""
    by_place = {str(at): node for at, node in enumerate(document.nodes)}
    by_name = {values.get("name", ""): node for node, values in document.nodes.items()}
    for ids in (by_name, by_place):
        numbered = ids is by_place and any(map(str.isdecimal, document.nodes))
        if len(ids) == len(document.nodes) and named.keys() <= ids.keys() and not numbered:
            if ids is by_name and list(by_place) == list(document.nodes):
                document.nodes = {name: document.nodes[node] for name, node in ids.items()}
            else:
                document.edges = [
                    e._replace(source=ids[e.source], target=ids[e.target]) for e in document.edges
                ]
            return


def _flat(item: dict[str, Any], owner: str, document: Document) -> dict[str, str]:
    """An item's values as text, with those that some programs nest."""
    values = {}
    for key, value in item.items():
        nested = isinstance(value, dict) and key in ("data", "attributes", "metadata", "position")
        for name, part in value.items() if nested else [(key, value)]:
            if isinstance(part, str):
                document.types[owner, name], values[name] = "string", part
            elif part is not None:
                document.types.setdefault((owner, name), "boolean" * isinstance(part, bool))
                values[name] = json.dumps(part, ensure_ascii=False)
    return values
