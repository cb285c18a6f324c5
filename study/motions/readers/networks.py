"""The formats of the strong-motion networks. Each reader returns None for a file that is not its own."""

import logging
import re
from collections.abc import Sequence

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.base.tabular import parse_table
from study.motions.readers import words
from study.motions.readers.contents import Channel, Contents, check_count, not_acceleration
from study.motions.readers.words import NUMBER, to_float

_LONGEST_HEADER = 200  # lines, with room for blank ones
_KIKNET_CHANNELS = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}

_log = logging.getLogger(__name__)


def read_peer(lines: Sequence[str], name: str) -> Contents | None:
    """PEER AT2: "NPTS= 4096, DT= .01 SEC" or, in older files, "4096 0.01 NPTS, DT"."""
    head = _head(lines)
    for end, line in enumerate(head, 1):
        found = re.match(rf"npts ?= ?(\d{{1,9}})[ ,]+dt ?= ?({NUMBER})", line) or re.match(
            rf"(\d{{1,9}})[ ,]+({NUMBER})[ ,]+npts[ ,]+dt", line
        )
        titles = [title for title in head[: end - 1] if title] if found else []
        if found and titles and re.search(r"time (series|history)|units of", titles[-1]):
            break
    else:
        return None
    # Older files add their peaks and filters after the unit.
    statement = re.split(r"[.,] ", titles[-1])[0]
    if kind := words.other_quantity(statement):
        raise not_acceleration(name, kind)
    values, count = parse_table(lines, name, end).values(), int(found[1])
    if count < len(values) < count + 8 and not values[count:].any():  # a last line filled up with zeros
        values = values[:count]
    check_count(name, count, len(values))
    direction = (
        re.search(r"[, ](\d{1,3}|[a-z]{1,3}\d?)(?: \(.*\))?$", titles[-2]) if len(titles) > 1 else None
    )
    names = (direction[1].upper(),) if direction else ()
    channel = Channel(values, names, words.acceleration_units([statement]))
    return Contents("PEER AT2", (channel,), to_float(found[2]))


def read_knet(lines: Sequence[str], name: str) -> Contents | None:
    """K-NET and KiK-net ASCII: counts, which are scaled and then lose their mean, as NIED's own peak does."""
    head = _head(lines)
    if _line_of(head, "origin time") is None or _line_of(head, "station code") is None:
        return None
    end = _field(head, "memo", "", name, "K-NET")[0]
    rate = to_float(_field(head, r"sampling freq ?\(hz\)", f"({NUMBER})", name, "K-NET")[1][1])
    duration = to_float(_field(head, r"duration time ?\(s\)", f"({NUMBER})", name, "K-NET")[1][1])
    scale = _field(head, "scale factor", rf"({NUMBER}) ?\((.+)\) ?/ ?({NUMBER})", name, "K-NET")[1]
    direction = _field(head, r"dir\.?", r"(\S+)", name, "K-NET")[1][1].replace("-", "").upper()
    if kind := words.other_quantity(scale[2]):
        raise not_acceleration(name, kind)
    if not all(0 < number < 1e12 for number in (rate, duration, to_float(scale[1]), to_float(scale[3]))):
        raise InputError(f"{name}: its sampling frequency, duration and scale factor must be positive")
    counts = parse_table(lines, name, end + 1).values()
    if not duration * rate - 0.5 <= len(counts) < (duration + 1) * rate:  # the duration is in whole seconds
        check_count(name, round(duration * rate), len(counts))
    values = (counts - counts.mean()) * (to_float(scale[1]) / to_float(scale[3]))
    _check_peak(head, r"max\.? acc\.? ?\(gal\)", values, name)

    borehole = _KIKNET_CHANNELS.get(direction)
    names = (borehole, borehole[:2]) if borehole else (direction,)
    if borehole and borehole.endswith("1"):
        _log.warning("%s is from the bottom of the borehole; the surface's channels end in 2", name)
    channel = Channel(values, names, words.acceleration_units([scale[2]]))
    return Contents("KiK-net" if borehole else "K-NET", (channel,), 1 / rate)


