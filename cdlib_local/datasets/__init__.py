"""The papers' networks, and four small ones that need no download."""

from .._lazy import lazy_exports

__getattr__, __dir__, __all__ = lazy_exports(
    __name__,
    {
        "load": "._load",
        "fetch": "._load",
        "catalogue": "._catalogue",
        "best_known": "._catalogue",
        "egos": "._egos",
        "Dataset": ".dataset",
        "DataUnavailable": "._files",
    },
)
