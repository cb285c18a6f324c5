"""Which rules a result follows, in words."""

from collections.abc import Sequence
from typing import Any

from study.report.blocks import Block, Paragraph, Result, Table


def editions(result: dict[str, Any]) -> list[Block]:
    rows = [[own["rule"], own["edition"]] for own in result.get("editions", ())]
    title = "Rules of the highway specification, by edition"
    return [Table(title, ["rule", "from"], rows, left=(0, 1))] if rows else []


STRENGTHS = Paragraph(
    "The ultimate moment Mu is the pier's strength in its spring, ductility, failure mode and pile check. "
    "A low strength is unsafe in the last two, so they are repeated with the curve's greatest moment, which "
    "is used for nothing else. Real bars harden, so a real pier may be stronger still.",
    "note",
)


_EDITIONS = {
    "2002": "the highway specification, Part V (1996 and 2002), with no limit on the tension bars' strain",
    "2012": "the highway specification, Part V: its 2012 edition for the ultimate strains and the hinge "
    "length, and those of 1996 and 2002 for the safety factor on ductility, shear and residual displacement",
}


_LEVEL_1_UNCHECKED = (
    "Level 1 earthquakes and service loads are not checked, and the results do not replace a check against "
    "the standard."
)
_NO_SERVICE_LOADS = (
    "Service loads are not checked, and the results do not replace a check against the standard."
)


def pier_editions(piers: Sequence[Result]) -> str:
    """Which rules the piers follow. Results from before there was a choice name none."""
    edition = _EDITIONS[next((pier["edition"] for pier in piers if "edition" in pier), "2002")]
    return f"{edition}, with strain penetration added" if _count_penetration(piers) else edition


def _count_penetration(piers: Sequence[Result]) -> bool:
    return any(pier.get("penetration_length") for pier in piers)


def level_1_scope(result: Result) -> str:
    """Whether a bridge's result covers Level 1. Only a target tells which level the user's records are."""
    suites = result.get("suites", ())
    targets = [suite["target"]["name"] if suite["target"] else "" for suite in suites]
    if any(target.startswith("highway-level1") for target in targets):
        return (
            f"Level 1 earthquakes are checked against the limits that are set for them. {_NO_SERVICE_LOADS}"
        )
    is_known = len(suites) == 1 or all(target.startswith("highway-type") for target in targets)
    if suites and is_known and not result.get("cases"):
        return _LEVEL_1_UNCHECKED
    return f"Level 1 earthquakes are checked only if the study file gives them. {_NO_SERVICE_LOADS}"


def section_assumptions(piers: Sequence[Result], scope: str = _LEVEL_1_UNCHECKED) -> Paragraph:
    bars, penetration = "harden, buckle or slip", ""
    if _count_penetration(piers):
        bars = "harden or buckle"
        penetration = (
            "Strain penetration multiplies the yield displacement by (1 + Lsp / h)², with Priestley's "
            "Lsp = 0.022 σsy φ, which is not part of the specification. "
        )
    return Paragraph(
        f"Piers follow {pier_editions(piers)}. Assumed: one section all the way up, loaded at the top; "
        "confined concrete without tension; cover that spalls at the ultimate strain; bars that do not "
        f"{bars}. {penetration}The hinge length and the formulas for ductility and residual displacement "
        "are seen in worked examples; the safety factors, shear tables and 2012's restraint of the bars are "
        f"recalled. Override them in [rules.pier]. {scope}",
        "note",
    )
