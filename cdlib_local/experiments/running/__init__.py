"""Running a study: its plan, its workers and its store."""
