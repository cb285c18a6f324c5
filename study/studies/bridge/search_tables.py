"""How far a search can be trusted, and the other good designs that it found."""

from study.report.blocks import Block, Paragraph, Result, Table, money, percent, with_unit
from study.report.members import variable_unit, variable_value
from study.search.multistart import starts_agree
from study.studies.bridge.risk_tables import cost_words

_MORE_EFFORT = "Search longer with --effort, which reuses what is stored."


def has_disagreeing_starts(result: Result) -> bool:
    """A result without `evidence` is from the paper's method, or from an earlier release."""
    evidence = result.get("evidence", {"starts": 0})
    agree = not evidence["starts"] or starts_agree(evidence["starts"], evidence["agreeing_starts"])
    return bool(result.get("feasible")) and not agree


def evidence_text(result: Result) -> str | None:
    if not (evidence := result.get("evidence")) or not result["feasible"]:
        return None
    if not evidence["starts"]:
        return "This design is from a brief search, which made no independent starts of its own."
    return (
        f"{evidence['agreeing_starts']} of {evidence['starts']} independent starts of the search ended "
        f"within {percent(evidence['tolerance'])} of this cost."
    )


def search_warnings(result: Result) -> list[str]:
    if not has_disagreeing_starts(result):
        return []
    return [f"The independent starts of the search disagree, so a cheaper design may exist. {_MORE_EFFORT}"]


def other_designs(result: Result) -> list[Block]:
    """The optimum beside its alternatives, and beside the best design with identical supports."""
    if "alternatives" not in result or not result["feasible"]:
        return []
    optimum = result | {"number": 1, "minimised_cost": result[f"{result['minimize']}_cost"]}
    designs = {"optimum": optimum}
    designs |= {f"alternative {n}": design for n, design in enumerate(result["alternatives"], 1)}
    designs |= {"identical supports": result["alike"]} if result.get("alike") else {}
    blocks: list[Block] = []
    if len(designs) > 1:
        blocks.append(Table("Other designs", ["", *designs], _rows(result, list(designs.values()))))
        number = list(designs.values())[1]["number"]
        handle = f"{result.get('campaign', result['key'][:12])}:{number}"
        text = f"To use one in another command, give its number: `--design {handle}` takes the second column."
        blocks.append(Paragraph(text, "note"))
    if not result["alternatives"]:
        blocks.append(Paragraph("The search found no clearly different design within 2% of this cost."))
    return blocks + _insensitive(result)


def _rows(result: Result, designs: list[Result]) -> list[list[str]]:
    rows = [["design number", *(str(design["number"]) for design in designs)]]
    for name, variable in result["variables"].items():
        unit = variable["unit"]
        label = with_unit(name, variable_unit(variable["min"], unit))
        rows.append([label, *(variable_value(design["design"][name], unit) for design in designs)])
    least = designs[0]["minimised_cost"]
    for part in dict.fromkeys(("initial", result["minimize"])):
        key = "initial_cost" if part == "initial" else "minimised_cost"
        label = with_unit(cost_words(part), result["currency"])
        rows.append([label, *(money(design[key], least) for design in designs)])
    premiums = [design["minimised_cost"] / least - 1 if least else None for design in designs]
    rows.append(["over the optimum", *(percent(premium, 2) for premium in premiums)])
    return [*rows, ["greatest utilisation", *(percent(design["utilisation"]) for design in designs)]]


def _insensitive(result: Result) -> list[Block]:
    rows = [
        [
            with_unit(name, variable_unit(span["min"], unit)),
            *(variable_value(value, unit) for value in (span["min"], result["design"][name], span["max"])),
        ]
        for name, span in result["insensitive_variables"].items()
        for unit in [result["variables"][name]["unit"]]
    ]
    if not rows:
        return []
    text = (
        "Each of these covers half of its range or more among the designs within 1% of the optimum. "
        "Other variables change with it, so analyse any design that you make from this table."
    )
    columns = ["variable", "least value", "optimum", "greatest value"]
    return [Table("Variables that hardly matter", columns, rows), Paragraph(text, "note")]
