from study.campaigns.recipes.calibrate import advice_beyond_ultimate
from study.report.axes import Result
from study.report.blocks import Block, Heading, Paragraph, Table, centimetres, money, percent, with_unit
from study.report.summaries import bridge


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


def summary(result: Result) -> list[Block]:
    blocks: list[Block] = [Heading(f"{result['name']}: what the limits cost"), _curves(result)]
    blocks += [Paragraph(_where_it_stops(kind, curve)) for kind, curve in result["curves"].items()]
    blocks += [Heading("Advised limits"), _advice(result)]
    if len(result["bridges"]) > 1 and advice_titles(result):
        blocks.append(_losses(result))
    if not result["feasible"]:
        blocks.append(
            Paragraph("No design was found that meets the ceilings, for at least one bridge.", "bad")
        )
    if advice_titles(result):
        verified = (
            "Each advised set has had an optimisation of its own, and its designs meet it when analysed."
        )
        blocks += [Paragraph(verified, "good"), Paragraph(_how(result), "note")]
    return [*blocks, *bridge.collapse_warnings(advice_beyond_ultimate(result)), bridge.ASSUMPTIONS]


def _curves(result: Result) -> Table:
    rows = [
        [
            kind if n == 0 else "",
            centimetres(point["limit"], 1),
            "no design" if point["cost"] is None else money(point["cost"]),
            _saving(point),
            "governs" if point["governs"] and point["cost"] is not None else "",
        ]
        for kind, curve in result["curves"].items()
        for n, point in enumerate(curve["points"])
    ]
    title = f"{cost_label(result).capitalize()} against each limit, with the others at their ceilings"
    return Table(title, ["member", "limit (cm)", "cost", "saving per cm", ""], rows, left=(0, 4))


def _saving(point: Result) -> str:
    """To the precision of the cost: beside 226,387, a saving of 2.978 would read as thousands."""
    saving = point["saving_per_cm"]
    return money(round(saving) if saving and point["cost"] >= 1000 else saving)


def _where_it_stops(kind: str, curve: Result) -> str:
    if curve["stops_governing_at"] is None:
        return f"Even with no {kind} limit, no design was found that meets the other ceilings."
    end, cost = centimetres(curve["stops_governing_at"], 1), money(curve["cost_without"])
    return f"The {kind} limit stops governing at {end} cm, where the cost is {cost}."


def _advice(result: Result) -> Table:
    kinds, priced = list(result["ceilings"]), bool(result["trade_off"])
    columns = ["", *(f"{kind} (cm)" for kind in kinds), "cost", *(["penalty"] * priced), "over cheapest"]
    rows = [["ceilings", *(centimetres(result["ceilings"][kind], 1) for kind in kinds)]]
    if result["price_per_cm"]:
        rows.append(["price per cm over", *(money(result["price_per_cm"].get(kind)) for kind in kinds)])
    least = result["cheapest"] and result["cheapest"]["cost"]
    for name, title in advice_titles(result).items():
        advice = result[name]
        row = [title, *(centimetres(advice["limits"][kind], 1) for kind in kinds), money(advice["cost"])]
        over = percent((advice["cost"] + advice["penalty"]) / least - 1 if least else None, 2)
        rows.append([*row, *([money(advice["penalty"])] * priced), over])
    return Table("", columns, [row + [""] * (len(columns) - len(row)) for row in rows])


def _losses(result: Result) -> Table:
    rows = [
        [
            title if n == 0 else "",
            share["name"],
            f"{listed['weight']:g}",
            f"{listed['repair_weight']:g}",
            money(share["cost"] + result[name]["penalty"]),
            money(share["own_best"]),
            percent(share["loss"] / share["own_best"] if share["own_best"] else None, 2),
        ]
        for name, title in advice_titles(result).items()
        for n, (share, listed) in enumerate(zip(result[name]["bridges"], result["bridges"], strict=True))
    ]
    columns = ["limits", "bridge", "weight", "repair weight", "cost and penalty", "its own best", "loss"]
    return Table("Each bridge's loss against its own best limits", columns, rows, left=(0, 1))


def _how(result: Result) -> str:
    text = (
        "A limit is lowered to what the designs need wherever that costs nothing. Tightest is the least mean "
        "of limit over ceiling among the sets that were tried."
    )
    return text + " The trade-off pays the price of each centimetre over a ceiling." * bool(
        result["trade_off"]
    )
