import math

from study.base.figures import significant
from study.design.checked_values import checked_values, limited_response
from study.report.blocks import Block, Heading, Paragraph, Result, Table, money, percent, with_unit
from study.report.members import variable_unit, variable_value
from study.report.units import is_metric, labelled, shown, unit
from study.studies.bridge import member_tables, tables
from study.studies.bridge.assurance import doubts_of
from study.studies.bridge.conditions import governs
from study.studies.bridge.sureness_tables import has_conditions
from study.studies.calibration import by_risk_report
from study.studies.calibration.portfolio import NEAR_TIE, rounded_up
from study.studies.calibration.run import advice_beyond_ultimate

SHORT_SEARCHES = (
    "This result was stored by an earlier release, whose curves had only short searches and may be too "
    "high. Run `study calibrate` again."
)


def advice_titles(result: Result) -> dict[str, str]:
    """Of the advice that was found."""
    titles = {
        "cheapest": "cheapest",
        "tightest": f"tightest within {100 * result['tolerance']:g}%",
        "trade_off": "trade-off",
    }
    return {name: title for name, title in titles.items() if result[name]}


def cost_label(result: Result) -> str:
    mean = "weighted mean " if len(result["bridges"]) > 1 else ""
    return with_unit(f"{mean}{result['minimize']} cost", result["currency"])


def is_whole(result: Result) -> bool:
    """Whether its curves had whole searches. Those that release 0.1.0 stored had not."""
    return "whole_searches" in result


def summary(result: Result) -> list[Block]:
    if "by" in result:
        return by_risk_report.summary(result)
    blocks: list[Block] = [Heading(f"{result['name']}: what the limits cost"), _curves(result)]
    blocks += [Paragraph(_where_it_stops(result, kind)) for kind in result["curves"]]
    blocks += _searches(result) if is_whole(result) else [Paragraph(SHORT_SEARCHES, "bad")]
    blocks += [*_pairs(result), Heading("Advised limits"), _advice(result)]
    if result["trade_off"]:
        blocks.append(Paragraph(_trade_off(result)))
    if not result["feasible"]:
        blocks.append(
            Paragraph("No design was found that meets the ceilings, for at least one bridge.", "bad")
        )
    if advice_titles(result):
        blocks += [_losses(result)] if len(result["bridges"]) > 1 else []
        blocks += [_designs(result, n) for n in range(len(result["bridges"]))]
        verified = (
            "Each advised set has had an optimisation of its own, and its designs meet it when analysed."
        )
        how = (
            "A limit is lowered to what the designs need wherever that costs nothing. Tightest is the least "
            "mean of limit over ceiling among the sets that were tried."
        )
        blocks += [Paragraph(verified, "good"), Paragraph(how, "note")]
    rounding = (
        "Each peak is the greatest value that is checked, with any variants, earthquake levels, confidence "
        "limit and thermal movement. It is rounded up to the millimetre, so that it can serve as that "
        "member's limit."
    )
    note = Paragraph(
        rounding + ("" if is_metric() else " In inches, peaks and limits go up to the next 0.01."), "note"
    )
    advised = {title: own for name, title in advice_titles(result).items() for own in result[name]["optima"]}
    blocks += [
        note,
        *tables.collapse_warnings(advice_beyond_ultimate(result)),
        *member_tables.warnings_of(advised),
    ]
    blocks += [Paragraph(text, "bad") for text in doubts_of(list(advised.values()), "advised designs")]
    return blocks + member_tables.assumptions(next(iter(advised.values()), {}))


def _money(result: Result, amount: float | None) -> str:
    costs = (curve["cost_without"] or 0 for curve in result["curves"].values())
    return money(amount, max(costs) or (result["trade_off"] or {}).get("cost"))


def limit_text(metres: float | None) -> str:
    """With every digit that the user gave. Whole millimetres are endless in inches, and are rounded up."""
    if metres is None:
        return "none"
    length = shown(metres, "cm")
    if not is_metric() and not math.isclose(length, round(length, 4)):
        length = math.ceil(100 * length) / 100
    text = significant(length)
    return text if "." in text else f"{text}.0"


def _per_length(per_cm: float | None) -> float | None:
    return per_cm and per_cm / shown(0.01, "cm")


