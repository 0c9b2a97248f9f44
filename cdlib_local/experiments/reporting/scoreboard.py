"""Gather the notebooks' reports into one scoreboard. Nothing is computed anew."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ..._bundle import DATA
from . import pages
from .records import PAPERS, folder_of, read_record, write_text
from .verdicts import CAUSES, VERDICTS, own_word, with_defaults

_COLUMNS = [
    *("paper", "item", "statement", "published", "ours", "rule", "verdict", "grounds"),
    *("headline", "notebook", "kind", "cause", "why", "caveats", "scaled_down", "table"),
]
# The few columns of the README's table, and the verdicts that each adds up.
_OUTCOMES = {
    "claims that hold": ["reproduced", "exceeds"],
    "claims that differ": ["differs"],
    "slips in the paper": ["paper inconsistent", "impossible"],
    "not judged": ["not comparable", "not run"],
}


def _canonical(item: str) -> str:
    """The table or figure that an item belongs to: Fig. 2(a) is part of Figure 2."""
    match = re.match(r"(Table|Fig)\w*\.? *((?:[A-Z]\.)?\d+)", item.strip(), re.IGNORECASE)
    if match is None:
        return item
    return f"{'Table' if match[1].lower() == 'table' else 'Figure'} {match[2]}"


def _bundled_papers() -> dict[str, Any]:
    files = {key: DATA / "published" / key / "paper.toml" for key in PAPERS}
    return {key: tomllib.loads(file.read_text(encoding="utf-8")) for key, file in files.items()}


class Scoreboard:
    """The claims that notebooks recorded under `figures`, set against what the papers hold.

    `papers` maps a paper's key to its `title`, perhaps a `finding` of one sentence and a longer
    `summary`, and its `items`. Each item, such as "Table 1", is its subject, or a mapping with the
    `subject` and either `ours`, the names of our tables and figures for it, or the `reason` why
    there are none. By default `papers` is read from `data/published/<paper>/paper.toml`.
    """

    def __init__(
        self, figures: str | Path, papers: Mapping[str, Mapping[str, Any]] | None = None
    ) -> None:
        paths = sorted(Path(figures).expanduser().glob("*/*.json"), key=lambda path: path.name)
        self._records = [read_record(path) for path in paths]
        self._papers = _bundled_papers() if papers is None else papers
        self._files = {
            (folder_of(record["notebook"]), exhibit["name"]): exhibit["files"]
            for record in self._records
            for exhibit in record["exhibits"]
        }
        rows = [
            claim
            | {"paper": folder_of(record["notebook"]), "notebook": record["notebook"]}
            | {"verdict": own_word(claim["kind"], claim["verdict"])}
            for record in self._records
            for claim in record["claims"]
        ]
        claimed = {(row["paper"], _canonical(item)) for row in rows for item in row["items"]}
        self.unclaimed = [
            (key, item)
            for key in self._papers
            for item, entry in self._items(key).items()
            if (key, item) not in claimed and not entry["ours"] and "reason" not in entry
        ]
        blank = dict(published="–", ours="–", grounds="", headline=False, notebook="")
        blank |= dict(rule="no notebook has recorded a claim", verdict="not run")
        blank |= dict(why="Its notebook has not run.")
        rows += [
            with_defaults(
                blank | dict(paper=key, items=[item], statement=self._items(key)[item]["subject"])
            )
            for key, item in self.unclaimed
        ]
        self._keys = list(dict.fromkeys([*self._papers, *(row["paper"] for row in rows)]))

        def position(row: dict[str, Any]) -> tuple[int, int]:
            listed = list(self._items(row["paper"]))
            first = _canonical(row["items"][0]) if row["items"] else ""
            rank = listed.index(first) if first in listed else len(listed)
            return self._keys.index(row["paper"]), rank

        rows = [row | {"item": ", ".join(row["items"])} for row in sorted(rows, key=position)]
        self.claims = pd.DataFrame(rows, columns=_COLUMNS)

    def counts(self) -> pd.DataFrame:
        """How many claims of each paper got each verdict. Our own questions do not count."""
        return self._tally("verdict", VERDICTS)

    def verdicts(self) -> str:
        """Markdown: what each verdict means, and `counts` as a table."""
        return f"{pages.VERDICTS.strip()}\n\n{self._table('claims', self.counts())}"

    def causes(self) -> str:
        """Markdown: what each cause means, and how many verdicts on each paper have it."""
        return f"{pages.CAUSES.strip()}\n\n{self._table('causes', self._tally('cause', CAUSES))}"

    def summaries(self) -> str:
        """A Markdown paragraph for each paper: what holds at the paper profile, and why not."""
        return "\n\n".join(
            f"**{self._title(key)}.** {' '.join(paper['summary'].split())}"
            for key, paper in self._papers.items()
            if "summary" in paper
        )

    def findings(self) -> str:
        """A Markdown list with one sentence on each paper, at the paper profile."""
        found = (paper["finding"] for paper in self._papers.values() if "finding" in paper)
        return "\n".join(f"- {pages.escaped(sentence)}" for sentence in found)

    def headlines(self, base: str = "") -> str:
        """The claims that their notebooks flag, as a Markdown list."""
        return pages.headlines(self.claims[self.claims.headline.astype(bool)], base)

    def details(self, base: str = "") -> str:
        """A Markdown section for each paper. `base` leads to the notebooks."""
        sections = []
        for key in self._keys:
            rows = self.claims[self.claims.paper == key]
            files = {name: found for (paper, name), found in self._files.items() if paper == key}
            links = pages.Links(base, key, files)
            records = [record for record in self._records if folder_of(record["notebook"]) == key]
            sections += [
                f"### {self._title(key)}",
                pages.claims(rows[rows.kind == "claim"], links),
                pages.own_questions(rows[rows.kind != "claim"], links),
                pages.scaled_down(records, base),
                pages.counterparts(self._items(key), links),
            ]
        return "\n\n".join(filter(None, sections))

    def sources(self, base: str = "") -> str:
        """A Markdown table of the run behind each notebook, and whether its solvers changed."""
        return pages.sources(self._records, base)

    def write(self, out: str | Path) -> None:
        """Write docs/results.md, docs/headlines.md and figures/README.md under `out`."""
        base = "../notebooks/"
        is_quick = any(record["provenance"]["profile"] == "quick" for record in self._records)
        counts = self.counts()
        outcomes = pd.DataFrame({name: counts[of].sum(axis=1) for name, of in _OUTCOMES.items()})
        front_page = ["" if is_quick else self.findings(), self._table("paper", outcomes)]
        main = self.headlines(base)
        results = [
            *("# Results", pages.GENERATED, pages.QUICK if is_quick else self.summaries()),
            *("## Verdicts", self.verdicts(), "## Causes", self.causes()),
            *(main and "## Main claims", main),
            *("## Claims", pages.CLAIMS, self.details(base)),
            *("## Provenance", pages.PROVENANCE, self.sources(base)),
        ]
        written = {
            "docs/results.md": results,
            "docs/headlines.md": front_page,
            "figures/README.md": pages.gallery(self._records, base),
        }
        for name, parts in written.items():
            text = "\n\n".join(part.strip() for part in parts if part)
            write_text(Path(out, name).expanduser(), text + "\n")

    def _items(self, key: str) -> dict[str, dict[str, Any]]:
        """A paper's tables and figures, each with those counterparts of ours that exist."""
        items = self._papers.get(key, {}).get("items", {})
        entries = {item: {"subject": e} if isinstance(e, str) else e for item, e in items.items()}
        return {
            item: entry | {"ours": [n for n in entry.get("ours", ()) if (key, n) in self._files]}
            for item, entry in entries.items()
        }

    def _tally(self, column: str, values: tuple[str, ...]) -> pd.DataFrame:
        claims = self.claims[self.claims.kind == "claim"]
        keys = [key for key in self._keys if key in self._papers or key in set(claims.paper)]
        counts = pd.crosstab(claims.paper, claims[column])
        counts = counts.reindex(index=keys, columns=list(values), fill_value=0)
        return counts.rename_axis(index="paper", columns=None)

    def _title(self, key: str) -> str:
        default = key.replace("_", " ").capitalize()
        return pages.escaped(self._papers.get(key, {}).get("title", default))

    def _table(self, corner: str, counts: pd.DataFrame) -> str:
        rows = [[self._title(key), *map(str, row)] for key, *row in counts.itertuples(name=None)]
        return pages.table([corner, *counts.columns], rows)
