"""A design's life-cycle cost, losses and rates, in tables and sentences."""

import math

from study.base.figures import significant
from study.report.blocks import Block, Paragraph, Result, Table, money, percent, with_unit

_COST_WORDS = {"life_cycle": "life-cycle"}
RISK_IN_CELLS = Paragraph(
    "Losses are the nominal bridge's, as new before each earthquake, with the hazard and the model taken "
    "as exact. "
    "`study risk FILE --design KEY`, with that cell's site and values under --set, gives one design's "
    "errors, fragility and assumptions.",
    "note",
)


def cost_words(minimize: str) -> str:
    return f"{_COST_WORDS.get(minimize, minimize)} cost"


def rate(value: float | None) -> str:
    """Two figures are all that a suite earns."""
    return "-" if value is None else f"{value:.1e}" if 0 < value < 0.01 else significant(value, 2)


def level_unit(result: Result) -> str:
    return "cm/s" if result["risk"]["measure"] == "PGV" else "m/s²"


def _beside_error(value: float, error: float | None) -> str:
    """To the second figure of its error."""
    if not (value and error):
        return significant(value, 4)
    return significant(
        value, max(2, min(6, 2 + math.floor(math.log10(value)) - math.floor(math.log10(error))))
    )


def risk(result: Result) -> list[Block]:
    if not (own := result.get("risk")):
        return []
    sampling, integration, loss = own["sampling_errors"], own["integration_errors"], result["annual_loss"]
    factor, whole = own["present_value"], result["life_cycle_cost"]
    rows = [
        ["initial cost", money(result["initial_cost"], whole), "", ""],
        [
            "annual loss",
            _beside_error(loss, sampling["annual_loss"]),
            significant(sampling["annual_loss"], 2),
            significant(integration["annual_loss"], 1),
        ],
        [
            "life-cycle cost",
            money(whole, whole),
            significant(sampling["life_cycle_cost"], 2),
            significant(factor * integration["annual_loss"], 1),
        ],
    ]
    title = with_unit(f"Cost over {own['years']:g} years", result["currency"])
    parts = [
        [name, significant(part, 3), percent(part / loss if loss else None, 0)]
        for name, part in own["loss_by_member"].items()
    ]
    return [
        Table(title, ["", "value", "standard error", "integration error"], rows),
        Table(with_unit("Annual loss", result["currency"]), ["from", "loss", "share"], parts),
        _rates(result),
        *_weight(own),
        Paragraph(_method(result), "note"),
    ]


def _rates(result: Result) -> Table:
    own, rates = result["risk"], {"collapse": result["collapse_rate"], **result["annual_rates"]}
    errors = own["sampling_errors"] | {"collapse": own["sampling_errors"]["collapse_rate"]}
    rows = [
        [
            name,
            rate(value),
            rate(errors[name]),
            significant(1 / value if value else None, 2),
            f"{significant(100 * own['chances'][name], 2)}%",
        ]
        for name, value in rates.items()
    ]
    columns = ["", "a year", "standard error", "return period (years)", f"chance in {own['years']:g} years"]
    return Table("Collapse" + ", and passing each limit" * bool(result["annual_rates"]), columns, rows)


def _weight(own: Result) -> list[Block]:
    if not (weight := own["equivalent_repair_weight"]):
        return []
    text = (
        f"With a repair weight of {significant(weight, 2)} on the records as given, this design's total "
        "cost would "
        "equal its life-cycle cost."
    )
    return [Paragraph(text)]


def _method(result: Result) -> str:
    own = result["risk"]
    discount = (
        f"discounted at {100 * own['discount_rate']:g}% a year" if own["discount_rate"] else "not discounted"
    )
    closure = (
        f" Closure costs {money(own['closure']['cost_per_day'])} a day, by the worst member's damage."
        if own["closure"]
        else " Closure costs nothing."
    )
    return (
        f"The hazard curve was read as {own['reading']}. "
        + (f"Credit: {own['credit'].rstrip('.')}. " if own["credit"] else "")
        + f"Its levels are multiplied by {own['amplification']:g}, and each record is scaled to them as the "
        f"motion at the foundations. Losses are {discount}, so the life is worth "
        f"{significant(own['present_value'], 3)} "
        f"years of them. If a bearing or a pier reaches its ultimate displacement, the loss is "
        f"{own['collapse_loss']:g} times the initial cost.{closure} The bridge is nominal, and as new "
        "before each "
        "earthquake. A standard error is the records' alone, taken as independent: the hazard and the "
        "model are "
        "taken as exact. An integration error is how far the figure moves with half of the levels."
    )
