"""Reading networks and labels from files, and getting results out."""

from .._lazy import lazy_exports

__getattr__, __dir__, __all__ = lazy_exports(
    __name__,
    {
        "read_graph": ".read",
        "read_labels": ".label_files",
        "ReadError": ".errors",
        "ReadWarning": ".errors",
        "write_partition": ".write",
        "to_networkx": ".export",
        "to_igraph": ".export",
        "to_cdlib": ".export",
        "save": ".saved",
        "load": ".saved",
    },
)
