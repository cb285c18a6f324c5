"""A sensor's offset, which a header states and the values may still hold."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from study.base.errors import InputError
from study.motions.readers import directions
from study.motions.readers.contents import Channel
from study.motions.readers.words import to_float

_OFFSET = re.compile(r"off-?sets?|(?<![a-z])bias|zero[ _]level|オフセット|零点|零漂")
_OTHER_OFFSET = re.compile(
    r"(?:time|utc|gmt|clock|byte)[ _]?off|off\w+\W*(?:[\d.]+ ?)?(?:m?s|sec|k?m)(?![\w/])"
)
_UNIT = re.compile(r"[(\[].*?[)\]]|/s(?:ec)?\^?2")


def _numbers(text: str) -> list[float]:
    text = _UNIT.sub(" ", text).strip(',;\t "')
    commas_are_decimal = "." not in text and re.search(r'[;\t"]|\d,\d+ +[-+\d]|^[^,]*\d,\d+[^,]*$', text)
    mark = "[.,]" if commas_are_decimal else r"\."
    found = re.findall(rf"(?<![a-z\d.])[-+]?(?:\d+(?:{mark}\d+)?|\.\d+)(?:e[-+]?\d{{1,3}})?", text)
    return [to_float(number) for number in found]


def _stated(titles: Sequence[str]) -> tuple[list[str], list[float]] | None:
    """The components that the header names for its offsets, and those. None if it speaks of no offset."""
    lines = [
        at for at, title in enumerate(titles) if _OFFSET.search(title) and not _OTHER_OFFSET.search(title)
    ]
    names: list[str] = []
    numbers: list[float] = []
    for at in lines:
        if found := _numbers(_OFFSET.split(titles[at], 1)[1]):
            names += directions.in_text(titles[at])
            numbers += found
            continue
        # As NIED has it: the word, perhaps a line of names, and a line of numbers.
        for below in range(at + 1, min(at + 3, len(titles))):
            if re.fullmatch(r"[\W\de]*", titles[below]) and (found := _numbers(titles[below])):
                names += re.findall(r'[^\s,;#"]+', _UNIT.sub("", titles[below - 1])) if below > at + 1 else []
                numbers += found
                break
    return (names, numbers) if lines else None


def without_offsets(
    channels: tuple[Channel, ...], titles: Sequence[str], name: str, is_nied: bool
) -> tuple[Channel, ...]:
    """NIED's values are known to hold their offset. Anyone else's must show it, and the user is told."""
    stated = _stated(titles)
    if stated is None:
        return channels
    names, numbers = stated
    by_name = (
        dict(zip(map(directions.folded, names), numbers, strict=True)) if len(names) == len(numbers) else {}
    )
    offsets = [
        next((by_name[key] for key in map(directions.folded, channel.names) if key in by_name), None)
        for channel in channels
    ]
    if offsets.count(None) == len(offsets) and len(numbers) in (1, len(channels)):
        offsets[:] = numbers * (len(channels) // len(numbers))
    if is_nied and (None in offsets or len(numbers) < len(channels)):
        raise InputError(
            f"{name} looks like NIED's CSV, but '#Offset' does not give a number for each column"
        )
    return tuple(
        _centred(channel, offset, is_nied) for channel, offset in zip(channels, offsets, strict=True)
    )


def _centred(channel: Channel, offset: float | None, is_nied: bool) -> Channel:
    values, doubt = channel.values, ""
    mean, peak = float(values.mean()), float(np.abs(values).max())
    if offset is None:
        if abs(mean) > 0.02 * peak:
            doubt = (
                f"the header speaks of an offset, and the values' mean is {mean:.4g}; nothing is subtracted"
            )
    elif offset:
        is_held = abs(mean - offset) < abs(mean)
        if is_nied and (is_held or abs(values[0] - offset) < abs(values[0]) or abs(offset) < 0.005 * peak):
            values = values - offset
        elif is_held:
            values, doubt = (
                values - offset,
                f"the header's offset of {offset:g} is subtracted from the values",
            )
        else:
            doubt = (
                f"the header's offset of {offset:g} is not subtracted, since the values' mean is {mean:.2g}"
            )
    return replace(channel, values=values, doubts=(*channel.doubts, doubt) if doubt else channel.doubts)
