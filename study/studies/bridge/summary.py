from study.report.blocks import Block, Heading, Paragraph, percent
from study.studies.bridge import member_tables, optimum_tables, tables


def summary(result: tables.Result) -> list[Block]:
    real = member_tables.is_real(result)
    blocks = optimum_tables.summary(result) if real else _plain(result)
    if "cases" in result:
        blocks += optimum_tables.side_by_side("Cases", {"as written": result, **result["cases"]}, result)
    blocks += member_tables.assumptions(result) if real else [tables.ASSUMPTIONS]
    return [*blocks, Paragraph(f"Optimum {result['key']}, from {result['designs']:,} designs.", "note")]


def _plain(result: tables.Result) -> list[Block]:
    title = f"design of least {result['minimize']} cost" if result["feasible"] else "nearest design"
    if result["method"] == "paper":
        title = "design by the paper's method"
    return [
        Heading(f"{result['name']}: {title}"),
        tables.design_table(result),
        tables.peak_table(result),
        *tables.cost_blocks(result),
        *verdict(result),
    ]


def verdict(result: tables.Result) -> list[Block]:
    blocks: list[Block] = []
    if result["feasible"]:
        blocks.append(tables.limits_met(result))
        blocks.append(Paragraph(f"Governing limits: {', '.join(result['governing_limits']) or 'none'}."))
    elif result["method"] == "paper":
        blocks.append(Paragraph(f"When analysed, this design breaks {tables.broken_limits(result)}.", "bad"))
        blocks.append(Paragraph("The default method checks each step against real analyses."))
    else:
        text = (
            f"No design was found that meets the limits. The nearest breaks {tables.broken_limits(result)}."
        )
        blocks.append(Paragraph(text, "bad"))
    bounds = ", ".join(f"{name} ({bound})" for name, bound in result["on_bounds"].items())
    blocks.append(Paragraph(f"Variables on a bound: {bounds or 'none'}."))
    surrogate = result.get("surrogate")
    if result["method"] == "paper" and surrogate and surrogate["rms_error"] is not None:
        errors = f"{percent(surrogate['rms_error'])} (rms), and {percent(surrogate['worst_error'])} at worst"
        blocks.append(
            Paragraph(
                f"On {surrogate['test_designs']} designs it was not fitted to, "
                f"the surrogate errs by {errors}."
            )
        )
    return blocks
