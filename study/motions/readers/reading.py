"""From a file's bytes and the user's options to a record: choose, convert, check, trim and scale."""

import logging
import math
import re
from dataclasses import dataclass, replace

import numpy as np

from study.base import ceilings
from study.base.errors import InputError
from study.base.lines import read_lines
from study.base.units import ACCELERATION, GRAVITY, plain_text, unit_factor
from study.motions.readers.arrays import ARRAY, read_array
from study.motions.readers.columns import WRAPPED, read_columns
from study.motions.readers.contents import Channel, Contents
from study.motions.readers.directions import (
    doubts_from_file_name,
    folded,
    in_label,
    is_named_vertical,
    is_vertical,
)
from study.motions.readers.fixed_width import read_cosmos, read_csmip, read_smc
from study.motions.readers.networks import read_esm, read_jma, read_knet, read_peer
from study.motions.readers.options import ReadOptions, how_to_give
from study.motions.readers.unread_formats import refuse_unread_format
from study.motions.record import Record

_STEP_RANGE = (1e-5, 0.5)  # s
# m/s². A design motion in g or m/s² that is read as gal falls below the first, and most in m/s² or gal that
# are read as g rise above the second. The third is above the strongest shaking yet recorded, about 4 g.
_WEAK, _STRONG, _UNHEARD_OF = 0.2, 20.0, 45.0
_READERS = (read_peer, read_knet, read_jma, read_esm, read_cosmos, read_smc, read_csmip)

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Reading:
    """A record, and how its file was understood."""

    record: Record
    format: str
    unit: str  # of the file's values
    component: str | None


def parse_record(data: bytes, name: str, options: ReadOptions) -> Record:
    """The record in a file's bytes. `name` becomes the record's, and begins every message."""
    return read_record(data, name, options).record


def read_record(data: bytes, name: str, options: ReadOptions) -> Reading:
    return _reading(_contents(data, name, options), name, options)


def parse_horizontal(data: bytes, name: str, options: ReadOptions) -> Record | None:
    """For a file that came with others. None if it is vertical, unless a vertical was asked for by name."""
    if is_vertical([options.component or ""]):
        return parse_record(data, name, options)
    if is_vertical([options.listed_component or ""]):
        return None
    contents = _contents(data, name, options)
    channels = contents.channels
    if all(is_vertical(channel.names) for channel in channels):
        return None
    if len(channels) == 1 and not _has_direction(channels[0]) and is_named_vertical(name):
        return None
    if len(channels) > 1 and is_vertical(_channel(contents, name, _component(contents, options)).names):
        return None
    return _reading(contents, name, options).record


def _component(contents: Contents, options: ReadOptions) -> str | None:
    if options.component is None and len(contents.channels) > 1:
        return options.listed_component
    return options.component


def _reading(contents: Contents, name: str, options: ReadOptions) -> Reading:
    # Absurd numbers may overflow on the way; they are refused below.
    with np.errstate(all="ignore"):
        channel = _channel(contents, name, _component(contents, options))
        unit = _unit(channel, name, options.unit)
        acceleration = channel.values * unit_factor(unit, ACCELERATION)
        dt = contents.dt if channel.dt is None else channel.dt
        whole = Record(name, _step(dt, name, options.dt), acceleration)
        _check_size(whole)
        record = _scaled(_trimmed(whole, options.start, options.end), options.scale)
    from_network = contents.format not in ("columns", "wrapped values", ARRAY)
    _warn_of_peak(record, unit, unit_is_sure=bool(from_network and channel.units))
    _warn_of_end(whole)
    if contents.multiplier and options.scale == 1:
        _log.warning(
            "%s: the header says '%s', which is not applied; give `scale` if the values need it",
            name,
            contents.multiplier,
        )
    _warn_of_channel(channel, name, is_alone=len(contents.channels) == 1)
    # A lone column's label, such as "acceleration", names no component.
    is_named = channel.names and (from_network or len(contents.channels) > 1)
    return Reading(record, contents.format, unit, channel.names[0] if is_named else None)


@np.errstate(all="ignore")
def _contents(data: bytes, name: str, options: ReadOptions) -> Contents:
    if array := read_array(data):
        return array
    refuse_unread_format(data, name)
    if re.match(rb"\d [A-Z]{7}", data):  # some SMC files pad their text with NUL
        data = data[:1000].replace(b"\x00", b" ") + data[1000:]
    try:
        lines = read_lines(data, name)
        known = (reader(lines, name) for reader in _READERS)
        return next(filter(None, known), None) or read_columns(lines, name, options)
    except InputError:
        refuse_unread_format(data, name, has_failed=True)
        raise


def _channel(contents: Contents, name: str, component: str | None) -> Channel:
    channels = contents.channels
    shown = [channel.names[0] if channel.names else str(number) for number, channel in enumerate(channels, 1)]
    is_by_number = len(set(map(folded, shown))) < len(shown)
    entries = [f"{number} ({each})" for number, each in enumerate(shown, 1)] if is_by_number else shown
    listed = ", ".join(entries[:12]) + (", ..." if len(shown) > 12 else "")
    if component is None:
        if len(channels) == 1:
            return channels[0]
        best = min(
            range(len(shown)), key=lambda at: (is_vertical(channels[at].names), bool(channels[at].place))
        )
        if is_vertical(channels[best].names):
            raise InputError(f"{name} holds only vertical components: {listed}; use a horizontal one's file")
        is_plain = re.fullmatch(r"\w[\w-]*", shown[best]) and not is_by_number
        remedy = how_to_give("component", shown[best] if is_plain else str(best + 1))
        is_bare = not any(map(_has_direction, channels))
        may_wrap = contents.dt is None and contents.format == "columns"
        hint = f" (or '{WRAPPED}', if the lines are one series read across)" if may_wrap else ""
        caution = ". The file does not say whether one is vertical" if is_bare else ""
        raise InputError(f"{name} holds {len(channels)} components: {listed}{hint}; {remedy}{caution}")
    wanted = folded(component)
    named = [channel for channel in channels if wanted in map(folded, channel.names)]
    if len(named) == 1:
        return named[0]
    if re.fullmatch(r"[0-9]{1,6}", wanted) and 1 <= int(wanted) <= len(channels):
        return channels[int(wanted) - 1]
    if len(channels) > 1:
        problem = "several components that match" if named else "no component"
        raise InputError(f"{name} has {problem} '{component}'; choose one of {listed}")
    if wanted == WRAPPED:
        return channels[0]
    held = f"only the component '{shown[0]}'" if channels[0].names else "one unnamed component"
    raise InputError(f"{name} holds {held}, not '{component}'; leave the component out, or use another file")