def _peak(metres: float | None, limit: float | None = None) -> str:
    """Rounded up, but not beyond a limit that it satisfies and that is shown with all its digits."""
    if metres is None:
        return "-"
    [rounded] = rounded_up([metres])
    if limit and metres <= limit < rounded and math.isclose(limit, round(limit, 5)):
        return limit_text(limit)
    return limit_text(rounded)


def _curves(result: Result) -> Table:
    rows = [
        [
            kind if n == 0 else "",
            limit_text(point["limit"]),
            _peak(point.get("peak"), point["limit"]),
            "no design" if point["cost"] is None else _money(result, point["cost"]),
            _money(result, _per_length(point["saving_per_cm"])),
            "governs" if point["governs"] and point["cost"] is not None else "",
        ]
        for kind, curve in result["curves"].items()
        for n, point in enumerate(curve["points"])
    ]
    title = f"{_capital(cost_label(result))} against each limit, with the others at their ceilings"
    columns = [
        "member",
        labelled("limit", "cm"),
        labelled("peak", "cm"),
        "cost",
        f"mean saving per {unit('cm')}",
        "",
    ]
    return Table(title, columns, rows, left=(0, 5))


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]  # `capitalize` would lower the currency's name


def _where_it_stops(result: Result, kind: str) -> str:
    curve = result["curves"][kind]
    if curve["stops_governing_at"] is None:
        return f"Even with no {kind} limit, no design was found that meets the other ceilings."
    end, cost = _peak(curve["stops_governing_at"]), _money(result, curve["cost_without"])
    return f"The {kind} limit stops governing at {end} {unit('cm')}, where the cost is {cost}."


def _searches(result: Result) -> list[Block]:
    text = (
        "Each row has had the whole search of `study optimize`. A saving is the mean from the row before; "
        "between two rows the cost may fall unevenly."
    )
    searched = [each for each in result["explored"] if each["whole_search"] and each["cost"]]
    gains = [1 - each["cost"] / (each["optimize_cost"] or float("inf")) for each in searched]
    if gains := [gain for gain in gains if gain > NEAR_TIE]:
        most = "where it finds none" if max(gains) == 1 else f"by up to {percent(max(gains))}"
        text += (
            f" At {len(gains)} of {len(searched)} sets of limits, a design found under other limits beats "
            f"that search's, {most}, and is used."
        )
    return [Paragraph(text, "note")]


def _pairs(result: Result) -> list[Block]:
    if not result.get("pairs"):
        return []
    base, rows = result["cost_at_ceilings"], []
    for pair in sorted(result["pairs"], key=lambda pair: sum(pair["saving_alone"].values()) - pair["saving"]):
        alone = [saving / (base or 1) for saving in pair["saving_alone"].values()]
        together = pair["saving"] / (base or 1)
        relaxed = ", ".join(
            f"{kind} to {limit_text(limit)} {unit('cm')}" if limit else f"no {kind} limit"
            for kind, limit in pair["limits"].items()
        )
        more = "saves more together" if together - sum(alone) > NEAR_TIE else ""
        savings = (percent(saving, 2) for saving in (*alone, sum(alone), together))
        rows.append([relaxed, *savings, _money(result, pair["cost"]), more])
    title = f"Savings from relaxing two limits, of the {_money(result, base)} at the ceilings"
    columns = ["relaxed", "first", "second", "one by one", "together", "cost", ""]
    return [Table(title, columns, rows, left=(0, 6))]


def _advice(result: Result) -> Table:
    kinds, priced = list(result["ceilings"]), bool(result["trade_off"])
    columns = ["", *(labelled(kind, "cm") for kind in kinds), "cost"]
    columns += ["penalty", "sum", "sum over cheapest"] if priced else ["over cheapest"]
    rows = [["ceilings", *(limit_text(result["ceilings"][kind]) for kind in kinds)]]
    if result["price_per_cm"]:
        prices = (significant(_per_length(result["price_per_cm"].get(kind))) for kind in kinds)
        rows.append([f"price per {unit('cm')} over", *prices])
    least = result["cheapest"] and result["cheapest"]["cost"]
    for name, title in advice_titles(result).items():
        limits, cost, penalty = (result[name][key] for key in ("limits", "cost", "penalty"))
        costs = [_money(result, each) for each in ([cost, penalty, cost + penalty] if priced else [cost])]
        over = percent((cost + penalty) / least - 1 if least else None, 2)
        rows.append([title, *(limit_text(limits[kind]) for kind in kinds), *costs, over])
    return Table("", columns, [row + [""] * (len(columns) - len(row)) for row in rows])


