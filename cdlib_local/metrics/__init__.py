"""The quality of a partition, its agreement with another, and the quality of a front."""

from .._lazy import lazy_exports

__getattr__, __dir__, __all__ = lazy_exports(
    __name__,
    {
        "modularity": ".quality",
        "cpm": ".quality",
        "coverage": ".quality",
        "conductance": ".quality",
        "edge_conductance": ".quality",
        "community_scores": ".quality",
        "disconnected_communities": ".quality",
        "evidence": ".support",
        "nmi": ".agreement",
        "ami": ".agreement",
        "adjusted_rand": ".agreement",
        "omega": ".agreement",
        "nra": ".ratios",
        "ratio_cut": ".ratios",
        "reference_front": ".fronts",
        "front_indicators": ".fronts",
    },
)
