from typing import Any

from study.base.figures import significant
from study.report.blocks import (
    Block,
    Heading,
    Paragraph,
    Result,
    Table,
    percent,
    short_length,
    warning_blocks,
)
from study.report.members import shown_description
from study.report.units import fixed, labelled, shown, unit
from study.studies.bridge.edition_tables import STRENGTHS, section_assumptions

DIRECTIONS = {"longitudinal": "along the axis", "transverse": "across the axis"}
POINTS = {
    "cracking": "cracking",
    "first_yield": "first yield",
    "yielding": "yield (idealised)",
    "peak": "greatest moment",
    "ultimate": "ultimate",
}


def summary(result: Result) -> list[Block]:
    blocks: list[Block] = []
    for name, pier in result["piers"].items():
        materials = ", ".join(
            f"{word} {shown(pier[key], 'N/mm2'):g}"
            for word, key in (
                ("Concrete", "concrete_strength"),
                ("bars", "steel_strength"),
                ("hoops", "hoop_strength"),
            )
            if key in pier
        )
        blocks += [
            Heading(f"{result['name']}: {name}"),
            Paragraph(
                f"{shown_description(pier['description'])}; {percent(pier['steel_ratio'], 2)} of main steel."
            ),
            Paragraph(
                f"{materials} {unit('N/mm2')}; {shown(pier['height'], 'm'):g} {unit('m')} high, "
                f"under {fixed(pier['axial_load'], 'kN')} {unit('kN')}; "
                f"Type {pier['motion_type']} motion, with a safety factor of {pier['safety_factor']:g}."
            ),
            _points(pier),
            _capacity(pier),
            *warning_blocks(pier),
            *faults(pier),
        ]
    along = [pier["longitudinal"] for pier in result["piers"].values()]
    return [*blocks, *([STRENGTHS] if "peak_moment" in along[0] else []), section_assumptions(along)]


def _points(pier: Result) -> Table:
    rows = [
        [label, *(cell for way in DIRECTIONS for cell in _point(pier[way]["points"][point]))]
        for point, label in POINTS.items()
        if point in pier["longitudinal"]["points"]
    ]
    columns = [f"{what}, {way}" for way in ("along", "across") for what in ("moment", "curvature")]
    return Table(f"Moment ({unit('kN*m')}) and curvature ({unit('1/m')})", ["point", *columns], rows)


def _force(value: float, metric: str = "kN") -> str:
    return fixed(value, metric, 0 if shown(value, metric) >= 100 else 1)


def _point(point: Result) -> tuple[str, str]:
    return _force(point["moment"], "kN*m"), fixed(point["curvature"], "1/m", 6)


def _capacity(pier: Result) -> Table:
    lines: list[tuple[str, str, Any]] = [
        (labelled("ultimate strength Pu", "kN"), "ultimate_strength", _force),
        (labelled("shear capacity Ps", "kN"), "shear_capacity", _force),
        (labelled("without load reversals, Ps0", "kN"), "static_shear_capacity", _force),
        ("failure mode", "failure_mode", str),
        (labelled("with the greatest moment: strength", "kN"), "peak_strength", _force),
        ("  failure mode", "failure_mode_at_peak", str),
        ("tension bars' strain at ultimate", "tension_strain", percent),
        ("  its limit", "tension_limit", lambda limit: percent(limit) if limit else "none"),
        ("confining steel ratio", "confining_ratio", lambda ratio: percent(ratio, 2)),
        (labelled("plastic hinge length", "cm"), "hinge_length", short_length),
        (labelled("yield displacement", "cm"), "yield_displacement", short_length),
        (labelled("ultimate displacement", "cm"), "ultimate_displacement", short_length),
        ("allowable ductility", "allowable_ductility", lambda value: significant(value, 3)),
        ("after a ductility of", "ductility", lambda value: significant(value, 3)),
        (labelled("  residual displacement", "cm"), "residual_displacement", short_length),
        (labelled("  allowable residual", "cm"), "allowable_residual_displacement", short_length),
    ]
    if pier["longitudinal"].get("penetration_length"):
        lines.append((labelled("strain penetration length", "cm"), "penetration_length", short_length))
    rows = [
        [label, *(show(pier[way][key]) for way in DIRECTIONS)]
        for label, key, show in lines
        if key in pier["longitudinal"]
    ]
    return Table("Capacity", ["", *DIRECTIONS.values()], rows)


def faults(pier: Result) -> list[Block]:
    blocks: list[Block] = []
    for way, words in DIRECTIONS.items():
        own = pier[way]
        found = {
            f"it fails in {own['failure_mode']}, and never reaches that ultimate displacement": own[
                "failure_mode"
            ]
            != "flexure",
            "it cracks at a moment above its ultimate one, so it needs more main steel": (
                own["points"]["cracking"]["moment"] > own["yield_moment"]
            ),
            "only 1.8% of confining steel is counted": own["confining_ratio"] > 0.018,
            f"a ductility of {own['ductility']:.3g} leaves more residual displacement than is allowed": (
                own["residual_displacement"] > own["allowable_residual_displacement"]
            ),
        }
        blocks += [
            Paragraph(f"{words.capitalize()}, {text}.", "bad") for text, holds in found.items() if holds
        ]
    return blocks
