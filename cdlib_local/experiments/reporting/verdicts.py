"""The record of a claim: its verdict, the values behind it, and its cause."""

from typing import Any

from .cells import value_text
from .rules import VERDICTS as VERDICTS
from .rules import Rule

CAUSES = (
    *("other instances", "lower budget", "stand-in rival", "the paper's slip"),
    *("an ambiguity", "a finding", "open"),
)
# What is ours to ask or aim for stands under other words than a paper's claims.
OWN_WORDS = {"question": ("yes", "no"), "target": ("met", "missed")}
OWN_PLACES = {"question": "Our question", "target": "Target"}

Claim = dict[str, Any]


def own_word(kind: str, verdict: str) -> str:
    if kind in OWN_WORDS and verdict in ("reproduced", "exceeds", "differs"):
        return OWN_WORDS[kind][verdict == "differs"]
    return verdict


def _kind_of(items: list[str]) -> str:
    return next((kind for kind, place in OWN_PLACES.items() if items == [place]), "claim")


def with_defaults(claim: Claim) -> Claim:
    """A claim with the fields that format version 1 lacks."""
    kind = _kind_of(claim["items"])
    blank = dict(kind=kind, cause="", why="", caveats=[], scaled_down=False, table="", trial="")
    if kind == "claim" and claim["verdict"] != "reproduced":
        blank["cause"] = "open"
    return blank | claim


def judged(
    items: list[str],
    statement: str,
    published: Any,
    ours: Any,
    rule: Rule,
    *,
    ran: bool,
    **fields: Any,
) -> Claim:
    """Apply a rule. If `ran` is false, its outcome is only kept as the `trial`."""
    if not isinstance(rule, Rule):
        raise TypeError(f"rule must come from experiments.rules, such as within(0.01): {rule!r}")
    kind = _kind_of(items)
    verdict, grounds = rule.judge(published, ours)
    verdict, (theirs, mine) = own_word(kind, verdict), rule.show(published, ours)
    if not ran:
        if verdict != "not run":
            fields["trial"] = f"{verdict} ({mine})"
        verdict, grounds, theirs, mine = "not run", "", value_text(published), "–"
    claim = {
        "items": items,
        "statement": statement,
        "published": theirs,
        "ours": mine,
        "rule": rule.text if kind == "claim" else rule.text.replace("published", "target"),
        "verdict": verdict,
        "grounds": grounds,
    }
    return with_defaults(claim | fields)


def explained(claim: Claim, cause: str | None, why: str) -> Claim:
    """The claim with its cause, if its verdict calls for one."""
    if cause is not None and cause not in CAUSES:
        raise ValueError(f"cause must be one of {', '.join(map(repr, CAUSES))}, not {cause!r}.")
    if not claim["cause"]:
        return claim
    unknown = "We have no result." if claim["verdict"] == "not run" else "We know of no cause."
    return claim | {"cause": cause or "open", "why": why or ("" if cause else unknown)}


def values_text(claim: Claim) -> str:
    source = "Published" if claim["kind"] == "claim" else "Target"
    expected = f"{source}: {claim['published']} · " if claim["published"] != "–" else ""
    return f"{expected}Ours: {claim['ours']}"


def cause_text(claim: Claim) -> str:
    return f"Cause: {claim['cause']}. {claim['why']}".strip() if claim["cause"] else ""