def _trade_off(result: Result) -> str:
    cost, penalty = result["trade_off"]["cost"], result["trade_off"]["penalty"]
    if not penalty:
        return "At these prices, no set that was tried gains by going over a ceiling."
    lengths = "centimetres" if is_metric() else "inches"
    text = f"The trade-off pays a penalty of {_money(result, penalty)} for its {lengths} over the ceilings"
    if not result["cheapest"]:
        return f"{text}."
    least = result["cheapest"]["cost"]
    gain = 1 - (cost + penalty) / least
    text += f", and saves {_money(result, least - cost)} of cost. "
    text += f"With the penalty, it is {percent(gain, 2)} below the cheapest set."
    tie = (
        f" That is a near tie: the searches do not tell apart costs within {percent(NEAR_TIE)}, "
        "so it is no reason to raise a ceiling."
    )
    return text + tie * (gain < NEAR_TIE)


def _checked_peaks(optimum: Result) -> dict[str, str]:
    """By displacement, the least limit that the design satisfies.

    Earlier releases did not store it. It is then known where there was a limit, or only one case to check.
    """
    checked, texts = checked_values(optimum), {}
    is_nominal = not (has_conditions(optimum) or optimum.get("check_values"))
    least = optimum.get("least_limits") or (optimum["peaks"] if is_nominal else checked)
    for name in optimum["peaks"]:
        limit = optimum["limits"].get(name)
        is_active = limit is not None and governs({"bound": checked[name], "limit": limit})
        texts[name] = "governs, " * is_active + _peak(least.get(name), limit)
    return texts


def _peaks_at_other_limits(optimum: Result) -> dict[str, str]:
    """Where an earthquake level has a limit of its own on a displacement."""
    greatest: dict[str, Result] = {}
    for check in sorted(optimum.get("limit_checks", ()), key=lambda check: check["bound"]):
        name = limited_response(check["response"])
        if name in optimum["peaks"] and check["limit"] != optimum["limits"].get(name):
            greatest[f"{name} ({check['demand']})"] = check
    return {
        label: "governs, " * governs(check) + _peak(check["bound"], check["limit"])
        for label, check in sorted(greatest.items())
    }


def _designs(result: Result, n: int) -> Table:
    titles = advice_titles(result)
    optima = [result[name]["optima"][n] for name in titles]
    rows = []
    for name, variable in optima[0]["variables"].items():
        values = (
            with_unit(variable_value(each["design"][name], variable["unit"]), each["on_bounds"].get(name))
            for each in optima
        )
        rows.append([with_unit(name, variable_unit(variable["min"], variable["unit"])), *values])
    peaks = [_checked_peaks(optimum) | _peaks_at_other_limits(optimum) for optimum in optima]
    for name in dict.fromkeys(name for texts in peaks for name in texts):
        rows.append([labelled(f"peak of {name}", "cm"), *(texts.get(name, "-") for texts in peaks)])
    for part in ("initial", "repair", "total"):
        costs = (_money(result, each[f"{part}_cost"]) for each in optima)
        rows.append([with_unit(f"{part} cost", result["currency"]), *costs])
    title = f"The designs of {result['bridges'][n]['name']}, {tables.combined_as(optima[0])}"
    return Table(title, ["", *titles.values()], rows)


def _losses(result: Result) -> Table:
    rows = [
        [
            title if n == 0 else "",
            share["name"],
            f"{listed['weight']:g}",
            f"{listed['repair_weight']:g}",
            _money(result, share["cost"] + result[name]["penalty"]),
            _money(result, share["own_best"]),
            percent(share["loss"] / share["own_best"] if share["own_best"] else None, 2),
        ]
        for name, title in advice_titles(result).items()
        for n, (share, listed) in enumerate(zip(result[name]["bridges"], result["bridges"], strict=True))
    ]
    columns = ["limits", "bridge", "weight", "repair weight", "cost and penalty", "its own best", "loss"]
    return Table("Each bridge's loss against its own best limits", columns, rows, left=(0, 1))
