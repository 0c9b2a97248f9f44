"""A notebook's protocol file: its settings, networks, methods, studies and claims, as data."""

import itertools
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from numbers import Real
from pathlib import Path
from typing import Any

from ..._bundle import NOTEBOOKS
from ...datasets import DataUnavailable
from ...datasets.dataset import Dataset
from ..running.method import Method
from . import rules
from .cells import value_text
from .records import PROFILES
from .verdicts import CAUSES, VERDICTS

_JUDGED = {"says", "rule", "published", "table", "rests_on", "headline", "any_profile"}
_FIELDS = {
    "settings": {"about", "published", "unset", "scaled_down", *PROFILES},
    "networks": None,
    "methods": None,
    "studies": {"networks", "methods", "seeds", "options", "metrics", "timeout"}
    | {"parts", "yours", "in_turns", "jobs"},
    "claims": _JUDGED | {"where", *(verdict.replace(" ", "_") for verdict in VERDICTS[1:])},
    "questions": _JUDGED,
    "targets": _JUDGED,
}


@dataclass(frozen=True)
class Setting:
    """A row of the protocol: what it is about, what the paper did, and what this run does."""

    about: str
    value: Any
    published: str
    shown: str
    scaled_down: bool

    def __str__(self) -> str:
        return f"{self.about}: {self.shown} (the paper: {self.published})"


class Protocol:
    """A protocol file, read for one profile with the notebook's parameters."""

    def __init__(self, name: str | Path, profile: str, parameters: Mapping[str, Any]) -> None:
        is_path = str(name).endswith(".toml")
        self.path = Path(name).expanduser() if is_path else NOTEBOOKS / "protocols" / f"{name}.toml"
        if not self.path.is_file():
            raise ValueError(f"There is no protocol {name}; give the path of a .toml file.")
        try:
            self._content = tomllib.loads(self.path.read_text(encoding="utf-8-sig"))
        except tomllib.TOMLDecodeError as error:
            raise ValueError(f"{self.path.name} is not valid TOML: {error}.") from None
        self._profile = profile
        self._check()
        self.settings = {
            key: _setting(key, entry, profile, parameters.get(key))
            for key, entry in self.section("settings").items()
        }

    def section(self, name: str) -> dict[str, Any]:
        return self._content.get(name, {})

    def entry(self, section: str, key: str, given: Mapping[str, Any]) -> Any:
        """An entry with its profile chosen, and each "$name" replaced."""
        if key not in self.section(section):
            known = ", ".join(self.section(section)) or "none"
            raise ValueError(f"{self.path.name} has no {key!r} among its {section}: {known}.")
        return self.resolved(self.section(section)[key], given)

    def resolved(self, value: Any, given: Mapping[str, Any]) -> Any:
        if isinstance(value, str) and value.startswith("$"):
            if value[1:] in given:
                return given[value[1:]]
            if value[1:] in self.settings:
                return self.settings[value[1:]].value
            raise ValueError(f"{self.path.name} uses {value}; pass {value[1:]}=..., or declare it.")
        if isinstance(value, list):
            return [self.resolved(item, given) for item in value]
        if not isinstance(value, dict):
            return value
        if value and value.keys() <= set(PROFILES):
            return self.resolved(value.get(self._profile), given)
        return {key: self.resolved(item, given) for key, item in value.items()}

    def networks(self, group: str, given: Mapping[str, Any]) -> Iterator[tuple[str, Any, dict]]:
        """Each network of a group: its label, a Dataset or why not, and its place in a grid."""
        entries = self.entry("networks", group, given) or []
        for entry in entries if isinstance(entries, list) else [entries]:
            if isinstance(entry, Dataset):
                yield entry.name, entry, {}
                continue
            recipe = {"name": entry} if isinstance(entry, str) else dict(entry)
            make = _named(recipe.pop("make", "datasets.load"))
            label, axes = recipe.pop("label", None), recipe.pop("grid", {})
            for point in _points(axes):
                name = label and label.format(**recipe, **point)
                try:
                    made = make(**recipe, **point)
                except (DataUnavailable, ModuleNotFoundError) as error:
                    yield name or recipe.get("name", group), error, point
                    continue
                for data in made if isinstance(made, list) else [made]:
                    data = data if isinstance(data, Dataset) else Dataset(group, data)
                    yield name or data.name, replace(data, name=name or data.name), point

    def labels(self) -> set[str]:
        """The labels of networks and the data sets that the file names, under either profile."""
        return set(_texts(self.section("networks")))

    def uses(self, group: str, given: Mapping[str, Any]) -> bool:
        """Whether a group of networks depends on any of `given`."""
        return any(text[1:] in given for text in _texts(self.section("networks")[group]))

    def method(self, label: str, given: Mapping[str, Any], options: Mapping[str, Any]) -> Method:
        """A declared method. `options` are those of the study, and take precedence."""
        entry = self.entry("methods", label, given)
        entry = {"run": entry} if isinstance(entry, str) else dict(entry)
        run, most_edges = entry.pop("run"), entry.pop("most_edges", None)
        entry.pop("caveat", None)
        if most_edges is not None:
            entry["where"] = lambda data: data.graph.n_edges <= most_edges
        run = _named(run) if isinstance(run, str) and "." in run else run
        arguments = {name: _by_network(value) for name, value in (entry | dict(options)).items()}
        return Method(run, label=arguments.pop("label", label), **arguments)

    def caveats(self, names: list[str]) -> tuple[list[str], bool]:
        """What to say beside a verdict that rests on these, and whether any is scaled down."""
        methods = self.section("methods")
        reduced = [self.settings[name] for name in names if name not in methods]
        said = [methods[name]["caveat"] for name in names if name in methods]
        scaled = [f"Scaled down. {setting}." for setting in reduced if setting.scaled_down]
        return said + scaled, bool(scaled)

    def _check(self) -> None:
        def refuse(what: str, name: str, known: Any) -> None:
            if name not in known:
                choices = ", ".join(sorted(known))
                raise ValueError(f"{self.path.name}: {what} {name!r} is none of: {choices}.")

        methods = self.section("methods").items()
        caveated = [key for key, entry in methods if isinstance(entry, dict) and "caveat" in entry]
        for section, entries in self._content.items():
            refuse("the section", section, _FIELDS)
            for key, entry in entries.items() if _FIELDS[section] else ():
                for field, value in entry.items():
                    refuse(f"in {section}.{key}, the field", field, _FIELDS[section])
                    if field.replace("_", " ") in VERDICTS:
                        refuse(f"in {section}.{key}, the cause", value.get("cause"), CAUSES)
                for name in entry.get("rests_on", ()):
                    known = [*self.section("settings"), *caveated]
                    refuse(f"in {section}.{key}, the setting or method with a caveat", name, known)


