"""The formats of the strong-motion networks. Each reader returns None for a file that is not its own."""

import re
from collections.abc import Sequence

from study.base.errors import InputError
from study.base.tabular import parse_table
from study.motions.readers import directions, words
from study.motions.readers.contents import (
    BOREHOLE,
    Channel,
    Contents,
    check_count,
    not_acceleration,
    peak_doubts,
)
from study.motions.readers.words import NUMBER, to_float

_LONGEST_HEADER = 200  # lines, with room for blank ones
_DEEPEST_VAULT = 3.0  # m; a sensor below this is taken to be in a borehole


def read_peer(lines: Sequence[str], name: str) -> Contents | None:
    """PEER AT2: "NPTS= 4096, DT= .01 SEC" or, in older files, "4096 0.01 NPTS, DT"."""
    head = first_lines(lines)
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
    station = re.sub(r" \([^(]*\)$", "", titles[-2]) if len(titles) > 1 else ""
    direction = re.search(r"[, ](\d{1,3}|[a-z]{1,3}\d?)$", station) or re.search(
        r"(?:[-, \d]|(?=dwn))(up|dwn|down|u-?d[12]?|vert\w*|(?<=-)[vz])$", station
    )
    names: tuple[str, ...] = (direction[1].upper(),) if direction else ()
    if direction and re.fullmatch(r"v\d", direction[1]):  # beside L1 and T1
        names += ("V",)
    channel = Channel(values, names, words.acceleration_units([statement]), directions.says_borehole(station))
    return Contents("PEER AT2", (channel,), to_float(found[2]))


def read_knet(lines: Sequence[str], name: str) -> Contents | None:
    """K-NET and KiK-net ASCII: counts, which are scaled and then lose their mean, as NIED's own peak does."""
    head = first_lines(lines)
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
    doubts = peak_doubts(_stated(head, r"max\.? acc\.? ?\(gal\)"), values)
    direction = directions.KIKNET.get(direction, direction)
    is_kiknet = direction in directions.KIKNET.values()
    names = (direction, direction[:2]) if is_kiknet else (direction,)
    place = directions.KIKNET_BOREHOLE if is_kiknet and direction.endswith("1") else ""
    channel = Channel(values, names, words.acceleration_units([scale[2]]), place, doubts)
    return Contents("KiK-net" if is_kiknet else "K-NET", (channel,), 1 / rate)


def read_jma(lines: Sequence[str], name: str) -> Contents | None:
    """The Japan Meteorological Agency's CSV: NS, EW and UD side by side."""
    head = first_lines(lines)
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
    head = first_lines(lines)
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
    doubts = peak_doubts(_stated(head, f"pga_{re.escape(unit)}"), values)
    place = BOREHOLE if (_stated(head, "sensor_depth_m") or 0) > _DEEPEST_VAULT else ""
    direction = {"E": "EW", "N": "NS", "Z": "UD", "U": "UD", "V": "UD"}.get(stream[-1:])
    names = tuple(each for each in (stream, direction) if each)
    return Contents("ESM", (Channel(values, names, words.acceleration_units([unit]), place, doubts),), dt)


def first_lines(lines: Sequence[str]) -> list[str]:
    return [tidied(line) for line in lines[:_LONGEST_HEADER]]


def tidied(line: str) -> str:
    """In lower case, without what a spreadsheet adds."""
    return re.sub(r'[\s;"]+', " ", line[:300].lower()).strip(" ,")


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


def _stated(head: list[str], key: str) -> float | None:
    """The size of a number that the header need not give."""
    found = next(filter(None, (re.match(rf"{key}[ =:,-]*({NUMBER})", line) for line in head)), None)
    return to_float(found[1]) if found else None
