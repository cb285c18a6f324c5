"""The tables of built members and their checks, and what a bridge's results assume."""

from collections.abc import Container, Mapping

from study.design.allowables import KHE_FLOOR
from study.report.blocks import Block, Paragraph, Result, Table, measure, percent, short_length
from study.report.members import shown_description
from study.report.units import fixed, labelled
from study.studies.bridge import force_tables
from study.studies.bridge.edition_tables import STRENGTHS, editions, level_1_scope, section_assumptions
from study.studies.bridge.schedule_tables import schedule

WAYS = {"longitudinal": "along", "transverse": "across"}

PILE_ASSUMPTIONS = Paragraph(
    "Piles are cast in place and fixed in a rigid footing, with no help from the soil in front of it "
    "and no liquefaction. Unless given, their bars are D29 at 125 mm. Their shear, and the footing's "
    "strength, are not checked. Their springs and push-in capacity are seen in worked examples (Part IV); "
    "the soil's modulus and strengths from N values, its limits of reaction and the rules of yielding "
    "are recalled. Override them in [rules.soil] and [rules.foundation].",
    "note",
)
COST_ASSUMPTIONS = Paragraph(
    "Costs cover rubber, round bearings' lead, columns, piles and footings. Cap beams, steel plates, pads' "
    "lead plugs, laps and excavation count only through extra_cost.",
    "note",
)


_ALONG = Paragraph(
    "Assumed: shaking along the axis only, a rigid deck, linear foundations, Takeda piers that keep their "
    "strength, no P-delta, and dashpots beside piers and foundations but none on bearings. "
    "The results do not replace a check against the design standard.",
    "note",
)
_BOTH_WAYS = Paragraph(
    "Assumed: each direction is shaken on its own, by the same records. The deck is rigid along the axis; "
    "across it, it is a uniform beam that does not twist. Foundations are linear, Takeda piers keep their "
    "strength, there is no P-delta, and bearings have no dashpots.",
    "note",
)


def members(result: Result) -> list[Block]:
    rows = [
        [path, shown_description(member["description"])]
        for path, member in result.get("real_members", {}).items()
    ]
    return [Table("Members (along x across the axis)", ["member", "is"], rows, left=(0, 1))] if rows else []


def checks(result: Result) -> list[Block]:
    if not result.get("real_members"):
        return schedule(result)
    bearings = [*_lead_rubber(result), *schedule(result)]
    return [*bearings, *_piers(result), *_static_checks(result), *_piles(result)]


def _lead_rubber(result: Result) -> list[Block]:
    bearings = [
        (f"{path}, {WAYS[way]}", member[way])
        for path, member in result["real_members"].items()
        for way in result["directions"]
        if "plug_diameter" in member[way]
    ]
    if not bearings:
        return []
    rows = [
        {
            "bearings": name,
            labelled("Qd", "kN"): fixed(own["qd"], "kN"),
            labelled("Kd", "kN/m"): fixed(own["k2"], "kN/m"),
            "S": f"{own['shape_factor']:.1f}",
            "strain": percent(own["shear_strain"], 0),
            labelled("load", "kN"): fixed(own["load"], "kN"),
            labelled("buckles at", "kN"): measure(own["buckling_load"], "kN", 3).split()[0],
            "when displaced": measure(own["displaced_buckling_load"], "kN", 3).split()[0],
        }
        for name, own in bearings
    ]
    own = bearings[0][1]
    note = (
        "Their formulas are seen in public programs. Recalled, and set in [rules.rubber]: lead that "
        "yields at "
        f"{measure(own['lead_stress'], 'N/mm2', 3)}, a bulk modulus of "
        f"{measure(own['bulk_modulus'], 'N/mm2', 3)}, "
        f"and a margin of {own['displaced_buckling_safety']:g} on buckling when displaced. Buckling takes "
        "the nominal "
        "rubber and the dead load alone. The lead does not soften as it heats."
    )
    return [Table.of("Lead-rubber bearings of one support", rows), Paragraph(note, "note")]


def _piers(result: Result) -> list[Block]:
    piers = [
        (f"{path}, {WAYS[way]}", member, member[way])
        for path, member in result["real_members"].items()
        for way in result["directions"]
        if "ductility" in member[way]
    ]
    rows = [
        {
            "pier": name,
            labelled("N", "kN"): fixed(member["axial_load"], "kN"),
            labelled("My", "kN*m"): fixed(own["yield_moment"], "kN*m"),
            "Pa/W": f"{own['strength_ratio']:.2f}",
            labelled("dy", "cm"): short_length(own["yield_displacement"]),
            "ductility": f"{own['ductility']:.2f}",
            "allowable": f"{own['allowable_ductility']:.2f}",
            labelled("residual", "cm"): short_length(own["residual_displacement"]),
            "fails in": own["failure_mode"],
        }
        for name, member, own in piers
    ]
    sections = [
        {
            "pier": name,
            "bars' strain at ultimate": percent(own["tension_strain"]),
            labelled("greatest moment", "kN*m"): fixed(own["peak_moment"], "kN*m"),
            "with it, fails in": own["failure_mode_at_peak"],
        }
        for name, _, own in piers
        if "tension_strain" in own
    ]
    more: list[Block] = (
        [Table.of("Piers' sections", sections, ["with it, fails in"]), STRENGTHS] if sections else []
    )
    return [Table.of("Piers", rows, ["fails in"]), *more, *_pier_notes(result)] if rows else []


