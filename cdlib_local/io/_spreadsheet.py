"""Keeping text from running as a formula when a spreadsheet opens a CSV file."""

import re

# Apostrophes before the risky start count too, so that the guard can be undone.
_RISKY = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])").match
_NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?").fullmatch


def guarded(text: str) -> str:
    """The text, after an apostrophe if a spreadsheet would take it for a formula."""
    return "'" + text if _RISKY(text) and not _NUMBER(text) else text


def unguarded(text: str) -> str:
    """Undo `guarded`."""
    return text[1:] if text.startswith("'") and guarded(text[1:]) == text else text
