"""The quality of a partition, its agreement with another, and the quality of a front."""

from .._lazy import lazy_exports

__getattr__, __dir__, __all__ = lazy_exports(
    __name__,
    {
        "modularity": "._by_name",
        "cpm": "._by_name",
        "coverage": "._by_name",
        "conductance": "._by_name",
        "edge_conductance": "._by_name",
        "community_scores": "._by_name",
        "disconnected_communities": "._by_name",
        "evidence": "._by_name",
        "nmi": ".agreement",
        "ami": ".agreement",
        "adjusted_rand": ".agreement",
        "omega": ".agreement",
        "nra": "._by_name",
        "ratio_cut": "._by_name",
        "reference_front": ".fronts",
        "front_indicators": ".fronts",
    },
)
