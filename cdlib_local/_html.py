"""HTML summaries for notebooks, in which everything that comes from data is escaped."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import islice

# Jupyter typesets dollar signs, except inside these classes (one per MathJax version).
NO_MATH = "tex2jax_ignore mathjax_ignore"


def text(value: object) -> str:
    """Return HTML that shows `value` as it is written."""
    return f'<span class="{NO_MATH}">{escape(str(value))}</span>'


def preview(items: Iterable[object], count: int, limit: int = 8) -> str:
    """Return the first few of `count` items as plain text."""
    shown = [
        name if len(name) <= 40 else name[:39] + "…" for name in map(str, islice(items, limit))
    ]
    return ", ".join(shown) + (f", … ({count - limit:,} more)" if count > limit else "")


def table(columns: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """Return a table, with a heading row unless `columns` is empty."""

    def row(tag: str, cells: Sequence[object]) -> str:
        style = "text-align:left;padding:2px 10px;line-height:1.4"
        return (
            "<tr>" + "".join(f'<{tag} style="{style}">{text(c)}</{tag}>' for c in cells) + "</tr>"
        )

    head = f"<thead>{row('th', columns)}</thead>" if columns else ""
    body = "".join(row("td", cells) for cells in rows)
    return f'<table style="margin:4px 0">{head}<tbody>{body}</tbody></table>'


def summary(
    title: str,
    facts: Mapping[str, object],
    *,
    columns: Sequence[object] = (),
    rows: Iterable[Sequence[object]] = (),
    notes: Iterable[str] = (),
) -> str:
    """Return a title, named facts, an optional table and notes, for `_repr_html_`."""
    parts = [f"<strong>{text(title)}</strong>", table((), facts.items())]
    if columns:
        parts.append(table(columns, rows))
    parts += [f"<div><em>{text(note)}</em></div>" for note in notes]
    return f"<div>{''.join(parts)}</div>"
