"""What a reader finds in a file, before the user's options are applied."""

from dataclasses import dataclass

from study.base.arrays import Floats
from study.base.errors import InputError


@dataclass(frozen=True, eq=False)
class Channel:
    """One component of acceleration, in the file's own unit."""

    values: Floats
    names: tuple[str, ...] = ()  # what it may be called, the usual name first
    units: tuple[str, ...] = ()  # those that the file names; more than one leaves it open


@dataclass(frozen=True, eq=False)
class Contents:
    format: str
    channels: tuple[Channel, ...]
    dt: float | None  # s


def check_count(name: str, stated: int, found: int) -> None:
    if found != stated:
        cause = "the file is cut short" if found < stated else "one of them is wrong"
        raise InputError(f"{name}: the header says {stated} points, but the file holds {found}: {cause}")


def not_acceleration(name: str, kind: str) -> InputError:
    return InputError(f"{name} holds {kind}, not acceleration; use the record's acceleration file")