def _unit(channel: Channel, name: str, given: str | None) -> str:
    stated = channel.units
    if given is None:
        if len(stated) == 1:
            return stated[0]
        problem = f"several units ({', '.join(stated)})" if stated else "no unit (such as gal, m/s2 or g)"
        raise InputError(f"{name} names {problem} for its values; {how_to_give('unit', 'gal')}")
    try:
        factor = unit_factor(given, ACCELERATION)
    except InputError as error:
        raise InputError(f"{name}: {error}, gal or g") from None
    if stated and factor not in [unit_factor(unit, ACCELERATION) for unit in stated]:
        raise InputError(
            f"{name} says that its unit is {' or '.join(stated)}, not {given}; "
            "leave the unit out, or correct the file"
        )
    return plain_text(given)


def _step(stated: float | None, name: str, given: float | None) -> float:
    dt = given if stated is None else stated
    if dt is None:
        raise InputError(f"{name} has no times and states no time step; {how_to_give('dt', '0.01')}")
    if not _STEP_RANGE[0] <= dt <= _STEP_RANGE[1]:
        hint = (
            "; if its times are in milliseconds, head their column 'time (ms)'" if stated and dt >= 1 else ""
        )
        raise InputError(
            f"{name}: a time step of {dt:g} s is outside {_STEP_RANGE[0]:g} to {_STEP_RANGE[1]:g} s{hint}"
        )
    if given is not None and not math.isclose(given, dt, rel_tol=1e-3):
        raise InputError(
            f"{name} says that its time step is {dt:g} s, not {given:g} s; leave dt out, or correct the file"
        )
    return float(dt)


def _check_size(record: Record) -> None:
    if record.points > ceilings.RECORD_POINTS:
        raise InputError(
            f"{record.name} has {record.points:,} points, more than the limit of {ceilings.RECORD_POINTS:,}"
        )
    if record.points < 2:
        raise InputError(f"{record.name} holds a single value; a record needs at least two")


def _trimmed(record: Record, start: float | None, end: float | None) -> Record:
    first, last = start or 0.0, record.duration if end is None else end
    # An end one step late is how people count: 4096 points of 0.01 s "last 40.96 s".
    if not 0 <= first < last <= record.duration + 1.001 * record.dt:
        raise InputError(
            f"{record.name} lasts {record.duration:g} s, so it cannot be trimmed to {first:g} to {last:g} s"
        )
    kept = record.acceleration[math.ceil(first / record.dt - 1e-6) : math.floor(last / record.dt + 1e-6) + 1]
    if len(kept) < 2:
        raise InputError(f"{record.name} has fewer than two points from {first:g} to {last:g} s")
    if np.abs(kept).max() < record.pga:
        _log.warning("%s: trimming to %g to %g s leaves out the record's peak", record.name, first, last)
    return replace(record, acceleration=kept)


def _scaled(record: Record, scale: float) -> Record:
    if not math.isfinite(scale) or scale == 0:
        raise InputError(f"{record.name}: the scale must be a number other than zero, not {scale:g}")
    scaled = replace(record, acceleration=record.acceleration * scale + 0.0)
    if not scaled.pga < 1e9:
        raise InputError(f"{record.name}: a peak of {scaled.pga:.3g} m/s2 is not a ground acceleration")
    if scaled.pga == 0:
        raise InputError(f"{record.name} is zero throughout")
    return scaled


def _has_direction(channel: Channel) -> bool:
    return is_vertical(channel.names) or any(in_label(each) or each.isdigit() for each in channel.names)


def _warn_of_channel(channel: Channel, name: str, is_alone: bool) -> None:
    doubts = [channel.place, *channel.doubts]
    if is_vertical(channel.names):
        doubts.append("this component is vertical, but the analyses shake a structure horizontally")
    elif is_alone and not _has_direction(channel):
        doubts += doubts_from_file_name(name)
    for doubt in filter(None, doubts):
        _log.warning("%s: %s", name, doubt)


def _warn_of_peak(record: Record, unit: str, unit_is_sure: bool) -> None:
    weak, strong = (0.0, _UNHEARD_OF) if unit_is_sure else (_WEAK, _STRONG)
    if not weak <= record.pga <= strong:
        _log.warning(
            "%s: a PGA of %.6g gal (%.3g g) is unusually %s; check the unit (read as %s) and the scale",
            record.name,
            100 * record.pga,
            record.pga / GRAVITY,
            "weak" if record.pga < weak else "strong",
            unit,
        )


def _warn_of_end(record: Record) -> None:
    """The only sign of a cut in a file that does not state its length."""
    last_second = record.acceleration[-max(2, round(1 / record.dt)) :]
    if np.abs(last_second).max() > 0.5 * record.pga:
        _log.warning("%s ends during strong shaking; check that the file is not cut short", record.name)
