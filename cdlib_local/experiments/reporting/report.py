"""The one object through which a notebook runs studies and leaves figures, tables and claims."""

import json
import os
import re
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ... import viz
from ..._bundle import DATA
from ..provenance import environment, now
from ..running.runs import plain
from ..running.study import BATCH_VARIABLE, run_study
from . import display
from .records import PROFILES, folder_of, record_path, write_record
from .rules import Rule
from .verdicts import VERDICTS, explained, judged

_MOST_REASONS = 4
_PAGE_INCHES = 6.5


class Report:
    """A notebook's results, under `out/figures/<paper>/`.

    Parameters
    ----------
    notebook
        The notebook's file name without its suffix, such as "31_flmig_comparison".
    profile
        "quick" or "paper".
    out
        The folder for the run store, figures and tables.
    jobs, scheduler
        As in `run_study`.
    """

    def __init__(
        self,
        notebook: str,
        profile: str = "quick",
        out: str | Path = "results",
        jobs: int | None = None,
        scheduler: Any = None,
    ) -> None:
        if profile not in PROFILES:
            raise ValueError(f"profile must be 'quick' or 'paper', not {profile!r}.")
        out = Path(out).expanduser()
        self._notebook, self._profile = _file_name(notebook), profile
        self._path = record_path(Path(out, "figures"), notebook)
        self._where = {"store": Path(out, "runs.sqlite"), "jobs": jobs, "scheduler": scheduler}
        # All keyed, so that running a cell again replaces what it recorded.
        self._claims: dict[tuple[str, ...], dict[str, Any]] = {}
        self._exhibits: dict[tuple[str, str], dict[str, Any]] = {}
        self._code: dict[str, set[str]] = {}
        self._graphs: dict[str, set[str]] = {}
        self._seeds: set[int] = set()
        self._scaled_down: list[str] = []
        self._environments: list[dict[str, Any]] = []
        viz.use_style()
        display.show_caption(f"The outputs below come from the {profile} profile.")

    @property
    def quick(self) -> bool:
        """Whether the profile is "quick"."""
        return self._profile == "quick"

    def pick(self, value: Any = None, *, quick: Any, paper: Any) -> Any:
        """A parameter's value, or the profile's if that is None."""
        if value is not None:
            return value
        return quick if self.quick else paper

    def study(self, instances: Any, methods: Any, **arguments: Any) -> pd.DataFrame:
        """`run_study` on the report's store and workers. It says which runs gave no result."""
        runs = run_study(instances, methods, **(self._where | arguments))
        done = runs[runs.status == "ok"]
        self._seeds.update(done.seed.tolist())
        for instance, solver, result in zip(done.instance, done.solver, done.result, strict=True):
            source = result.provenance
            self._code.setdefault(solver, set()).add(source["code"])
            self._graphs.setdefault(str(instance), set()).add(source["graph"][:16])
            used = {part: source[part] for part in ("versions", "hardware")}
            if used not in self._environments:
                self._environments.append(used)
        for status, rows in runs[runs.status != "ok"].groupby("status"):
            notice = _shortfall(str(status), rows, len(runs))
            display.show_caption(notice)
            if BATCH_VARIABLE in os.environ:  # where the terminal is all that someone watches
                print(f"      {notice}", file=sys.stderr)
        return runs

    def figure(self, figure: Any, name: str, caption: str) -> None:
        """Save a figure, or the figure of some axes, as PDF and PNG; show it and close it."""
        from matplotlib import pyplot

        paths = viz.save_figure(figure, self._stem(name))
        pyplot.close(figure.figure)
        self._exhibit("figure", name, caption, paths)
        display.show_picture(next(path for path in paths if path.suffix == ".png"))
        display.show_caption(caption)

    def table(self, table: Any, name: str, caption: str, **format: Any) -> None:
        """Save a table as CSV and LaTeX, and show it. `format` goes to `viz.save_table`."""
        table = pd.DataFrame(table)
        width = format.pop("width", _PAGE_INCHES)
        paths = viz.save_table(table, self._stem(name), width=width, **format)
        self._exhibit("table", name, caption, paths)
        display.show_caption(caption)
        display.show_table(table, **format)

    def published(self, table: str, **read_csv: Any) -> pd.DataFrame:
        """A published table of this paper, such as "table5", or of another: "flmig/table5"."""
        name = table if "/" in table else f"{folder_of(self._notebook)}/{table}"
        path = DATA / "published" / f"{name}.csv"
        if not path.is_file():
            known = ", ".join(sorted(file.stem for file in path.parent.glob("*.csv"))) or "none"
            raise ValueError(f"There is no published table {name!r}. That paper's: {known}.")
        return pd.read_csv(path, **read_csv)

    def say(self, markdown: str) -> None:
        """Show prose that was made from the numbers."""
        display.show_markdown(markdown)

    def claim(
        self,
        item: str | Sequence[str],
        statement: str,
        published: Any,
        ours: Any,
        rule: Rule,
        *,
        headline: bool = False,
        ran: bool = True,
        cause: str | None = None,
        why: str = "",
    ) -> None:
        """Compute, show and record the verdict on a claim.

        Parameters
        ----------
        item
            Where the paper makes it, such as "Table 5" or "Abstract"; or several such places.
            "Target" marks an aim of your own, which then stands in place of a published value.
        statement
            The claim, in a sentence.
        published, ours
            Numbers, text, lists, Series or DataFrames.
        rule
            From `experiments.rules`.
        headline
            Whether it belongs among the few that sum up the paper.
        ran
            False gives "not run", as where stand-in graphs replace the paper's.
        cause, why
            For a verdict other than a match: its kind of cause, such as "lower budget", and the
            reason in a sentence. Without them the cause is "open".
        """
        items = [item] if isinstance(item, str) else list(item)
        claim = judged(items, statement, published, ours, rule, ran=ran, headline=bool(headline))
        self._record(explained(claim, cause, why))

    def finish(self) -> None:
        """Write the claims, captions and provenance, and sum up the verdicts."""
        provenance = {
            "finished": now(),
            "profile": self._profile,
            "environments": self._environments or [environment()],
            "code": {solver: sorted(digests) for solver, digests in self._code.items()},
            "graphs": {name: " ".join(sorted(digests)) for name, digests in self._graphs.items()},
            "seeds": sorted(self._seeds),
        }
        record = {
            "notebook": self._notebook,
            "claims": list(self._claims.values()),
            "exhibits": list(self._exhibits.values()),
            "scaled_down": self._scaled_down,
            "provenance": provenance,
        }
        write_record(self._path, json.loads(json.dumps(record, default=plain)))
        counts = Counter(c["verdict"] for c in self._claims.values() if c["kind"] == "claim")
        if counts:
            tally = ", ".join(f"{counts[name]} {name}" for name in VERDICTS if counts[name])
            display.show_markdown(f"**Verdicts on the paper's claims:** {tally}.")
        machines = "; ".join(map(describe, self._environments or [environment()]))
        display.show_caption(f"Profile {self._profile}; {machines}.")

    def _record(self, claim: dict[str, Any]) -> None:
        self._claims[*claim["items"], claim["statement"]] = claim
        display.show_claim(claim)

    def _stem(self, name: str) -> Path:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        return self._path.parent / _file_name(name)

    def _exhibit(self, kind: str, name: str, caption: str, paths: list[Path]) -> None:
        files = [path.name for path in paths]
        self._exhibits[kind, name] = dict(kind=kind, name=name, caption=caption, files=files)


