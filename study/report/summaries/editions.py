from typing import Any

from study.report.blocks import Block, Table


def editions(result: dict[str, Any]) -> list[Block]:
    rows = [[own["rule"], own["edition"]] for own in result.get("editions", ())]
    title = "Rules of the highway specification, by edition"
    return [Table(title, ["rule", "from"], rows, left=(0, 1))] if rows else []
