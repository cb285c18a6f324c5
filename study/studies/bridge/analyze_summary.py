from study.report.blocks import Block, Heading, Paragraph
from study.studies.bridge import member_tables, tables


def summary(result: tables.Result) -> list[Block]:
    if member_tables.is_real(result):
        return _real(result)
    blocks: list[Block] = [Heading(f"{result['name']}: time history"), tables.peak_table(result)]
    if len(result["records"]) > 1:
        blocks.append(tables.record_table(result))
    blocks += tables.cost_blocks(result)
    if result["broken_limits"]:
        blocks.append(Paragraph(f"Over the limit: {tables.broken_limits(result)}.", "bad"))
    elif result["limits"]:
        blocks.append(tables.limits_met(result))
    return [*blocks, tables.ASSUMPTIONS]


def _real(result: tables.Result) -> list[Block]:
    blocks = [Heading(f"{result['name']}: time history"), *member_tables.analysis_blocks(result)]
    if len(result["records"]) > 1:
        blocks.append(tables.record_table(result))
    if shortfalls := member_tables.shortfalls(result):
        blocks.append(Paragraph(f"Over the limit: {shortfalls}.", "bad"))
    elif result["limits"]:
        blocks.append(tables.limits_met(result))
    return blocks + member_tables.assumptions(result)