def describe(used: dict[str, Any]) -> str:
    """An environment in a line."""
    versions, hardware = used["versions"], used["hardware"]
    software = ", ".join(
        f"{name} {versions[name]}" for name in ("cdlib-local", "python", "numba", "igraph")
    )
    return f"{software}, on {hardware['cores']} cores of {hardware['processor']}"


def _file_name(name: str) -> str:
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.+-]*", name):
        raise ValueError(f"{name!r} cannot name a file; use letters, digits, '_' and '-'.")
    return name


def _shortfall(status: str, rows: pd.DataFrame, n_runs: int) -> str:
    reasons = []
    for error, group in rows.groupby("error", sort=False):
        methods, instances = group.method.unique(), group.instance.unique()
        who = ", ".join(map(str, methods)) if len(methods) <= 3 else f"{len(methods)} methods"
        where = ", ".join(map(str, instances)) if len(instances) <= 3 else "several instances"
        reasons.append(f"{who} on {where}: {str(error).splitlines()[0].split('. ')[0].rstrip('.')}")
    more = "; and more, in the column error" if len(reasons) > _MOST_REASONS else ""
    heading = {"error": "failed", "timeout": "timed out", "not run": "did not run"}[status]
    return (
        f"{len(rows):,} of {n_runs:,} runs {heading} ({'; '.join(reasons[:_MOST_REASONS])}{more})."
    )
