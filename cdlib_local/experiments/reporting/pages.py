"""The Markdown of the scoreboard's pages. All text from a report is escaped."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import pandas as pd

from ...solvers.registry import SOLVERS
from ..running.code import solver_digest
from .records import folder_of
from .report import describe
from .verdicts import cause_text, values_text

GENERATED = "<!-- Written by notebooks/80_scoreboard.ipynb; `make refresh` renews it. -->"
QUICK = "Some of these results come from the quick profile, which only checks that the code runs."
VERDICTS = """
We tally only what a paper claims, and each claim once. Its verdict is computed from our run, by a
rule that could have come out the other way. A small claim counts as much as a main one, so read
the counts as an index and not as a grade.

- *reproduced*: our run meets the claim's rule.
- *exceeds*: our result is better than the published one by more than the rule's tolerance.
- *differs*: our run does not meet the rule.
- *paper inconsistent*: one part of the paper contradicts another, whatever we run.
- *impossible*: the published value is above a proven bound.
- *not comparable*: the two values do not measure the same thing.
- *not run*: we have no result.
"""
CAUSES = """
Every verdict other than *reproduced* has a cause.

- *other instances*: the paper's networks are not published, so we drew or generated our own.
- *lower budget*: we gave the method less time or fewer runs than the paper did.
- *stand-in rival*: the paper does not specify a rival, so we built one from its description.
- *the paper's slip*: a misprint, or a quantity that is not the one that the text defines.
- *an ambiguity*: the text has several readings, and the result depends on which we take.
- *a finding*: a fair repetition gives another result.
- *open*: we do not know.
"""
CLAIMS = """
Where a claim covers a whole table, its row shows the case that is furthest from the claim, and
links the table. A verdict from a run with less effort than the paper's is marked *scaled down*.
"""
PROVENANCE = """
Each notebook's `.json` file in [figures/](../figures/README.md) adds its seeds and the digests of
its graphs and solvers.
"""

Record = Mapping[str, Any]


class Links(NamedTuple):
    """Where a paper's notebooks are, and the files of each of its figures and tables."""

    base: str
    folder: str
    files: Mapping[str, list[str]]

    def exhibit(self, name: str) -> str:
        shown = [file for file in self.files.get(name, ()) if file.endswith((".csv", ".png"))]
        path = quote(f"figures/{self.folder}/{shown[0]}") if shown else ""
        root = self.base.removesuffix("notebooks/") if self.base else "../"
        return f"[{escaped(name)}]({root}{path})" if shown else ""

    def of_claim(self, row: Any) -> str:
        links = [_link(row.notebook, self.base, row.notebook.partition("_")[0])]
        return ", ".join(filter(None, [*links, self.exhibit(row.table)]))


def escaped(text: Any) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", " ".join(str(text).split()))


def table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [columns, ["---"] * len(columns), *rows])


def _link(notebook: str, base: str, text: str = "") -> str:
    return f"[{escaped(text or notebook)}]({base}{quote(notebook)}.ipynb)" if notebook else ""


def _lines(*lines: str) -> str:
    return "<br>".join(filter(None, lines))


def _verdict(row: Any) -> str:
    return f"**{row.verdict}**" + ", *scaled down*" * bool(row.scaled_down)


def _evidence(row: Any) -> str:
    grounds = f" ({row.grounds})" if row.grounds else ""
    values = values_text(row._asdict()).split(" · Ours: ")
    values[1:] = [f"Ours: {value}" for value in values[1:]]
    return _lines(*map(escaped, [*values, f"Rule: {row.rule}{grounds}"]))


def _remarks(row: Any) -> str:
    cause = f"*{row.cause.capitalize()}.* {escaped(row.why)}".strip() if row.cause else ""
    return _lines(cause, *map(escaped, row.caveats))


def claims(rows: pd.DataFrame, links: Links) -> str:
    cells = [
        [f"**{escaped(row.item)}.** {escaped(row.statement)}", _verdict(row)]
        + [_evidence(row), _remarks(row), links.of_claim(row)]
        for row in rows.itertuples()
    ]
    columns = ["the paper's claim", "verdict", "evidence", "cause and caveats", "see"]
    return table(columns, cells) if cells else ""


def own_questions(rows: pd.DataFrame, links: Links) -> str:
    cells = [
        [escaped(row.statement), _verdict(row), _lines(_evidence(row), _remarks(row))]
        + [links.of_claim(row)]
        for row in rows.itertuples()
    ]
    columns = ["our own question or target", "answer", "evidence", "see"]
    return table(columns, cells) if cells else ""


def scaled_down(records: Iterable[Record], base: str) -> str:
    lines = [
        f"- {_link(record['notebook'], base)}. {escaped(setting)}."
        for record in records
        for setting in record["scaled_down"]
    ]
    return "\n".join(["Where we ran less than the paper:\n", *lines]) if lines else ""


def counterparts(items: Mapping[str, Mapping[str, Any]], links: Links) -> str:
    cells = [
        [f"**{escaped(item)}.** {escaped(entry['subject'])}", _lines(ours, reason)]
        for item, entry in items.items()
        for ours in [", ".join(map(links.exhibit, entry["ours"]))]
        for reason in [escaped(entry.get("reason", ""))]
        if ours or reason
    ]
    return table(["the paper's table or figure", "ours"], cells) if cells else ""


def headlines(rows: pd.DataFrame, base: str) -> str:
    return "\n".join(
        f"- **{row.verdict.capitalize()}** ({_link(row.notebook, base)}): {escaped(row.statement)} "
        + escaped(f"{values_text(row._asdict())}. {cause_text(row._asdict())}")
        for row in rows.itertuples()
    )


def sources(records: Iterable[Record], base: str) -> str:
    rows = [
        [
            _link(record["notebook"], base),
            source["profile"],
            source["finished"][:10],
            escaped("; ".join(dict.fromkeys(map(describe, source["environments"])))),
            escaped(_changes(source["code"])),
        ]
        for record in records
        if (source := record["provenance"])
    ]
    return table(["notebook", "profile", "date", "run with", "solver code"], rows)


def gallery(records: Iterable[Record], base: str) -> list[str]:
    parts = ["# Figures and tables", GENERATED]
    for record in records:
        notebook = record["notebook"]
        if record["exhibits"]:
            parts.append(f"## {_link(notebook, base)}")
        for exhibit in record["exhibits"]:
            files = {
                Path(file).suffix[1:]: quote(f"{folder_of(notebook)}/{file}")
                for file in exhibit["files"]
            }
            links = ", ".join(f"[{suffix}]({path})" for suffix, path in files.items())
            parts.append(f"**{escaped(exhibit['name'])}** ({links}). {escaped(exhibit['caption'])}")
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