def rule_of(declared: Mapping[str, Any]) -> rules.Rule:
    """`{"within": 0.01, "better": "higher"}` stands for `rules.within(0.01, better="higher")`."""
    (name, first), *rest = (
        (key, rule_of(value) if key in ("consistent", "otherwise") else value)
        for key, value in declared.items()
    )
    if name not in rules.__all__:
        raise ValueError(f"A rule starts with one of {', '.join(rules.__all__)}, not {name!r}.")
    return rules.same_order() if name == "same_order" else getattr(rules, name)(first, **dict(rest))


def _setting(name: str, entry: Mapping[str, Any], profile: str, given: Any) -> Setting:
    value = entry.get(profile) if given is None else given
    published = entry.get("published")
    shown = entry.get("unset", "–") if value is None else _words(value)
    if isinstance(value, Real) and isinstance(published, Real):
        lower = float(value) < float(published)
    elif isinstance(value, str):  # a description, which only its author can weigh
        lower = entry.get("scaled_down", False)
    else:
        lower = entry.get("scaled_down", published is not None) and shown != _words(published)
    return Setting(entry.get("about", name), value, _words(published), shown, lower)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)


def _words(value: Any) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else value_text(value)


def _named(path: str) -> Any:
    """What a name such as "generators.lfr" stands for in this package."""
    module, _, name = path.rpartition(".")
    package = __name__.partition(".")[0]
    try:
        return getattr(import_module(f"{package}.{module}".rstrip(".")), name)
    except (ModuleNotFoundError, AttributeError):
        raise ValueError(f"{package} has no {path}.") from None


def _points(axes: Any) -> list[dict[str, Any]]:
    """A grid is a table of lists, of which every combination counts, or a list of points."""
    if isinstance(axes, list):
        return axes
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def _by_network(value: Any) -> Any:
    if isinstance(value, dict) and "otherwise" in value:
        return lambda data: value.get(data.name, value["otherwise"])
    return value
