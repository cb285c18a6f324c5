from typing import Any

from study.report.blocks import (
    Block,
    Heading,
    Paragraph,
    Result,
    Table,
    percent,
    short_length,
    significant,
    warning_blocks,
)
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
            f"{word} {pier[key] / 1000:g}"
            for word, key in (
                ("Concrete", "concrete_strength"),
                ("bars", "steel_strength"),
                ("hoops", "hoop_strength"),
            )
            if key in pier
        )
        blocks += [
            Heading(f"{result['name']}: {name}"),
            Paragraph(f"{pier['description']}; {percent(pier['steel_ratio'], 2)} of main steel."),
            Paragraph(
                f"{materials} N/mm2; {pier['height']:g} m high, under {pier['axial_load']:,.0f} kN; "
                f"Type {pier['motion_type']} motion, with a safety factor of {pier['safety_factor']:g}."
            ),
            _points(pier),
            _capacity(pier),
            *warning_blocks(pier),
            *_warnings(pier),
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
    return Table("Moment (kN*m) and curvature (1/m)", ["point", *columns], rows)


def _force(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}"


def _point(point: Result) -> tuple[str, str]:
    return _force(point["moment"]), f"{point['curvature']:.6f}"


def _capacity(pier: Result) -> Table:
    lines: list[tuple[str, str, Any]] = [
        ("ultimate strength Pu (kN)", "ultimate_strength", _force),
        ("shear capacity Ps (kN)", "shear_capacity", _force),
        ("without load reversals, Ps0 (kN)", "static_shear_capacity", _force),
        ("failure mode", "failure_mode", str),
        ("with the greatest moment: strength (kN)", "peak_strength", _force),
        ("  failure mode", "failure_mode_at_peak", str),
        ("tension bars' strain at ultimate", "tension_strain", percent),
        ("  its limit", "tension_limit", lambda limit: percent(limit) if limit else "none"),
        ("confining steel ratio", "confining_ratio", lambda ratio: percent(ratio, 2)),
        ("plastic hinge length (cm)", "hinge_length", short_length),
        ("yield displacement (cm)", "yield_displacement", short_length),
        ("ultimate displacement (cm)", "ultimate_displacement", short_length),
        ("allowable ductility", "allowable_ductility", lambda value: significant(value, 3)),
        ("after a ductility of", "ductility", lambda value: significant(value, 3)),
        ("  residual displacement (cm)", "residual_displacement", short_length),
        ("  allowable residual (cm)", "allowable_residual_displacement", short_length),
    ]
    rows = [
        [label, *(show(pier[way][key]) for way in DIRECTIONS)]
        for label, key, show in lines
        if key in pier["longitudinal"]
    ]
    return Table("Capacity", ["", *DIRECTIONS.values()], rows)


def _warnings(pier: Result) -> list[Block]:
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
