"""The classical methods, which igraph runs."""
