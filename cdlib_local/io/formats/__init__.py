"""One module for each file format, and how to tell them apart."""
