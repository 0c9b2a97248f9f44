"""Community detection: fast solvers, metrics, and the experiments of five papers."""

import sys
from typing import TYPE_CHECKING

from ._lazy import lazy_exports
from ._moved import OldNames

if TYPE_CHECKING:  # what editors and type checkers see of the exports below
    from . import datasets as datasets
    from . import experiments as experiments
    from . import generators as generators
    from . import io as io
    from . import metrics as metrics
    from . import solvers as solvers
    from . import viz as viz
    from .analysis.certify import certify as certify
    from .analysis.consensus import consensus as consensus
    from .analysis.describe import describe as describe
    from .analysis.description import Description as Description
    from .analysis.hierarchy import hierarchy as hierarchy
    from .analysis.resolution_profile import resolution_profile as resolution_profile
    from .graph.convert import as_graph as as_graph
    from .graph.core import Graph as Graph
    from .io.label_files import read_labels as read_labels
    from .io.read import read_graph as read_graph
    from .io.saved import load as load
    from .io.saved import save as save
    from .results.certificate import Certificate as Certificate
    from .results.consensus import Consensus as Consensus
    from .results.front import Front as Front
    from .results.partition import Partition as Partition
    from .solvers.registry import detect as detect
    from .solvers.registry import pareto as pareto

__version__ = "0.2.0"

sys.meta_path.insert(0, OldNames())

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
        "certify": ".analysis.certify",
        "describe": ".analysis.describe",
        "Description": ".analysis.description",
        "hierarchy": ".analysis.hierarchy",
        "consensus": ".analysis.consensus",
        "resolution_profile": ".analysis.resolution_profile",
        "datasets": ".datasets:",
        "generators": ".generators:",
        "io": ".io:",
        "metrics": ".metrics:",
        "solvers": ".solvers:",
        "experiments": ".experiments:",
        "viz": ".viz:",
    },
)
