from typing import Any

from study.report.blocks import Block, Heading, Paragraph, Table, centimetres, percent, significant
from study.report.summaries.bridge import Result

DIRECTIONS = {"longitudinal": "along the axis", "transverse": "across the axis"}
POINTS = {
    "cracking": "cracking",
    "first_yield": "first yield",
    "yielding": "yield (idealised)",
    "ultimate": "ultimate",
}

SECTION_ASSUMPTIONS = Paragraph(
    "Piers follow the highway specification, Part V (1996 and 2002): one section all the way up, loaded at "
    "the top; confined concrete without tension; cover that spalls at the ultimate strain; perfectly "
    "plastic bars that do not buckle or slip. The hinge length and the formulas for ductility and residual "
    "displacement are seen in worked examples; the concrete curve, safety factors and shear tables are "
    "recalled. Override them in [rules.pier]. Level 1 earthquakes and service loads are not checked, and "
    "the results do not replace a check against the standard.",
    "note",
)


def summary(result: Result) -> list[Block]:
    blocks: list[Block] = []
    for name, pier in result["piers"].items():
        materials = (
            f"Concrete {pier['concrete_strength'] / 1000:g} and steel {pier['steel_strength'] / 1000:g} N/mm2"
        )
        blocks += [
            Heading(f"{result['name']}: {name}"),
            Paragraph(f"{pier['description']}; {percent(pier['steel_ratio'], 2)} of main steel."),
            Paragraph(
                f"{materials}; {pier['height']:g} m high, under {pier['axial_load']:,.0f} kN; "
                f"Type {pier['motion_type']} motion, with a safety factor of {pier['safety_factor']:g}."
            ),
            _points(pier),
            _capacity(pier),
            *_warnings(pier),
        ]
    return [*blocks, SECTION_ASSUMPTIONS]


def _points(pier: Result) -> Table:
    rows = [
        [label, *(cell for way in DIRECTIONS for cell in _point(pier[way]["points"][point]))]
        for point, label in POINTS.items()
    ]
    columns = [f"{what}, {way}" for way in ("along", "across") for what in ("moment", "curvature")]
    return Table("Moment (kN*m) and curvature (1/m)", ["point", *columns], rows)


def _point(point: Result) -> tuple[str, str]:
    return f"{point['moment']:,.0f}", f"{point['curvature']:.6f}"


def _capacity(pier: Result) -> Table:
    def kilonewtons(force: float) -> str:
        return f"{force:,.0f}"

    lines: list[tuple[str, str, Any]] = [
        ("ultimate strength Pu (kN)", "ultimate_strength", kilonewtons),
        ("shear capacity Ps (kN)", "shear_capacity", kilonewtons),
        ("without load reversals, Ps0 (kN)", "static_shear_capacity", kilonewtons),
        ("failure mode", "failure_mode", str),
        ("confining steel ratio", "confining_ratio", lambda ratio: percent(ratio, 2)),
        ("plastic hinge length (cm)", "hinge_length", centimetres),
        ("yield displacement (cm)", "yield_displacement", centimetres),
        ("ultimate displacement (cm)", "ultimate_displacement", centimetres),
        ("allowable ductility", "allowable_ductility", lambda value: significant(value, 3)),
        ("after a ductility of", "ductility", lambda value: significant(value, 3)),
        ("  residual displacement (cm)", "residual_displacement", centimetres),
        ("  allowable residual (cm)", "allowable_residual_displacement", centimetres),
    ]
    rows = [[label, *(show(pier[way][key]) for way in DIRECTIONS)] for label, key, show in lines]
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
