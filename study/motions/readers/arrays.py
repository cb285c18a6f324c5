"""A record that was given as an array, as a campaign keeps it: every bit of every value."""

import numpy as np

from study.base.arrays import Floats
from study.motions.readers.contents import Channel, Contents

ARRAY = "array"
_MARK = b"\x00bridge-study array 1\n"  # stored campaigns hold it, so it never changes


def array_bytes(values: Floats) -> bytes:
    return _MARK + values.astype("<f8").tobytes()


def read_array(data: bytes) -> Contents | None:
    if not data.startswith(_MARK) or (len(data) - len(_MARK)) % 8:
        return None
    return Contents(ARRAY, (Channel(np.frombuffer(data[len(_MARK) :], "<f8")),), None)
