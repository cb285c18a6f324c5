"""The tables that describe one analysed bridge."""

import math

from study.base.figures import significant
from study.design.checked_values import checked_values
from study.inputs.bounds import NOMINAL
from study.report.blocks import Block, Paragraph, Result, Table, money, percent, short_length, with_unit
from study.report.units import labelled
from study.studies.bridge.appraisal import collapse_notice
from study.studies.bridge.assurance import where
from study.studies.bridge.checked_texts import checked_text, limit_text_beside
from study.studies.bridge.conditions import is_broken, worst_checks
from study.studies.bridge.sureness_tables import differs_from_peaks, has_conditions, verdict_text


def combined_as(result: Result) -> str:
    records = result["records"]
    if len(records) == 1:
        return f"under {records[0]}"
    return f"{'mean' if result['combine'] == 'mean' else 'largest'} of {len(records)} records"


def peak_table(result: Result) -> Table:
    predicted, reasons, rows = result.get("predicted_peaks"), result.get("limit_reasons"), []
    errors, checked = result.get("standard_errors"), checked_values(result)
    differs = differs_from_peaks(result)
    for name, peak in result["peaks"].items():
        limit, row = result["limits"].get(name), {"response": name}
        if predicted:
            row |= {"predicted": short_length(predicted[name]), "error": percent(predicted[name] / peak - 1)}
        value = checked.get(name)
        row["analysed" if predicted else "peak"] = checked_text(name, peak, limit if peak == value else None)
        row |= {"standard error": short_length(errors[name])} if errors else {}
        row |= {"checked": checked_text(name, value, limit)} if differs else {}
        row["limit"] = limit_text_beside(name, value, limit)
        row |= {"set by": reasons.get(name, "")} if reasons else {}
        # With variants, demands or a confidence, the next table has the use of each limit.
        if not has_conditions(result):
            row["use"] = percent(limit and checked[name] / limit)
            row[""] = verdict_text({"bound": value, "limit": limit}, "design" in result) if limit else ""
        rows.append(row)
    whose = " of the nominal bridge" * bool(result.get("variants"))
    return Table.of(
        f"{labelled('Peak displacements', 'cm')}{whose}, {combined_as(result)}", rows, words=("set by", "")
    )


def record_table(result: Result) -> Table:
    rows = [
        [name, *(short_length(each["peaks"][name]) for each in result["by_record"])]
        for name in result["peaks"]
    ]
    return Table(
        f"{labelled('Peak displacements', 'cm')}, record by record", ["response", *result["records"]], rows
    )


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
    return blocks + collapse_warnings(_collapsed(result))


def _collapsed(result: Result) -> list[str]:
    """Results of release 0.1.0 list only those along the axis."""
    across = [
        name
        for path, member in result["members"].items()
        if (name := f"transverse.{path}") in result["peaks"]
        for own in [result["real_members"].get(path, {}).get("transverse", member)]
        if max(each["peaks"][name] for each in result["by_record"])
        >= own.get("ultimate_displacement", math.inf)
    ]
    return list(dict.fromkeys(result["beyond_ultimate"] + across))


def _costs(part: Result, whole: Result) -> list[str]:
    return [money(part[key], whole["total_cost"]) for key in ("initial_cost", "repair_cost")]


def _total(result: Result) -> str:
    weight = "" if result["repair_weight"] == 1 else f"{result['repair_weight']:g} x "
    total = " ".join(filter(None, [money(result["total_cost"], result["total_cost"]), result["currency"]]))
    initial, repair = _costs(result, result)
    how = ", the mean of each record's own" * (result.get("repair") == "by_record")
    whose = " under the records as given" * ("risk" in result)
    return f"Total cost{whose}: {total} = initial {initial} + {weight}repair {repair}{how}"


def left_out(counts: dict[str, int]) -> str:
    return "; ".join(f"{count:,} because {cause}" for cause, count in counts.items()) or "none"


def collapse_warnings(where: list[str]) -> list[Block]:
    return [Paragraph(collapse_notice(where), "bad")] if where else []


def limits_met(result: Result) -> Paragraph:
    """It must not be read as met under every record when only their mean is."""
    limits, text = result["limits"], "Every limit is met in the analyses of this design"
    text += ", along and across the axis" * (len(result.get("directions", ())) > 1)
    text += ", in every variant" * bool(result.get("variants")) + ", under every demand" * bool(
        result.get("demands")
    )
    variants = [own["record_peaks"] for own in result.get("variants", {}).values()]
    over = [
        name
        for name, limit in limits.items()
        if any((each["peaks"] | each.get("forces", {})).get(name, 0) > limit for each in result["by_record"])
        or any(max(peaks.get(name, [0])) > limit for peaks in variants)
    ]
    if over:
        text += f", as the {combined_as(result)}. A single record goes over at {', '.join(over)}"
    return Paragraph(f"{text}." if worst_of(result) else "No limits are set.", "good")


def worst_of(result: Result) -> dict[str, Result]:
    """Each response's check that uses most of its limit. Results of release 0.1.0 have only one."""
    plain = [
        {"demand": None, "variant": NOMINAL, "response": name, "bound": result["peaks"][name], "limit": limit}
        for name, limit in result["limits"].items()
        if name in result["peaks"]
    ]
    return worst_checks(result.get("limit_checks", plain))


def governing(result: Result) -> list[str]:
    return [where(worst_of(result)[name]) for name in result["governing_limits"]]


def shortfalls(result: Result) -> str:
    """Each broken limit and failed check, and by how much."""
    uses = {where(own): own["bound"] / own["limit"] for own in worst_of(result).values() if is_broken(own)}
    uses |= {name: result["utilisations"][name] for name in result.get("failed_checks", ())}
    return ", ".join(f"{name} by {significant(100 * (use - 1), 3)}%" for name, use in uses.items())
