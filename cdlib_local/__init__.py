"""Community detection: fast solvers, metrics, and the experiments of five papers."""

from ._lazy import lazy_exports

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_exports(
    __name__,
    {
        "Graph": ".graph.core",
        "as_graph": ".graph.convert",
        "read_graph": ".io",
        "read_labels": ".io",
        "save": ".io",
        "load": ".io",
        "Partition": ".results.partition",
        "Front": ".results.front",
        "Certificate": ".results.certificate",
        "Consensus": ".results.consensus",
        "detect": ".solvers.registry",
        "pareto": ".solvers.registry",
        "certify": ".solvers._certify",
        "consensus": ".solvers._consensus",
        "resolution_profile": ".solvers._resolution_profile",
        "datasets": ".io.datasets:",
        "generators": ".io.generators:",
        "io": ".io:",
        "metrics": ".metrics:",
        "solvers": ".solvers:",
        "experiments": ".experiments:",
        "viz": ".viz:",
    },
)
