"""What a reader finds in a file, before the user's options are applied."""

from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError

BOREHOLE = "this component is from down a borehole, where the shaking is weaker than at the surface"


class NotAcceleration(InputError):
    """The file holds a velocity, a displacement or a spectrum, as many in a download do."""


@dataclass(frozen=True, eq=False)
class Channel:
    """One component of acceleration, in the file's own unit."""

    values: Floats
    names: tuple[str, ...] = ()  # what it may be called, the usual name first
    units: tuple[str, ...] = ()  # those that the file names; more than one leaves it open
    place: str = ""  # a warning, where the sensor is not on the ground's surface
    doubts: tuple[str, ...] = ()  # other warnings for whoever chooses it
    dt: float | None = None  # s, where each channel has its own


@dataclass(frozen=True, eq=False)
class Contents:
    format: str
    channels: tuple[Channel, ...]
    dt: float | None  # s
    multiplier: str = ""  # the words of a heading or a title that give one; it is not applied


def check_count(name: str, stated: int, found: int) -> None:
    if found != stated:
        cause = "the file is cut short" if found < stated else "one of them is wrong"
        raise InputError(f"{name}: the header says {stated} points, but the file holds {found}: {cause}")


def peak_doubts(stated: float | None, values: Floats) -> tuple[str, ...]:
    peak = float(np.abs(values).max(initial=0))
    if stated and abs(abs(stated) - peak) > 0.02 * peak + 0.001:
        return (f"the header gives a peak of {abs(stated):g}, but the values reach {peak:.6g}",)
    return ()


def not_acceleration(name: str, kind: str) -> InputError:
    return NotAcceleration(f"{name} holds {kind}, not acceleration; use the record's acceleration file")
