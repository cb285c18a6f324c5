"""How a design stands in every variant, under every demand, and on records that it never saw."""

from study.design.checked_values import checked_values
from study.report.blocks import Block, Paragraph, Result, Table, money, percent
from study.report.units import labelled
from study.structure.responses import shown_unit
from study.studies.bridge.checked_texts import checked_text, limit_text_beside
from study.studies.bridge.conditions import governs, is_broken, is_decisive, worst_checks
from study.studies.bridge.force_tables import amount, unit_shown


def has_conditions(result: Result) -> bool:
    """Whether a limit is set against more than the nominal bridge's peak."""
    return bool(result.get("variants") or result.get("demands") or result.get("confidence"))


def differs_from_peaks(result: Result) -> bool:
    """Whether any displacement's checked value is not its nominal peak. Thermal movement is enough."""
    checked = checked_values(result)
    return any(checked.get(name, peak) != peak for name, peak in result["peaks"].items())


def verdict_text(check: Result, marks_active: bool) -> str:
    return "BROKEN" if is_broken(check) else "governs" * (marks_active and governs(check))


def _bound_text(check: Result) -> str:
    return checked_text(check["response"], check["bound"], check["limit"])


def _beside_limit(check: Result, result: Result) -> dict[str, str]:
    """Of several values that are near one limit, only the greatest is marked. No other can serve as it."""
    marks_active = "design" in result and is_decisive(check, result["limit_checks"])
    return {
        "limit": limit_text_beside(check["response"], check["bound"], check["limit"]),
        "use": percent(check["bound"] / check["limit"]),
        "": verdict_text(check, marks_active),
    }


def _rows(checks: list[Result], result: Result, with_bound: bool) -> list[dict[str, str]]:
    mixed = any(shown_unit(check["response"]) != "cm" for check in checks)
    return [
        {"response": (name := check["response"])}
        | ({"demand": check["demand"] or "[motions]"} if result.get("demands") else {})
        | {"variant": check["variant"]}
        | ({"unit": unit_shown(name)} if mixed else {})
        | {"peak": _bound_text(check) if check["peak"] == check["bound"] else amount(name, check["peak"])}
        | {"standard error": amount(name, check["standard_error"])}
        | ({"bound": _bound_text(check)} if with_bound else {})
        | _beside_limit(check, result)
        for check in checks
    ]


def _table(what: str, rest: str, rows: list[dict[str, str]]) -> Table:
    title = what if "unit" in rows[0] else labelled(what, "cm")
    return Table.of(title + rest, rows, ("demand", "variant", "unit", ""))


def _further_limits(result: Result) -> list[Block]:
    """Those that are not on a displacement, where no table of variants or demands has them."""
    rows = [
        {"response": name, "unit": unit_shown(name), "value": _bound_text(check)}
        | {"standard error": amount(name, check["standard_error"])}
        | _beside_limit(check, result)
        for name, check in worst_checks(result.get("limit_checks", [])).items()
        if name not in result["peaks"]
    ]
    return [Table.of("Further limits and checks", rows, ("unit", ""))] if rows else []


def checked_note(result: Result) -> list[Block]:
    """It explains the column `checked` of the table of peaks."""
    text = (
        "A checked value is the greatest that was set against the limit. It covers every variant and every "
        "earthquake level with that limit, and includes any confidence limit, thermal movement and least "
        "displacement."
    )
    return [Paragraph(text, "note")] if differs_from_peaks(result) else []


def conditions(result: Result) -> list[Block]:
    if not (has_conditions(result) and result["limit_checks"]):
        return _further_limits(result)
    demands = result.get("demands", {})
    worst = [
        check
        for name in (None, *demands)
        for check in worst_checks([own for own in result["limit_checks"] if own["demand"] == name]).values()
    ]
    confidences = sorted({own["confidence"] for own in (result, *demands.values()) if own["confidence"]})
    rows = _rows(worst, result, with_bound=bool(confidences))
    notes = [
        f"{name}: " + ", ".join(f"{key} x {factor:g}" for key, factor in variant["factors"].items())
        for name, variant in result.get("variants", {}).items()
    ]
    texts = [f"Variants: {'; '.join(notes)}. Costs and damage are the nominal bridge's."] * bool(notes)
    texts += [
        f"A bound is one that the true mean of such records stays under with a confidence of "
        f"{' or '.join(f'{100 * each:g}%' for each in confidences)}, if they are independent. "
        "A single earthquake may well pass it."
    ] * bool(confidences)
    sets = {"[motions]": result, **demands}
    if confidences and (plain := [name for name, own in sets.items() if not own["confidence"]]):
        texts.append(f"No confidence is set for {', '.join(plain)}, so there the bound is the peak itself.")
    table = _table("Each limit", ", in the variant that uses most of it", rows)
    return [table, *(Paragraph(text, "note") for text in texts)]


def verification(result: Result) -> list[Block]:
    if not (verified := result.get("verified")):
        return []
    counts = [len(own["records"]) for own in (verified, *verified["demands"].values()) if "records" in own]
    title = f" of {' and '.join(map(str, counts))} records that the search never saw"
    worst = list(worst_checks(verified["limit_checks"]).values())
    rows = _rows(worst, verified, with_bound=False)
    blocks: list[Block] = [_table("Means", title, rows)] if rows else []
    if "total_cost" in verified:
        costs = [money(verified[f"{part}_cost"], verified["total_cost"]) for part in ("repair", "total")]
        blocks.append(Paragraph("Under them the repair cost is {}, and the total cost {}.".format(*costs)))
    if "life_cycle_cost" in verified:
        cost, rate = (
            money(verified["life_cycle_cost"], verified["life_cycle_cost"]),
            amount("collapse_rate", verified["collapse_rate"]),
        )
        blocks.append(
            Paragraph(
                f"Scaled to the site's hazard, they give a life-cycle cost of {cost}, and {rate} collapses "
                "a year."
            )
        )
    if names := [name or "[motions]" for name in verified["unverified"]]:
        blocks.append(Paragraph(f"Not verified, for want of records: {', '.join(names)}.", "bad"))
    passed = Paragraph("Verified: their mean is within every limit, in every variant.", "good")
    if names:
        passed = Paragraph("Verified in part: the other means are within every limit, in every variant.")
    return [*blocks, passed] if verified["passed"] and rows else blocks


def alike(result: Result) -> list[Block]:
    if "alike" not in result or not result["feasible"]:
        return []
    if not result["alike"]:
        return [Paragraph("No design with identical supports was found within the limits.")]
    cost, least = result["alike"]["cost"], result[f"{result['minimize']}_cost"]
    text = f"With identical supports, the cheapest design found costs {money(cost, least)}"
    return [Paragraph(f"{text}: {percent(cost / least - 1, 2)} more.")]
