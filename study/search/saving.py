"""A search's state as bytes, in NumPy's own format. Unlike a pickle, reading it runs no code."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np


def to_bytes(state: Mapping[str, Any]) -> bytes:
    """Its values are numbers, arrays and lists of texts."""
    file = io.BytesIO()
    np.savez(file, **state)
    return file.getvalue()


def from_bytes(saved: bytes) -> dict[str, Any]:
    with np.load(io.BytesIO(saved), allow_pickle=False) as file:
        arrays = dict(file)
    return {
        name: array.tolist() if array.ndim == 0 or array.dtype.kind == "U" else array
        for name, array in arrays.items()
    }


def prefixed(prefix: str, state: Mapping[str, Any]) -> dict[str, Any]:
    """So that one state can hold another."""
    return {f"{prefix}.{name}": value for name, value in state.items()}


def under(prefix: str, state: Mapping[str, Any]) -> dict[str, Any]:
    """The state that was `prefixed`."""
    return {name.removeprefix(f"{prefix}."): state[name] for name in state if name.startswith(f"{prefix}.")}
