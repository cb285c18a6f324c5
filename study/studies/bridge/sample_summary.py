from collections.abc import Callable
from functools import partial

from study.report.blocks import (
    Block,
    Heading,
    Paragraph,
    Result,
    Table,
    money,
    percent,
    warning_blocks,
    with_unit,
)
from study.studies.bridge import force_tables, member_tables, sureness_tables, tables
from study.studies.bridge.assurance import doubts
from study.studies.bridge.risk_tables import cost_words, risk

_DRIVERS_SHOWN = 3


def summary(result: Result) -> list[Block]:
    spread, drivers = [], []
    for name, response in result["responses"].items():
        show: Callable[[float | None], str] = partial(force_tables.amount, name)
        label = with_unit(name, force_tables.unit_shown(name))
        if name in ("total_cost", "life_cycle_cost"):
            show, label = money, with_unit(cost_words(name.removesuffix("_cost")), result["currency"])
        extremes = [show(response[key]) for key in ("min", "median", "max")]
        spread.append([label, *extremes, show(result["limits"].get(name))])
        if response["drivers"]:
            ranked = sorted(response["drivers"].items(), key=lambda item: -item[1])[:_DRIVERS_SHOWN]
            listed = ", ".join(
                f"{variable} {percent(share, 0)}" for variable, share in ranked if share >= 0.005
            )
            drivers.append([name, listed, percent(max(0, 1 - sum(response["drivers"].values())), 0)])

    blocks: list[Block] = [
        Heading(f"{result['name']}: {result['designs']:,} designs over the ranges"),
        Table(
            f"Responses, {tables.combined_as(result)}", ["response", "min", "median", "max", "limit"], spread
        ),
    ]
    if drivers:
        columns = ["response", "strongest variables", "interactions"]
        blocks.append(Table("Shares of each response's variance", columns, drivers, left=(0, 1)))
    else:
        blocks.append(
            Paragraph("Too few designs to say what drives each response; take 12 a variable or more.")
        )
    if result["failed_designs"]:
        blocks.append(
            Paragraph(f"Left out, as an analysis failed: {result['failed_designs']:,} designs.", "bad")
        )
    if result.get("left_out"):
        blocks.append(Paragraph(f"Designs passed over: {tables.left_out(result['left_out'])}."))
    if result["limits"] or "left_out" in result:
        which = "the limits" + ", with built members' own limits and checks" * ("left_out" in result)
        names = result.get("variants", []) + result.get("demands", [])
        which += f", also under {', '.join(names)}" * bool(names)
        blocks.append(Paragraph(f"Designs within {which}: {result['feasible_designs']:,}."))
    if cheapest := result["cheapest"]:
        cost = money(cheapest[f"{result['minimize']}_cost"])
        blocks.append(Paragraph(f"The least {cost_words(result['minimize'])} among them is {cost}."))
        blocks += [
            *member_tables.members(result),
            *warning_blocks(result),
            *force_tables.devices(cheapest),
            *sureness_tables.conditions(cheapest),
            *force_tables.rule_notes(cheapest),
            *risk(cheapest),
            *sureness_tables.verification(cheapest),
        ]
        blocks += [Paragraph(text, "bad") for text in doubts(cheapest)]
    return blocks + member_tables.assumptions(result) + force_tables.assumptions(cheapest or {})
