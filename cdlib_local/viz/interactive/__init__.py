"""A view of a partition to hover, zoom and search: in JupyterLab, or as one HTML file."""
