"""Gather the notebooks' reports into one scoreboard and its pages. Nothing is computed anew."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from ...solvers.registry import SOLVERS
from ..running.code import solver_digest
from .records import folder_of, read_record, source_of, write_text
from .report import describe
from .rules import VERDICTS

_COLUMNS = ["paper", "item", "statement", "published", "ours", "rule", "verdict", "grounds"]
_GENERATED = "<!-- Written by notebooks/80_scoreboard.ipynb; `make refresh` renews it. -->"
_MEANINGS = (
    "reproduced: our run meets the claim's rule",
    "differs: it does not",
    "impossible: the published value is above a proven bound",
    "not comparable: the two do not measure the same thing, as when instances are unpublished",
    "not run: we have no result",
)


def _escaped(text: Any) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", " ".join(str(text).split()))


def _table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [columns, ["---"] * len(columns), *rows])


def _link(notebook: str, base: str) -> str:
    return f"[{_escaped(notebook)}]({base}{quote(notebook)}.ipynb)" if notebook else ""


def _evidence(claim: Any) -> str:
    """The two values; for a whole table, whose medians say little, where the rule holds."""
    if claim.grounds and " values, median " in claim.ours:
        return claim.grounds[0].upper() + claim.grounds[1:]
    return f"{source_of([claim.item])}: {claim.published}; ours: {claim.ours}"


def _canonical(item: str) -> str:
    """The table or figure that an item belongs to: Fig. 2(a) is part of Figure 2."""
    match = re.match(r"(Table|Fig)\w*\.? *(\d+)", item.strip(), re.IGNORECASE)
    if match is None:
        return item
    return f"{'Table' if match[1].lower() == 'table' else 'Figure'} {match[2]}"


class Scoreboard:
    """The claims that notebooks recorded under `figures`, set against what the papers hold.

    `papers` maps a paper's key to `{"title": ..., "items": {"Table 1": its subject, ...}}`.
    """

    def __init__(self, figures: str | Path, papers: Mapping[str, Mapping[str, Any]]) -> None:
        paths = sorted(Path(figures).expanduser().glob("*/*.json"), key=lambda path: path.name)
        self._records = [read_record(path) for path in paths]
        self._titles = {key: paper["title"] for key, paper in papers.items()}
        rows = [
            claim | {"paper": folder_of(record["notebook"]), "notebook": record["notebook"]}
            for record in self._records
            for claim in record["claims"]
        ]
        claimed = {(row["paper"], _canonical(item)) for row in rows for item in row["items"]}
        self.unclaimed = [
            (key, item)
            for key, paper in papers.items()
            for item in paper["items"]
            if (key, item) not in claimed
        ]
        blank = dict(published="–", ours="–", grounds="", headline=False, notebook="")
        blank |= dict(rule="no notebook has recorded a claim", verdict="not run")
        rows += [
            blank | {"paper": key, "items": [item], "statement": papers[key]["items"][item]}
            for key, item in self.unclaimed
        ]
        self._keys = list(dict.fromkeys([*papers, *(row["paper"] for row in rows)]))

        def position(row: dict[str, Any]) -> tuple[int, int]:
            listed = list(papers.get(row["paper"], {}).get("items", ()))
            first = _canonical(row["items"][0]) if row["items"] else ""
            rank = listed.index(first) if first in listed else len(listed)
            return self._keys.index(row["paper"]), rank

        rows = [row | {"item": ", ".join(row["items"])} for row in sorted(rows, key=position)]
        self.claims = pd.DataFrame(rows, columns=[*_COLUMNS, "headline", "notebook"])

    def counts(self) -> pd.DataFrame:
        """How many claims of each paper got each verdict."""
        counts = pd.crosstab(self.claims.paper, self.claims.verdict)
        counts = counts.reindex(index=self._keys, columns=list(VERDICTS), fill_value=0)
        return counts.rename_axis(index="paper", columns=None)

    def headlines(self, base: str = "") -> str:
        """The claims that their notebooks flag, as a Markdown list."""
        return "\n".join(
            f"- **{row.verdict.capitalize()}** ({_link(row.notebook, base)}): "
            f"{_escaped(row.statement)} {_escaped(_evidence(row))}."
            for row in self.claims[self.claims.headline.astype(bool)].itertuples()
        )

    def details(self, base: str = "") -> str:
        """A Markdown section for each paper. `base` leads to the notebooks."""
        columns = ["item", "claim", "published", "ours", "rule", "verdict", "notebook"]
        sections = []
        for key in self._keys:
            rows = [
                [
                    *map(_escaped, (row.item, row.statement, row.published, row.ours, row.rule)),
                    f"**{row.verdict}**" + (f" ({_escaped(row.grounds)})" if row.grounds else ""),
                    _link(row.notebook, base),
                ]
                for row in self.claims[self.claims.paper == key].itertuples()
            ]
            sections += [f"### {self._title(key)}", _table(columns, rows)]
        return "\n\n".join(sections)

    def sources(self, base: str = "") -> str:
        """A Markdown table of the run behind each notebook, and whether its solvers changed."""
        rows = [
            [
                _link(record["notebook"], base),
                source["profile"],
                source["finished"][:10],
                _escaped("; ".join(dict.fromkeys(map(describe, source["environments"])))),
                _escaped(_changes(source["code"])),
            ]
            for record in self._records
            if (source := record["provenance"])
        ]
        return _table(["notebook", "profile", "date", "run with", "solver code"], rows)

    def write(self, out: str | Path) -> None:
        """Write docs/results.md, docs/headlines.md and figures/README.md under `out`."""
        base = "../notebooks/"
        profiles = {record["provenance"]["profile"] for record in self._records}
        caveat = "Some of these come from the quick profile, which only checks that the code runs."
        results = [
            "# Results",
            _GENERATED,
            "Every table, figure and headline claim of the papers, with a verdict that is computed "
            "from the run. " + (caveat if "quick" in profiles else ""),
            "\n".join(f"- *{meaning.replace(':', '*:', 1)}." for meaning in _MEANINGS),
            self._counts_table(),
            "## Claims",
            self.details(base),
            "## Provenance",
            "Each notebook's `.json` file in [figures/](../figures/README.md) adds its seeds and "
            "the digests of its graphs and solvers.",
            self.sources(base),
        ]
        pages = {
            "docs/results.md": results,
            "docs/headlines.md": [self._counts_table(), self.headlines("notebooks/")],
            "figures/README.md": self._gallery(base),
        }
        for name, parts in pages.items():
            text = "\n\n".join(part.strip() for part in parts if part)
            write_text(Path(out, name).expanduser(), text + "\n")

    def _title(self, key: str) -> str:
        return _escaped(self._titles.get(key, key.replace("_", " ").capitalize()))

    def _counts_table(self) -> str:
        counts = self.counts()
        rows = [[self._title(key), *map(str, row)] for key, *row in counts.itertuples(name=None)]
        return _table(["claims", *counts.columns], rows)

    def _gallery(self, base: str) -> list[str]:
        parts = ["# Figures and tables", _GENERATED]
        for record in self._records:
            notebook = record["notebook"]
            if record["exhibits"]:
                parts.append(f"## {_link(notebook, base)}")
            for exhibit in record["exhibits"]:
                name = _escaped(exhibit["name"])
                files = {
                    Path(file).suffix[1:]: quote(f"{folder_of(notebook)}/{file}")
                    for file in exhibit["files"]
                }
                links = ", ".join(f"[{suffix}]({path})" for suffix, path in files.items())
                parts.append(f"**{name}** ({links}). {_escaped(exhibit['caption'])}")
                if "png" in files:
                    parts.append(f'<img src="{files["png"]}" alt="{exhibit["name"]}" width="560">')
        return parts


def _changes(code: Mapping[str, list[str]]) -> str:
    changed = [
        solver
        for solver, digests in code.items()
        if solver in SOLVERS and digests != [solver_digest(solver)]
    ]
    return f"changed since: {', '.join(changed)}" if changed else "current"
