"""The graph, and conversion of what users hold into graphs and labels."""
