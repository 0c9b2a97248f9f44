"""The interactive explorer: `session` holds what was loaded and run, and `panel` the widgets."""
