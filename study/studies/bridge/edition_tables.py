"""Which rules a result follows, in words."""

from collections.abc import Iterable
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


def pier_editions(piers: Iterable[Result]) -> str:
    """Which rules the piers follow. Results from before there was a choice name none."""
    return _EDITIONS[next((pier["edition"] for pier in piers if "edition" in pier), "2002")]


def section_assumptions(piers: Iterable[Result]) -> Paragraph:
    return Paragraph(
        f"Piers follow {pier_editions(piers)}. Assumed: one section all the way up, loaded at the top; "
        "confined concrete without tension; cover that spalls at the ultimate strain; bars that do not "
        "harden, buckle or slip. The hinge length and the formulas for ductility and residual displacement "
        "are seen in worked examples; the safety factors, shear tables and 2012's restraint of the bars are "
        "recalled. Override them in [rules.pier]. Level 1 earthquakes and service loads are not checked, and "
        "the results do not replace a check against the standard.",
        "note",
    )
