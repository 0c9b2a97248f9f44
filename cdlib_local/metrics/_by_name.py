"""The public measures of quality, which also take a node attribute's name for the partition."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from ..graph.convert import as_graph, known_part
from ..graph.labels import is_result, named_labels
from . import quality, ratios, support

Metric = TypeVar("Metric", bound=Callable[..., Any])


def _by_name(metric: Metric) -> Metric:
    @wraps(metric)
    def measure(graph: Any, labels: Any, *arguments: Any, **options: Any) -> Any:
        keeps_names = isinstance(labels, str) or is_result(labels)
        if isinstance(labels, str):
            graph, labels = known_part(as_graph(graph), labels)
            options.pop("overlapping", None)  # the values of one attribute cannot overlap
        if metric is quality.community_scores and keeps_names and not options.get("overlapping"):
            graph = as_graph(graph)
            labels, names = named_labels(labels, graph.nodes)
            return metric(graph, labels).rename(index=dict(enumerate(names)))
        return metric(graph, labels, *arguments, **options)

    measure.__module__ = __name__  # where pickle looks for it
    return cast(Metric, measure)


modularity = _by_name(quality.modularity)
cpm = _by_name(quality.cpm)
coverage = _by_name(quality.coverage)
conductance = _by_name(quality.conductance)
edge_conductance = _by_name(quality.edge_conductance)
community_scores = _by_name(quality.community_scores)
disconnected_communities = _by_name(quality.disconnected_communities)
evidence = _by_name(support.evidence)
nra = _by_name(ratios.nra)
ratio_cut = _by_name(ratios.ratio_cut)
