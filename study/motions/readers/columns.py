"""Records in plain columns or wrapped several to a line, as text or xlsx."""

import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.base.tabular import Table, parse_table
from study.motions.multipliers import factor_in_titles, has_multiplier, multiplier_in_titles
from study.motions.readers import directions, words
from study.motions.readers.contents import Channel, Contents, check_count, not_acceleration
from study.motions.readers.offsets import without_offsets
from study.motions.readers.options import ReadOptions, how_to_give
from study.motions.readers.times import looks_like_times, time_step

WRAPPED = "wrapped"  # as a component: the lines are one series, read across
_LONGEST_TITLE = 500  # characters of a line that are searched for units and steps
_SUFFIXES = {"vt2": "velocity", "vel": "velocity", "dt2": "displacement", "dis": "displacement"}
# Providers whose files are plain columns, by a line of their header.
_PROVIDERS = {"K-NET CSV": r"^\W*k(?:ik)?-net csv\W*$", "CWB": r"^\W*datasequence\b"}
_LENGTH = re.compile(rf"(?:durationtime\(s\)|recordlength\(sec\))\W*({words.NUMBER})")
_SIMULATED = re.compile(r"\S+\s+(\d{3}|ver|up|z)(?:\s|$)")

_log = logging.getLogger(__name__)


def read_columns(lines: Sequence[str], name: str, options: ReadOptions) -> Contents:
    table = parse_table(lines, name)
    titles = [line[:_LONGEST_TITLE].lower().strip() for line in table.header]
    header = "\n".join(titles)
    provider = next((each for each, mark in _PROVIDERS.items() if re.search(mark, header, re.M)), None)
    is_nied = provider == "K-NET CSV"
    if is_nied:  # the offsets stand right above the headings, and are no part of them
        first = max((at for at, title in enumerate(titles) if "gal)" in title), default=0)
        table = replace(table, header=table.header[first:])
    rows = len(table.widths)
    table, count, stated_dt = _count_and_step(table, header)
    # A simulation's title is its station and its component, above the line of counts.
    simulated = _SIMULATED.match(titles[-1]) if titles and len(table.widths) < rows else None

    series = _wrapped_series(table, count, options)
    if series is None:
        labels, columns, dt = _side_by_side(table)
    else:
        labels, columns, dt = [""], [series[0]], series[1]
    if count is not None:
        check_count(name, count, len(columns[0]))
    elif dt is None:
        _warn_of_blank_lines(table)
    if dt and stated_dt and abs(stated_dt - dt) > 0.01 * dt:
        raise InputError(f"{name}: the header gives a step of {stated_dt:g} s, but the times have {dt:g} s")
    dt = dt or stated_dt
    channels = _directed(_channels(labels, columns, titles, name), titles, is_nied)
    if simulated and len(channels) == 1:
        names = (*channels[0].names, *directions.with_aliases(simulated[1]))
        channels = (replace(channels[0], names=names),)
    channels = without_offsets(channels, titles, name, is_nied)
    if provider and dt and (length := _LENGTH.search(header)):
        held = len(columns[0]) * dt
        if held + dt < words.to_float(length[1]):
            _log.warning(
                "%s holds %g s of the header's %s s; check that it is not cut short", name, held, length[1]
            )
    if is_nied and any(
        channel.names[0] in directions.KIKNET.values() for channel in channels if channel.names
    ):
        provider = "KiK-net CSV"
    layout = "columns" if series is None else "wrapped values"
    return Contents(provider or layout, channels, dt, "" if provider else _multiplier(labels, header))


def _multiplier(labels: list[str], titles: str) -> str:
    """The words of a heading or a title by which the values are not yet the acceleration."""
    heading = next(filter(has_multiplier, labels), None)
    return heading or factor_in_titles(titles) or multiplier_in_titles(titles) or ""


