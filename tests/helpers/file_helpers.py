"""Reading content as if it were a file, and comparing graphs."""

import io
import zipfile

import cdlib_local as cd


def as_file(content, name="edges.txt"):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = name
    return file


def read(content, name="edges.txt", **arguments):
    return cd.read_graph(as_file(content, name), **arguments)


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def edges_of(graph):
    """The weight, or None, of each edge of a Graph or a networkx graph."""
    if isinstance(graph, cd.Graph):
        weights = graph.weights.tolist() if graph.weighted else [None] * graph.n_edges
        ends = ([graph.nodes[i] for i in end] for end in (graph.sources, graph.targets))
        edges, directed = zip(*ends, weights, strict=True), graph.directed
    else:
        edges, directed = graph.edges(data="weight"), graph.is_directed()
    return {(u, v) if directed else tuple(sorted((u, v))): weight for u, v, weight in edges}
