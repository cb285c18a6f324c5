"""The tables of a bridge that has real members, choices, or both directions."""

from collections.abc import Container, Mapping

from study.design.allowables import KHE_FLOOR
from study.report.blocks import Block, Paragraph, Table, centimetres, percent, significant, warning_blocks
from study.studies.bridge import tables
from study.studies.bridge.edition_tables import STRENGTHS, editions, section_assumptions
from study.studies.bridge.tables import Result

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
    "Costs cover rubber, columns, piles and footings. Cap beams, lead plugs, laps and excavation count only "
    "through extra_cost.",
    "note",
)


def is_real(result: Result) -> bool:
    return "real_members" in result


def analysis_blocks(result: Result) -> list[Block]:
    blocks: list[Block] = [
        *_members(result),
        _peaks(result),
        *_piers(result),
        *_static_checks(result),
        *_piles(result),
        *warning_blocks(result),
    ]
    return blocks + tables.cost_blocks(result) + _collapse_across(result)


def _members(result: Result) -> list[Block]:
    rows = [[path, member["description"]] for path, member in result["real_members"].items()]
    return [Table("Members (along x across the axis)", ["member", "is"], rows, left=(0, 1))] if rows else []


def _peaks(result: Result) -> Table:
    rows = []
    for name, peak in result["peaks"].items():
        limit = result["limits"].get(name)
        governs = name in result["governing_limits"] and "design" in result
        verdict = "BROKEN" if name in result["broken_limits"] else "governs" if governs else ""
        reason = result["limit_reasons"].get(name, "")
        rows.append(
            [name, centimetres(peak), centimetres(limit), reason, percent(limit and peak / limit), verdict]
        )
    title = f"Peak displacements (cm), {tables.combined_as(result)}"
    return Table(title, ["response", "peak", "limit", "set by", "use", ""], rows, left=(0, 3, 5))


def _piers(result: Result) -> list[Block]:
    rows = [
        [
            f"{path}, {WAYS[way]}",
            f"{member['axial_load']:,.0f}",
            f"{own['yield_moment']:,.0f}",
            f"{own['strength_ratio']:.2f}",
            centimetres(own["yield_displacement"]),
            f"{own['ductility']:.2f}",
            f"{own['allowable_ductility']:.2f}",
            centimetres(own["residual_displacement"]),
            own["failure_mode"],
        ]
        for path, member in result["real_members"].items()
        for way in result["directions"]
        if "ductility" in (own := member[way])
    ]
    columns = [
        "pier",
        "N (kN)",
        "My (kN*m)",
        "Pa/W",
        "dy (cm)",
        "ductility",
        "allowable",
        "residual (cm)",
        "fails in",
    ]
    return (
        [Table("Piers", columns, rows, left=(0, 8)), *_pier_limits(result), *_pier_notes(result)]
        if rows
        else []
    )


def _pier_limits(result: Result) -> list[Block]:
    rows = [
        [
            f"{path}, {WAYS[way]}",
            percent(own["tension_strain"]),
            f"{own['peak_moment']:,.0f}",
            own["failure_mode_at_peak"],
        ]
        for path, member in result["real_members"].items()
        for way in result["directions"]
        if "tension_strain" in (own := member[way])
    ]
    columns = ["pier", "bars' strain at ultimate", "greatest moment (kN*m)", "with it, fails in"]
    return [Table("Piers' sections", columns, rows, left=(0, 3)), STRENGTHS] if rows else []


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
        response = [f"{check['ductility']:.2f}", f"{check['displacement']:.3f}", f"{check['rotation']:.4f}"]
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
    columns = ["", "khyF", "khp", "margin", "ductility", "sway (m)", "rotation", "the foundation"]
    limits, khc = checks[0]["limits"], ", ".join(dict.fromkeys(f"{check['khc']:.2f}" for check in checks))
    key = (
        "A foundation yields if its coefficient khyF is below the pier's, khp. It may do so where the "
        f"pier's margin of strength is at least 1, up to a ductility of {limits['ductility']:g}, "
        f"{limits['displacement']:g} m and {limits['rotation']:g} rad. khc = {khc}. In the time histories, "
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


def _collapse_across(result: Result) -> list[Block]:
    names = [
        name
        for path, member in result["members"].items()
        if (name := f"transverse.{path}") in result["peaks"]
        and (own := result["real_members"].get(path, {}).get("transverse", member)).get(
            "ultimate_displacement"
        )
        and max(record["peaks"][name] for record in result["by_record"]) >= own["ultimate_displacement"]
    ]
    text = f"Past the ultimate displacement under at least one record: {', '.join(names)}."
    return [Paragraph(text, "bad")] if names else []


def warnings_of(optima: Mapping[str, Result], said: Container[str] = ()) -> list[Block]:
    """Of several optima, by name: each text once, unless it is `said` already."""
    whose: dict[str, list[str]] = {}
    for name, optimum in optima.items():
        for text in optimum.get("warnings", ()):
            whose.setdefault(text, []).append(name)
    return [
        Paragraph(f"In {', '.join(own)}, {text}", "bad") for text, own in whose.items() if text not in said
    ]


def shortfalls(result: Result) -> str:
    """Each broken limit and failed check, and by how much."""
    checks = [
        f"{name} by {significant(100 * (result['utilisations'][name] - 1), 3)}%"
        for name in result["failed_checks"]
    ]
    return ", ".join(filter(None, [tables.broken_limits(result), *checks]))


def assumptions(result: Result) -> list[Block]:
    kinds = {path.rpartition(".")[2] for path in result["real_members"]}
    blocks: list[Block] = [tables.ASSUMPTIONS]
    if len(result["directions"]) > 1:
        text = (
            "Assumed: each direction is shaken on its own, by the same records. The deck is rigid along "
            "the axis; across it, it is a uniform beam that does not twist. Foundations are linear, Takeda "
            "piers keep their strength, there is no P-delta, and bearings have no dashpots."
        )
        blocks = [Paragraph(text, "note")]
    blocks = editions(result) + blocks
    blocks += [section_assumptions(result["real_members"].values())] if "pier" in kinds else []
    blocks += [PILE_ASSUMPTIONS] if "foundation" in kinds else []
    return blocks + ([COST_ASSUMPTIONS] if kinds and "total_cost" in result else [])
