"""NRA, ratio cut and dominance, straight from their definitions."""

from collections import Counter


def objectives(graph, labels):
    community = dict(zip(graph, labels, strict=True))
    size = Counter(community.values())
    nra = cut = 0.0
    for u, v, weight in graph.edges(data="weight", default=1):
        a, b = community[u], community[v]
        if a == b:
            nra -= weight / size[a]
        else:
            cut += weight / size[a] + weight / size[b]
    return nra, cut


def non_dominated(points):
    front = []
    for x, y in sorted(points):
        if not front or y < front[-1][1]:
            front.append((x, y))
    return front