def _count_and_step(table: Table, titles: str) -> tuple[Table, int | None, float | None]:
    """The count and the step that the header states, in words or as a line such as "4096 0.01"."""
    count, dt = words.stated_count(titles), words.stated_step(titles, table.name)
    if found := re.search(r"^[\s\"]*(\d{2,9})[\s,;\"]+(0?[.,]\d+)[\s,;\"]*$", titles, re.MULTILINE):
        return table, int(found[1]), words.to_float(found[2])
    if len(table.widths) < 3:
        return table, count, dt
    first, rest = table.cells[: table.widths[0]], table.without_first_row()
    first = first[~np.isnan(first)]
    if len(first) > 2 and _is_line_of_counts(first, rest):
        return rest, int(first[:2].max()), float(first[:2].min())
    first = np.sort(first)
    if len(first) > 2 or first[-1] < 2 or first[-1] % 1 or (len(first) == 2 and not 0 < first[0] < 1):
        return table, count, dt
    agrees = first[-1] in (len(rest.widths), np.count_nonzero(~np.isnan(rest.cells)))
    if len(first) == 1:
        # No record begins with its peak, or by chance with its own length.
        is_count = first[0] >= 50 and (agrees or first[0] > np.nanmax(np.abs(rest.cells)))
        is_header = is_count or rest.widths[0] > table.widths[0]
        return (rest, int(first[0]), dt) if is_header else (table, count, dt)
    # A row such as "100 0.02" is data if the column beneath goes on from it, or nothing marks it out.
    beneath = rest.cells[np.cumsum(rest.widths) - rest.widths]
    start = table.cells[0]
    restarts = looks_like_times(beneath) and beneath[0] <= start < np.inf and beneath[-1] > beneath[0]
    stands_out = not looks_like_times(beneath) and (agrees or first[-1] > 3 * np.nanmax(np.abs(rest.cells)))
    if rest.widths[0] != table.widths[0] or restarts or stands_out:
        return rest, int(first[-1]), float(first[0])
    return table, count, dt


def _is_line_of_counts(first: Floats, rest: Table) -> bool:
    """A count and a step, then such things as the starting time and the distance, as simulations write."""
    step, count = np.sort(first[:2])
    if not (0 < step < 1 and count >= 20 and count % 1 == 0):
        return False
    values = rest.cells[~np.isnan(rest.cells)]
    if len(first) != rest.widths[0]:
        return count in (len(values), len(rest.widths)) or bool(count > np.abs(values).max(initial=0))
    # As wide as the rows under it, it might be a row of times and values.
    return count == len(values) and bool(count > 3 * np.abs(values[: 2 * len(first)]).max())


