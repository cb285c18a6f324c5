from study.report.blocks import Block, Heading, Paragraph
from study.report.summaries import bridge, real_members


def summary(result: bridge.Result) -> list[Block]:
    if real_members.is_real(result):
        return _real(result)
    blocks: list[Block] = [Heading(f"{result['name']}: time history"), bridge.peak_table(result)]
    if len(result["records"]) > 1:
        blocks.append(bridge.record_table(result))
    blocks += bridge.cost_blocks(result)
    if result["broken_limits"]:
        blocks.append(Paragraph(f"Over the limit: {bridge.broken_limits(result)}.", "bad"))
    elif result["limits"]:
        blocks.append(bridge.limits_met(result))
    return [*blocks, bridge.ASSUMPTIONS]


def _real(result: bridge.Result) -> list[Block]:
    blocks = [Heading(f"{result['name']}: time history"), *real_members.analysis_blocks(result)]
    if len(result["records"]) > 1:
        blocks.append(bridge.record_table(result))
    if shortfalls := real_members.shortfalls(result):
        blocks.append(Paragraph(f"Over the limit: {shortfalls}.", "bad"))
    elif result["limits"]:
        blocks.append(bridge.limits_met(result))
    return blocks + real_members.assumptions(result)
