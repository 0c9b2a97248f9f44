"""Random networks with planted communities. Each generator returns a `Dataset`."""

from .._lazy import lazy_exports

__getattr__, __dir__, __all__ = lazy_exports(
    __name__,
    {
        "girvan_newman": "._lfr",
        "lfr": "._lfr",
        "planted_directed": "._planted",
    },
)
