"""Telling whether code has changed. The run store and the kernel cache are keyed by this."""
