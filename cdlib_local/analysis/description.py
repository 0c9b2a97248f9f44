"""The tables that describe a partition, in a notebook and in files."""

import re
import textwrap
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._html import summary
from ..graph.labels import named_labels
from ..graph.nodes import groups_of
from ..io.atomic import atomic_path
from ..io.frames import csv_text, write_workbook
from ..io.latex import latex_table

SUFFIXES = (".csv", ".xlsx", ".tex")
_SHOWN_ROWS = 12
_PAGE_INCHES, _PAGE_LINES = 6.5, 48
_LETTER_POINTS = 4.8
_TINY = 0.02  # of the largest community


@dataclass(frozen=True, eq=False, repr=False)
class Description:
    """What `describe` returns.

    Attributes
    ----------
    communities
        A row for each community, under its own number or name. `name` joins its two most central
        members. `density` is the share of its possible edges that exist, and `conductance` the
        share of its weight that leaves it. `hubs` have the most weight inside it. `bridges` have
        the highest product of outer weight and participation. `neighbours` are the communities
        that get most of its outer weight, and `enriched` sums up the table of that name.
    nodes
        A row for each node. `strength` is the weight of its edges, and `inner_strength` that
        inside its community; `z_score` compares the latter with the other members'.
        `participation` is 0 if all its weight goes to one community, and nears 1 if it spreads
        evenly over many (Guimerà and Amaral, 2005). `runner_up` is the other community that gets
        most of its weight.
    enriched
        A row for each attribute value that is more common in a community than chance allows: the
        `nodes` there that have it, their `share`, the `overall_share`, and the `p_value` of
        Fisher's test after Bonferroni's correction.
    notes
        What was left out.
    """

    communities: pd.DataFrame
    nodes: pd.DataFrame
    enriched: pd.DataFrame
    notes: tuple[str, ...]
    _ids: Sequence[Hashable]

    def against(self, other: Any) -> pd.DataFrame:
        """Count the nodes that each community shares with each group of `other`.

        `other` is the name of a node attribute, or a partition in any form. Its groups are the
        columns, and the largest community is the first row. Nodes that lack the attribute are
        left out, with a warning.
        """
        title, known = getattr(other, "method", None), np.ones(len(self._ids), bool)
        if isinstance(other, str):
            title, other = other, groups_of(other, self._ids)
            known = np.array([node in other for node in self._ids], bool)
        labels, groups = named_labels(other, tuple(np.fromiter(self._ids, object)[known]))
        counts = np.zeros((len(self.communities), len(groups)), int)
        rows = self.communities.index.get_indexer(self.nodes.community[known])
        np.add.at(counts, (rows, labels), 1)
        columns = pd.Index(groups, name=title, tupleize_cols=False)
        table = pd.DataFrame(counts, self.communities.index, columns)
        table = table.iloc[np.argsort(-self.communities["size"].to_numpy(), kind="stable")]
        return table.sort_index(axis=1) if len(set(map(type, groups))) == 1 else table

    def save(self, path: str | PathLike[str]) -> list[Path]:
        """Write the tables in the format of the path's suffix, and return the files.

        `.xlsx` has a sheet for each table. `.csv` holds the communities, and gets `-nodes.csv`
        and `-enriched.csv` beside it. `.tex` is a booktabs table for a paper: the largest
        communities, as many as fit on a page, and a row that counts the rest. Of more than 12,
        those under 2% of the largest are always among the rest.
        """
        path = Path(path).expanduser()
        if (suffix := path.suffix.lower()) not in SUFFIXES:
            raise ValueError(f"{path} must end in {', '.join(SUFFIXES)}.")
        tables = {"communities": self.communities, "nodes": self.nodes, "enriched": self.enriched}
        if suffix == ".xlsx":
            with atomic_path(path) as temporary:
                write_workbook(temporary, {name: _rows(table) for name, table in tables.items()})
            return [path]
        if suffix == ".tex":
            pages = map(self._latex, range(_PAGE_LINES, 1, -1))
            texts = {path: next((t for t in pages if _lines(t) <= _PAGE_LINES), self._latex(1))}
        else:
            texts = {files_of(path)[name]: csv_text(table) for name, table in tables.items()}
        for target, text in texts.items():
            with atomic_path(target) as temporary:
                Path(temporary).write_text(text, encoding="utf-8", newline="")
        return list(texts)

    def _latex(self, n_rows: int) -> str:
        table = self._largest_first().drop(columns=["name", "neighbours"], errors="ignore")
        if len(table) > _SHOWN_ROWS:
            table = table[table["size"] >= _TINY * table["size"].max()]
        table, title = table.head(n_rows), "No." if table.index.dtype.kind in "iu" else "Name"
        if rest := len(self.communities) - len(table):
            last = {"size": len(self.nodes) - table["size"].sum()}
            table = pd.concat([table, pd.DataFrame(last, [f"{rest:,} more"])])
        # Under one heading, the names move to a block of their own if the page is too narrow.
        members = table.filter(["hubs", "bridges"])
        parts = {"community": table.drop(columns=members.columns), "members": members}
        table = pd.concat(parts, axis=1).rename(columns=str.capitalize).rename_axis(title)
        return latex_table(table, digits=3, width=_PAGE_INCHES)

    def _largest_first(self) -> pd.DataFrame:
        """The communities of several nodes, without columns that are empty."""
        table = self.communities[self.communities["size"] > 1]
        table = table.sort_values("size", ascending=False, kind="stable")
        return table.loc[:, (table != "").any() | table.empty]

    def _heading(self) -> tuple[str, list[str]]:
        sizes = self.communities["size"]
        several, alone = int((sizes > 1).sum()), int((sizes == 1).sum())
        kind = "community" if several == 1 else "communities"
        title = f"{several:,} {kind} with {sizes.sum() - alone:,} nodes"
        more = f"… and {several - _SHOWN_ROWS:,} more, in .communities."
        notes = [more] * (several > _SHOWN_ROWS) + list(self.notes)
        return title + f", and {alone:,} single node{'s' * (alone > 1)}" * bool(alone), notes

    def __repr__(self) -> str:
        title, notes = self._heading()
        table = self._largest_first().head(_SHOWN_ROWS).drop(columns="name")
        text = table.to_string(float_format="{:.3f}".format, max_colwidth=48)
        return "\n".join([title, *[text] * (not table.empty), *notes])

    def _repr_html_(self) -> str:
        title, notes = self._heading()
        table = self._largest_first().head(_SHOWN_ROWS).drop(columns="name").reset_index()
        rows = [
            [f"{cell:.3f}" if isinstance(cell, float) else cell for cell in row]
            for row in table.itertuples(index=False)
        ]
        return summary(title, {}, columns=list(table), rows=rows, notes=notes)


def files_of(path: Path) -> dict[str, Path]:
    """The files that `save` writes, by table."""
    others = ("nodes", "enriched") if path.suffix.lower() == ".csv" else ()
    return {"communities": path} | {name: path.with_stem(f"{path.stem}-{name}") for name in others}


def _lines(latex: str) -> int:
    """About how many lines a table takes: each row has those of its tallest cell."""
    rows = [row for row in latex.splitlines() if row.endswith(r"\\")]
    boxes = (re.findall(r"{(\d+)pt}{\\\w+\\strut (.*?)\\strut}", row) for row in rows)
    return sum(
        max(
            (len(textwrap.wrap(text, int(int(pt) / _LETTER_POINTS))) for pt, text in row), default=1
        )
        for row in boxes
    )


def _rows(table: pd.DataFrame) -> list[list[Any]]:
    table = table.reset_index() if table.index.name else table
    return [list(table), *table.astype(object).where(table.notna(), None).to_numpy().tolist()]
