"""The tables that describe one analysed bridge."""

from typing import Any

from study.report.blocks import Block, Paragraph, Table, centimetres, money, percent, significant, with_unit
from study.studies.bridge.appraisal import collapse_notice

Result = dict[str, Any]


def combined_as(result: Result) -> str:
    records = result["records"]
    if len(records) == 1:
        return f"under {records[0]}"
    return f"{'mean' if result['combine'] == 'mean' else 'largest'} of {len(records)} records"


def design_table(result: Result) -> Table:
    rows = [
        [
            name,
            significant(value),
            result["variables"][name]["unit"],
            *(significant(result["variables"][name][bound]) for bound in ("min", "max")),
            result["on_bounds"].get(name, ""),
        ]
        for name, value in result["design"].items()
    ]
    return Table("Design", ["variable", "value", "unit", "min", "max", "on bound"], rows, left=(0, 2, 5))


def peak_table(result: Result) -> Table:
    predicted = result.get("predicted_peaks")
    rows = []
    for name, peak in result["peaks"].items():
        limit = result["limits"].get(name)
        verdict = "BROKEN" if name in result["broken_limits"] else ""
        verdict = "governs" if name in result["governing_limits"] and "design" in result else verdict
        estimate = [centimetres(predicted[name]), percent(predicted[name] / peak - 1)] if predicted else []
        rows.append(
            [name, *estimate, centimetres(peak), centimetres(limit), percent(limit and peak / limit), verdict]
        )
    columns = [
        "response",
        *(["predicted", "error", "analysed"] if predicted else ["peak"]),
        "limit",
        "use",
        "",
    ]
    title = f"Peak displacements (cm), {combined_as(result)}"
    return Table(title, columns, rows, left=(0, len(columns) - 1))


def record_table(result: Result) -> Table:
    rows = [
        [name, *(centimetres(each["peaks"][name]) for each in result["by_record"])]
        for name in result["peaks"]
    ]
    return Table("Peak displacements (cm), record by record", ["response", *result["records"]], rows)


def cost_blocks(result: Result) -> list[Block]:
    priced = "total_cost" in result
    rows = []
    for name, member in result["members"].items():
        if priced or "damage" in member:
            damage, safety = member.get("damage"), member.get("safety_factor")
            row = [name, str(member["count"]), "-" if damage is None else f"{damage:.3f}"]
            row.append("-" if safety is None else ">99" if safety > 99 else f"{safety:.2f}")
            rows.append(row + (_costs(member, result) if priced else []))
    columns = ["member", "count", "damage", "safety factor"]
    blocks: list[Block] = []
    if priced:
        rows.append(["all", "", "", "", *_costs(result, result)])
        title = with_unit("Damage and costs", result["currency"])
        blocks += [Table(title, [*columns, "initial cost", "repair cost"], rows), Paragraph(_total(result))]
    elif rows:
        blocks.append(Table("Damage", columns, rows))
    if result.get("missing_for_costs"):
        blocks.append(
            Paragraph(f"No costs: the study lacks {', '.join(result['missing_for_costs'])}.", "bad")
        )
    return blocks + collapse_warnings(result["beyond_ultimate"])


def _costs(part: Result, whole: Result) -> list[str]:
    return [money(part[key], whole["total_cost"]) for key in ("initial_cost", "repair_cost")]


def _total(result: Result) -> str:
    weight = "" if result["repair_weight"] == 1 else f"{result['repair_weight']:g} x "
    total = " ".join(filter(None, [money(result["total_cost"], result["total_cost"]), result["currency"]]))
    initial, repair = _costs(result, result)
    return f"Total cost: {total} = initial {initial} + {weight}repair {repair}"


def left_out(counts: dict[str, int]) -> str:
    return "; ".join(f"{count:,} because {cause}" for cause, count in counts.items()) or "none"


def collapse_warnings(where: list[str]) -> list[Block]:
    return [Paragraph(collapse_notice(where), "bad")] if where else []


def limits_met(result: Result, where: str = "") -> Paragraph:
    """It must not be read as met under every record when only their mean is."""
    limits, text = result["limits"], f"Every limit is met in the analyses of this design{where}"
    over = [
        name for name in limits if any(each["peaks"][name] > limits[name] for each in result["by_record"])
    ]
    if over:
        text += f", as the {combined_as(result)}. A single record goes over at {', '.join(over)}"
    return Paragraph(f"{text}." if limits else "No limits are set.", "good")


def broken_limits(result: Result) -> str:
    return ", ".join(
        f"{name} by {significant(100 * (result['peaks'][name] / result['limits'][name] - 1), 3)}%"
        for name in result["broken_limits"]
    )


ASSUMPTIONS = Paragraph(
    "Assumed: shaking along the axis only, a rigid deck, linear foundations, Takeda piers that keep their "
    "strength, no P-delta, and dashpots beside piers and foundations but none on bearings. "
    "The results do not replace a check against the design standard.",
    "note",
)
