"""What a user may say about a record file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """`unit`, `dt` and `component` supply what the file leaves out; they may not contradict it."""

    unit: str | None = None
    dt: float | None = None  # s
    component: str | None = None  # a column's name, or its number among the acceleration columns
    scale: float = 1.0
    start: float | None = None  # s after the first sample
    end: float | None = None
    # A manifest's word for it, such as "H1". It chooses among several, and contradicts no lone component.
    listed_component: str | None = None


def how_to_give(key: str, example: str) -> str:
    """The remedy for a missing option, for both kinds of user."""
    in_file = example if key == "dt" else f'"{example}"'
    return f"give --{key} {example} on the command line, or {key} = {in_file} beside `file` in a study file"
