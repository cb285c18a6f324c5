from study.report.blocks import Block, Heading, Paragraph
from study.report.summaries import bridge


def summary(result: bridge.Result) -> list[Block]:
    blocks: list[Block] = [Heading(f"{result['name']}: time history"), bridge.peak_table(result)]
    if len(result["records"]) > 1:
        blocks.append(bridge.record_table(result))
    blocks += bridge.cost_blocks(result)
    if result["broken_limits"]:
        blocks.append(Paragraph(f"Over the limit: {bridge.broken_limits(result)}.", "bad"))
    elif result["limits"]:
        blocks.append(Paragraph("Every limit is met.", "good"))
    return [*blocks, bridge.ASSUMPTIONS]
