"""A report whose experiments and claims are declared in a protocol file."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ...datasets.dataset import Dataset
from ...viz.tidy import heading
from ..running.method import Method, seed_list
from . import display, rules
from .entries import own_networks, own_solvers
from .protocol import Protocol, rule_of
from .report import Report
from .verdicts import OWN_PLACES, explained, judged

_KINDS = {"claims": "claim", "questions": "question", "targets": "target"}
_ON_STAND_INS = "lower budget", "The quick profile only checks that the code runs."


class Audit(Report):
    """A `Report` that runs the studies of a protocol file and judges its claims.

    `audit["seeds"]` gives a setting's value. docs/audits.md describes the protocol.

    Parameters
    ----------
    protocol
        The name of one of the suite's notebooks, or the path of a .toml file.
    parameters
        The notebook's parameters, usually `globals()`: `profile`, `out`, `jobs`, `scheduler`,
        the reader's `networks` and `solvers`, and any of the protocol's settings. One that is
        absent or None takes its default.
    """

    def __init__(self, protocol: str | Path, parameters: Mapping[str, Any]) -> None:
        common = ("profile", "out", "jobs", "scheduler")
        given = {name: parameters[name] for name in common if parameters.get(name) is not None}
        super().__init__(Path(protocol).stem, **given)
        self._protocol = Protocol(protocol, self._profile, parameters)
        self._parameters = set(parameters) & set(self._protocol.settings)
        self._scaled_down = [str(s) for s in self._protocol.settings.values() if s.scaled_down]
        entered = None if "networks" in self._protocol.settings else parameters.get("networks")
        self._own_networks = own_networks(entered, self._protocol.labels())
        self._own_solvers = own_solvers(
            parameters.get("solvers"), self._protocol.section("methods")
        )
        self._groups: dict[str, dict[str, Any]] = {}
        self._places: dict[str, dict[str, Any]] = {}
        self._judged: set[str] = set()

    def __getitem__(self, setting: str) -> Any:
        """A setting's value in this run."""
        return self._protocol.resolved(f"${setting}", {})

    @property
    def your_solvers(self) -> list[str]:
        """The labels of the reader's solvers."""
        return [method.label for method in self._own_solvers]

    def protocol(self) -> None:
        """Show and save the protocol as one table."""
        rows = [
            (s.about, s.published, s.shown + " (scaled down)" * s.scaled_down, name * is_parameter)
            for name, s in self._protocol.settings.items()
            for is_parameter in [name in self._parameters]
        ]
        if self._own_networks:
            names = ", ".join(data.name for data in self._own_networks)
            rows.append(("Your networks", "–", names, "networks"))
        if self._own_solvers:
            rows.append(("Your solvers", "–", ", ".join(self.your_solvers), "solvers"))
        table = pd.DataFrame(rows, columns=["Setting", "The paper", "This run", "Parameter"])
        if (table["The paper"] == "–").all():
            table = table.drop(columns="The paper")
        self.table(table, f"protocol_{self._notebook.partition('_')[0]}", "The protocol.")

    def networks(self, *groups: str, **given: Any) -> dict[str, Dataset]:
        """The networks of some groups that can be had, by label. "yours" names the reader's."""
        found = {name: data for group in groups for name, data in self._group(group, given).items()}
        return {name: data for name, data in found.items() if isinstance(data, Dataset)}

    def run(self, study: str, **given: Any) -> pd.DataFrame:
        """Run a study of the protocol, or read it from the store. `given` fills in its "$names".

        Returns
        -------
        DataFrame
            The finished runs, in the columns of `run_study`. `group` names each network's group,
            its place in a grid has columns too, and `yours` marks the rows of the reader's
            networks and solvers, which must enter no verdict.
        """
        declared = self._protocol.entry("studies", study, given)
        is_open = "yours" in declared
        parts = [declared | part for part in declared.get("parts", [{}])]
        if is_open and self._own_networks:
            parts.append(parts[0] | {"networks": ["yours"]} | declared["yours"])
        frames, entered = [], set()
        for part in parts:
            options = part.get("options", {})
            methods = [self._protocol.method(label, given, options) for label in part["methods"]]
            for group in part["networks"]:
                own = self._own_solvers if is_open and group not in entered else []
                entered.add(group)
                for runs in self._studies(self._group(group, given), methods + own, part):
                    yours = runs.method.isin(self.your_solvers) | (group == "yours")
                    frames.append(runs.assign(group=group, yours=yours))
        if not frames:
            frames = [self.study({}, [], metrics=declared.get("metrics", ()))]
            frames[0] = frames[0].assign(group="", yours=pd.Series(dtype=bool))
        runs = pd.concat(frames, ignore_index=True).query("status == 'ok'")
        places = pd.DataFrame([self._places.get(name, {}) for name in runs.instance], runs.index)
        runs = runs.join(places.drop(columns=runs.columns, errors="ignore"))
        return runs.reset_index(drop=True).infer_objects()

    def judge(self, key: str, ours: Any, published: Any = None, **facts: Any) -> None:
        """Compute, show and record the verdict on a claim, question or target of the protocol.

        `published` replaces the protocol's value. `facts` fill in its "$names", and the
        {placeholders} of the sentence that gives the cause.
        """
        section = next((s for s in _KINDS if key in self._protocol.section(s)), "claims")
        entry = self._protocol.entry(section, key, facts)
        self._judge(section, key, entry, rule_of(entry["rule"]), ours, published, facts)

    def table(self, table: Any, name: str, caption: str, **format: Any) -> None:
        """As in `Report`, with headings in place of column names such as `n_nodes`.

        `bold` may also be "max" or "min", for the best cells of each row as they are printed.
        """
        table, digits, bold = pd.DataFrame(table), format.get("digits", 4), format.get("bold")
        if isinstance(bold, str):
            printed = table.select_dtypes("number").round(digits)
            bold = printed.eq(printed.agg(bold, axis=1), axis=0)
        own = {*self.your_solvers, *self._group("yours", {})}

        def titles(name: Any) -> Any:
            return name if name in own else heading(name)

        titled = table.rename(columns=titles)
        titled = titled.rename_axis(index=list(map(heading, table.index.names)))
        titled = titled.rename_axis(columns=[None] * table.columns.nlevels)
        if isinstance(digits, Mapping):
            pairs = zip(table.columns, titled.columns, strict=True)
            digits = {new: digits[old] for old, new in pairs if old in digits}
        bold = None if bold is None else bold.rename(columns=titles)
        super().table(titled, name, caption, **format | {"digits": digits, "bold": bold})

    def finish(self) -> None:
        """As in `Report`. What the notebook has not judged is recorded as not run."""
        for section in _KINDS:
            for key, entry in self._protocol.section(section).items():
                if key not in self._judged:
                    rule = rules.not_run("the notebook did not reach it")
                    bare = {name: entry[name] for name in ("where", "says") if name in entry}
                    self._judge(section, key, bare, rule, None, None, {})
        super().finish()

    def _group(self, group: str, given: Mapping[str, Any]) -> dict[str, Any]:
        """The networks by label. One that cannot be had stands as the error that says why."""
        if group == "yours":
            return {data.name: data for data in self._own_networks}
        if group not in self._groups or self._protocol.uses(group, given):
            self._groups[group] = {}
            for name, data, place in self._protocol.networks(group, given):
                if name in self._group("yours", {}):
                    raise ValueError(
                        f"Your network {name!r} has the label of one of this notebook's. Leave it "
                        "out, or give it another, as in networks=[{'mine': ...}]."
                    )
                self._groups[group][name], self._places[name] = data, place
                if not isinstance(data, Dataset):
                    display.show_caption(f"{name} is left out: {str(data).split('. ')[0]}.")
        return self._groups[group]

    def _studies(
        self, networks: Mapping[str, Any], methods: list[Method], part: Mapping[str, Any]
    ) -> Iterator[pd.DataFrame]:
        networks = {name: data for name, data in networks.items() if isinstance(data, Dataset)}
        seeds = seed_list(1 if part.get("seeds") is None else part["seeds"])
        shared = {"metrics": part.get("metrics", ()), "timeout": part.get("timeout")}
        shared |= {"jobs": part["jobs"]} if "jobs" in part else {}
        if not part.get("in_turns"):
            if networks:
                yield self.study(networks, methods, seeds=seeds, **shared)
            return
        for name, data in networks.items():  # so that rivals in a race meet the same load
            for seed in seeds:
                present = [m._with(_seeds=[seed]) for m in methods if seed in (m._seeds or seeds)]
                yield self.study({name: data}, present, **shared)

    def _judge(
        self,
        section: str,
        key: str,
        entry: Mapping[str, Any],
        rule: rules.Rule,
        ours: Any,
        published: Any,
        facts: Mapping[str, Any],
    ) -> None:
        where = entry.get("where") or OWN_PLACES[_KINDS[section]]
        ran = entry.get("any_profile", False) or not self.quick
        caveats, scaled_down = self._protocol.caveats(entry.get("rests_on", []))
        claim = judged(
            [where] if isinstance(where, str) else where,
            entry["says"],
            entry.get("published") if published is None else published,
            ours,
            rule,
            ran=ran,
            headline=entry.get("headline", False),
            caveats=caveats,
            scaled_down=scaled_down and ran,
            table=entry.get("table", ""),
        )
        reasons = {
            verdict: (reason["cause"], self._sentence(key, reason["why"], facts))
            for verdict in rules.VERDICTS
            # A cause stands only as long as its experiment bears it out.
            if (reason := entry.get(verdict.replace(" ", "_"))) and reason.get("backed", True)
        }
        cause, why = reasons.get(claim["verdict"], (None, "")) if ran else _ON_STAND_INS
        self._judged.add(key)
        self._record(explained(claim, cause, why))

    def _sentence(self, key: str, template: str, facts: Mapping[str, Any]) -> str:
        try:
            return template.format(**facts)
        except KeyError as name:
            raise TypeError(f"The cause of {key!r} uses {name}; pass it to judge.") from None