def read_jma(lines: Sequence[str], name: str) -> Contents | None:
    """The Japan Meteorological Agency's CSV: NS, EW and UD side by side."""
    head = _head(lines)
    if _line_of(head, "site code") is None or _line_of(head, "sampling rate|initial time") is None:
        return None
    rate = to_float(_field(head, "sampling rate", f"({NUMBER})", name, "JMA")[1][1])
    unit = _field(head, "unit", "(.+)", name, "JMA")[1][1]
    if kind := words.other_quantity(unit):
        raise not_acceleration(name, kind)
    if not rate:
        raise InputError(f"{name}: its sampling rate must be positive")
    table = parse_table(lines, name)
    matrix, labels = table.matrix(), table.labels()
    names = [found[1].upper() for label in labels if (found := re.search(r"\b(ns|ew|ud)\b", label, re.I))]
    if len(names) != matrix.shape[1]:
        raise InputError(f"{name} is a JMA file, but the line 'NS,EW,UD' does not name each of its columns")
    units = words.acceleration_units([unit])
    channels = tuple(Channel(column, (each,), units) for each, column in zip(names, matrix.T, strict=True))
    return Contents("JMA CSV", channels, 1 / rate)


def read_esm(lines: Sequence[str], name: str) -> Contents | None:
    """The ASCII format of the Engineering Strong Motion database and of ITACA (DYNA 1.2)."""
    head = _head(lines)
    if _line_of(head, "event_(name|id)") is None or _line_of(head, "station_code") is None:
        return None
    kind = _field(head, "data_type", "(.+)", name, "ESM")[1][1]
    if kind != "acceleration":
        raise not_acceleration(name, "a response spectrum" if "spectrum" in kind else kind)
    dt = to_float(_field(head, "sampling_interval_s", f"({NUMBER})", name, "ESM")[1][1])
    count = int(_field(head, "ndata", r"(\d{1,9})", name, "ESM")[1][1])
    unit = _field(head, "units", "(.*)", name, "ESM")[1][1]
    stream = _field(head, "stream", r"(\w*)", name, "ESM")[1][1].upper()
    if other := words.other_quantity(unit):
        raise not_acceleration(name, other)
    values = parse_table(lines, name).values()
    check_count(name, count, len(values))
    _check_peak(head, f"pga_{re.escape(unit)}", values, name)
    direction = {"E": "EW", "N": "NS", "Z": "UD"}.get(stream[-1:])
    names = tuple(each for each in (stream, direction) if each)
    return Contents("ESM", (Channel(values, names, words.acceleration_units([unit])),), dt)


def _head(lines: Sequence[str]) -> list[str]:
    """The first lines in lower case, without what a spreadsheet adds to them."""
    return [re.sub(r'[\s;"]+', " ", line[:300].lower()).strip(" ,") for line in lines[:_LONGEST_HEADER]]


def _line_of(head: list[str], key: str) -> int | None:
    return next((index for index, line in enumerate(head) if re.match(rf"(?:{key})(?![a-z_])", line)), None)


def _field(head: list[str], key: str, value: str, name: str, format_name: str) -> tuple[int, re.Match[str]]:
    """The line that holds a header's field, and the match of its value."""
    index = _line_of(head, key)
    found = None if index is None else re.match(rf"{key}[ =:,]*{value}", head[index])
    if index is None or found is None:
        shown = re.sub(r"[\\?]", "", key)
        raise InputError(f"{name} looks like a {format_name} file, but its header has no readable '{shown}'")
    return index, found


def _check_peak(head: list[str], key: str, values: Floats, name: str) -> None:
    found = next(filter(None, (re.match(rf"{key}[ =:,-]*({NUMBER})", line) for line in head)), None)
    peak = float(np.abs(values).max())
    if found and abs(to_float(found[1]) - peak) > 0.02 * peak + 0.001:
        _log.warning("%s: the header gives a peak of %s, but the values reach %.6g", name, found[1], peak)
