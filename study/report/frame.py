"""What a report puts around a result's tables and charts: its opening, and what its ending takes from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from study.report.blocks import Block, Heading, Paragraph, Result, Table, with_unit


@dataclass(frozen=True)
class Frame:
    """Every text is whole sentences. A kind that has no cost, say, tells the reader so."""

    verdict: str
    passed: bool | None  # None where nothing is passed or failed
    cost: Sequence[str]
    governs: Sequence[str]
    sureness: Sequence[str]
    currency: str | None = None
    cautions: Sequence[str] = ()
    drawing: Sequence[Block] = ()
    records: Sequence[Block] = ()
    assumptions: Sequence[Block] = ()  # the summary's own, which move to the end
    keys: Mapping[str, str | None] = field(default_factory=dict)
    title: str | None = None  # else the summary's first heading
    # The options that its verb takes as flags.
    flags: Sequence[str] = ("method", "designs", "seed", "effort", "thorough", "waves")

    @property
    def tone(self) -> Literal["plain", "good", "bad"]:
        """A pass with a caution beside it is not shown as a clean one."""
        return "bad" if self.passed is False else "good" if self.passed and not self.cautions else "plain"


def stored_frame(result: Result, summary: Sequence[Block]) -> Frame:
    """For a result of any kind, without its inputs: its stored warnings, and no verdict of the report's."""
    stored = [*result.get("cautions", ()), *result.get("warnings", ())]
    cautions = [text for text in stored if isinstance(text, str)]
    title = None if isinstance(summary[0], Heading) else result["name"]
    keys = {"Optimum": result.get("key"), "Model": result.get("model")}
    return Frame("", None, [], [], [], cautions=cautions, keys=keys, title=title)


def facts(rows: Mapping[str, str | None]) -> Table:
    """A table with no header, of those that have a value."""
    return Table("", ["", ""], [[label, text] for label, text in rows.items() if text], left=(0, 1))


def opening(frame: Frame) -> list[Block]:
    answers = {
        with_unit("Cost", frame.currency): frame.cost,
        "What governs": frame.governs,
        "How sure it is": frame.sureness,
    }
    table = facts({label: " ".join(texts) for label, texts in answers.items()})
    return [
        Paragraph(frame.verdict, frame.tone),
        *([table] if table.rows else []),
        *(Paragraph(text, "bad") for text in dict.fromkeys(frame.cautions)),
    ]


def framed(frame: Frame, summary: Sequence[Block], charts: Sequence[Block]) -> list[Block]:
    """All but the ending. What the opening or the ending says is not said again between them."""
    title, *body = [Heading(frame.title), *summary] if frame.title else summary
    first = opening(frame)
    body = [block for block in (*body, *charts) if block not in first and block not in frame.assumptions]
    if not isinstance(body[0], Heading):
        body.insert(0, Heading("Results"))
    if isinstance(body[-1], Heading):
        body.pop()
    emptied = [n for n in range(len(body) - 1) if all(isinstance(b, Heading) for b in body[n : n + 2])]
    return [title, *first, *frame.drawing, *(block for n, block in enumerate(body) if n not in emptied)]


def listed(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + " …" * (len(names) > most)


def alarms(blocks: Sequence[Block]) -> list[str]:
    """The texts of those that are warnings."""
    return [block.text for block in blocks if isinstance(block, Paragraph) and block.tone == "bad"]