def _pier_notes(result: Result) -> list[Block]:
    piers = {path: member for path, member in result["real_members"].items() if path.endswith(".pier")}
    factor = next(iter(piers.values()))["safety_factor"]
    blocks: list[Block] = [Paragraph(f"Allowable ductilities have a safety factor of {factor:g}.", "note")]
    weak = [
        path
        for path, pier in piers.items()
        if f"{path}.strength" not in result["utilisations"]
        and min(pier[way]["strength_ratio"] for way in result["directions"]) < KHE_FLOOR
    ]
    if weak:
        text = (
            f"{', '.join(weak)}: Pa/W is under {KHE_FLOOR:g}, the specification's least for a zone factor "
            "of 1. It is enforced only if you set rules.pier.least_strength."
        )
        blocks.append(Paragraph(text, "bad"))
    return blocks


def _static_checks(result: Result) -> list[Block]:
    kinds = {
        "Pads under the dead load, of what is allowed": (".stress", ".buckling"),
        "Utilisation of the usual range of the lead core": (".proportions",),
        "The least strength, of each pier's own": (".strength",),
    }
    uses = {
        title: [
            f"{name} {percent(use, 0)}" for name, use in result["utilisations"].items() if name.endswith(ends)
        ]
        for title, ends in kinds.items()
    }
    return [Paragraph(f"{title}: {', '.join(own)}.") for title, own in uses.items() if own]


def _piles(result: Result) -> list[Block]:
    checks = result["pile_yielding"]
    if not checks:
        return []
    rows = []
    for check in checks:
        response = [
            f"{check['ductility']:.2f}",
            fixed(check["displacement"], "m", 3),
            f"{check['rotation']:.4f}",
        ]
        rows.append(
            [
                f"{check['support']}, {WAYS[check['direction']]}",
                f"{check['yield_coefficient']:.2f}",
                f"{check['pier_coefficient']:.2f}",
                f"{check['pier_strength'] / check['spare_strength']:.2f}",
                *(response if check["yields"] and check["may_yield"] else ["-"] * 3),
                check["verdict"] + ("" if check["passed"] else ": FAILS"),
            ]
        )
    columns = ["", "khyF", "khp", "margin", "ductility", labelled("sway", "m"), "rotation", "the foundation"]
    limits, khc = checks[0]["limits"], ", ".join(dict.fromkeys(f"{check['khc']:.2f}" for check in checks))
    key = (
        "A foundation yields if its coefficient khyF is below the pier's, khp. It may do so where the "
        f"pier's margin of strength is at least 1, up to a ductility of {limits['ductility']:g}, "
        f"{measure(limits['displacement'], 'm', 3)} and {limits['rotation']:g} rad. khc = {khc}. In the "
        "time histories, "
        "foundations stay linear. Each pier is taken to carry, sideways, the weight that rests on it."
    )
    at_peak = [
        [row[0], f"{peak['pier_coefficient']:.2f}", peak["verdict"] + ("" if peak["passed"] else ": FAILS")]
        for row, check in zip(rows, checks, strict=True)
        if (peak := check.get("at_peak"))
    ]
    again = Table("With the piers' greatest moments", ["", "khp", "the foundation"], at_peak, left=(0, 2))
    return [
        Table("Pile yielding", columns, rows, left=(0, 7)),
        *([again] if at_peak else []),
        Paragraph(key, "note"),
    ]


def warnings_of(optima: Mapping[str, Result], said: Container[str] = ()) -> list[Block]:
    """Of several optima, by name: each text once, unless it is `said` already."""
    whose: dict[str, list[str]] = {}
    for name, optimum in optima.items():
        for text in optimum.get("warnings", ()):
            whose.setdefault(text, []).append(name)
    return [
        Paragraph(f"In {', '.join(own)}, {text}", "bad") for text, own in whose.items() if text not in said
    ]


def assumptions(result: Result) -> list[Block]:
    kinds = {path.rpartition(".")[2] for path in result.get("real_members", ())}
    blocks = [*editions(result), _BOTH_WAYS if len(result.get("directions", ())) > 1 else _ALONG]
    blocks += force_tables.assumptions(result)
    notes = dict.fromkeys(note for suite in result.get("suites", ()) for note in suite["notes"])
    blocks += [Paragraph(" ".join(notes), "note")] if notes else []
    if "pier" in kinds:
        piers = [member["longitudinal"] | member for member in result["real_members"].values()]
        blocks.append(section_assumptions(piers, level_1_scope(result)))
    blocks += [PILE_ASSUMPTIONS] if "foundation" in kinds else []
    return blocks + ([COST_ASSUMPTIONS] if kinds and "total_cost" in result else [])
