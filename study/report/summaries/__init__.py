"""Each kind of result as tables and sentences: the module of its name has `summary(result)`."""

import importlib
from typing import Any

from study.report.blocks import Block, Paragraph


def summarise(result: dict[str, Any]) -> list[Block]:
    counts = result["analyses"]
    work = f"{counts['computed']:,} analyses computed, {counts['reused']:,} reused"
    footer = f"Campaign {result['campaign']}: {work}."
    blocks = importlib.import_module(f"{__name__}.{result['kind']}").summary(result)
    return [*blocks, Paragraph(footer, "note")]