def _wrapped_series(
    table: Table, count: int | None, options: ReadOptions
) -> tuple[Floats, float | None] | None:
    """The one series, and its step if there are times, where the file wraps several samples to a line."""
    short_last = len(table.widths) > 1 and table.widths[-1] < table.widths[-2]
    asked = (options.component or "").strip().casefold() == WRAPPED
    full = table.without_last_row().matrix() if short_last else table.matrix()
    rows, width = full.shape
    if width == 1:
        return None
    if width % 2 == 0 and width >= 4 and np.all(np.diff(full.ravel()[::2]) > 0):  # time and value in pairs
        values = table.values()
        if len(values) % 2:
            raise InputError(f"{table.where(-1)} has a time without its value: the file is cut short")
        return values[1::2], time_step(values[::2], lambda pair: table.where(2 * pair // width))
    if rows >= 3 and looks_like_times(full[:, 0]):
        if width < 3 or not (asked or _reads_across(full[:, 1:])):
            return None
        values = np.delete(table.values(), np.s_[::width])
        step = time_step(full[:, 0], table.where)
        return values, None if step % 1 == 0 else step / (width - 1)  # whole numbers count the lines
    across = _reads_across(full)
    if asked or across or count == len(table.values()) or (short_last and width > 3 and across is None):
        return table.values(), None
    return None


def _reads_across(matrix: Floats) -> bool | None:
    """True if neighbours are plainly nearer along the lines than down the columns; False if the reverse.

    Ground motion changes little from one sample to the next, so this shows which way time runs.
    """
    if len(matrix) < 20:
        return None
    along = max(np.abs(np.diff(matrix, axis=1)).mean(), np.abs(matrix[1:, 0] - matrix[:-1, -1]).mean())
    down = np.abs(np.diff(matrix, axis=0)).mean()
    return True if along < 0.75 * down else False if down < 0.75 * along else None


def _side_by_side(table: Table) -> tuple[list[str], list[Floats], float | None]:
    """The labels and columns that are not times or row numbers, and the step of the times."""
    matrix = table.matrix()
    if len(matrix) < 2:
        raise InputError(
            f"{table.name} has only one row of numbers; a record runs down the rows. "
            f"If this row is the record, {how_to_give('component', WRAPPED)}"
        )
    labels = [label[:_LONGEST_TITLE] for label in table.labels()] or [""] * matrix.shape[1]
    if len(labels) > 1 and words.names_period(labels[0].lower()):
        raise InputError(f"{table.name} holds a spectrum ('{labels[0]}'), not a record")
    kept: list[tuple[str, Floats]] = []
    times, dt = None, None
    for label, column in zip(labels, matrix.T, strict=True):
        is_time = len(labels) > 1 and words.names_time(label.lower())
        if times is not None and np.array_equal(column, times):
            continue
        if not kept and times is None and not is_time and len(labels) > 1 and np.all(np.diff(column) == 1):
            continue  # row numbers
        leads = not kept and not words.names_acceleration(label.lower()) and looks_like_times(column)
        if times is None and (is_time or (leads and (len(labels) > 1 or len(column) > 20))):
            times, dt = column, _step(column, label.lower(), table.where)
        elif not words.names_counter(label.lower()) or not looks_like_times(column):
            kept.append((label, column))
    if not kept:
        raise InputError(f"{table.name} holds times or row numbers, but no column of acceleration")
    return [label for label, _ in kept], [column for _, column in kept], dt


def _step(times: Floats, label: str, where: Callable[[int], str]) -> float:
    return time_step(times, where) / (1000 if words.names_milliseconds(label) else 1)


def _channels(labels: list[str], columns: list[Floats], titles: list[str], name: str) -> tuple[Channel, ...]:
    kinds = [words.other_quantity(label.lower()) for label in labels]
    if not any(map(words.names_acceleration, titles)) and not any(kinds):
        said = (words.other_quantity(title) for title in titles)
        kinds = [next(filter(None, said), _SUFFIXES.get(name.rpartition(".")[2].lower()))] * len(columns)
    if all(kinds):
        raise not_acceleration(name, str(kinds[0]))
    # A unit in another column's name says nothing of this one.
    own = [words.acceleration_units([label.lower()]) for label in labels]
    general = [title for title in titles if len(labels) == 1 or not any(own) or _is_title(title, labels)]
    channels = []
    for label, column, kind, units in zip(labels, columns, kinds, own, strict=True):
        if not kind:
            units = units or words.acceleration_units(general, float(np.abs(column).max()))
            channels.append(Channel(column, _names(label), units))
    return tuple(channels)


def _directed(channels: tuple[Channel, ...], titles: list[str], is_nied: bool) -> tuple[Channel, ...]:
    """With the directions and places that the headings give, or else the header above them."""
    labels = [" ".join(channel.names[:2]).lower() for channel in channels]
    own = [directions.in_label(label)[:1] for label in labels]
    listed = [] if all(own) else directions.in_header(titles, len(channels))
    if is_nied:  # KiK-net numbers its channels
        firsts = (re.sub(r"[\W_]", "", "".join(channel.names[:1])) for channel in channels)
        listed = [directions.KIKNET.get(first, first) for first in firsts]
    header = "\n".join(titles)
    if len(channels) == 1 and not (listed or own[0]) and directions.says_vertical(header):
        listed = ["vertical"]
    named = [
        (*directions.with_aliases(*listed[at : at + 1]), *channel.names, *directions.with_aliases(*own[at]))
        for at, channel in enumerate(channels)
    ]
    is_kiknet = is_nied or {"ns1", "ew1", "ns2", "ew2"} <= {
        directions.folded(x) for each in named for x in each
    }
    everywhere = "" if any(map(directions.says_borehole, labels)) else directions.says_borehole(header)
    directed = []
    for channel, names, label in zip(channels, named, labels, strict=True):
        is_deep = is_kiknet and {"ns1", "ew1", "ud1"} & set(map(directions.folded, names))
        place = directions.KIKNET_BOREHOLE if is_deep else directions.says_borehole(label) or everywhere
        directed.append(replace(channel, names=names, place=place))
    return tuple(directed)


def _is_title(line: str, labels: list[str]) -> bool:
    return not any(word in line for label in labels for word in label.lower().split())


def _names(label: str) -> tuple[str, ...]:
    """A column headed "Acc. NS (gal)" answers to "Acc. NS", to itself and to "NS"."""
    bare = " ".join(re.sub(r"[(\[].*?[)\]]", " ", label).split())
    direction = re.search(r"(?<![a-z])(n-?s|e-?w|u-?d)(?![a-z])", label, re.IGNORECASE)
    names = (bare, label, direction[1] if direction else "", *re.split(r"[\s_]+", bare))
    return tuple(dict.fromkeys(filter(None, names)))


def _warn_of_blank_lines(table: Table) -> None:
    """Without times or a count, nothing tells a blank line from a missing sample."""
    spacing = np.diff(table.line_numbers)
    if spacing.size and spacing.max() > spacing.min():
        _log.warning(
            "%s is followed by a line without numbers; check that no sample is missing there",
            table.where(int(np.argmax(spacing > spacing.min()))),
        )
