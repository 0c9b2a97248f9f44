"""Every solver as a function with its own options, such as `solvers.flmig(graph, beta=0.5)`."""

from .._lazy import lazy_exports
from .registry import SOLVERS

__getattr__, __dir__, __all__ = lazy_exports(__name__, SOLVERS)
