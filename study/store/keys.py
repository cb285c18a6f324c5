"""Parameter hashes. What is hashed is plain text, and is stored, so `study show KEY` can print it."""

import hashlib
import json
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic_core import from_json

from study.base.arrays import Floats
from study.motions.record import Record
from study.structure.kinds import PHYSICS_VERSION
from study.structure.models import Models

KEY_LENGTH = 32  # hexadecimal digits of SHA-256
_DIGITS = "%.12g"  # so that 1, 1.0 and "100 cm" are one number


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:KEY_LENGTH]


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, dict):
        return {str(key): _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, float):
        rounded = float(_DIGITS % value)
        return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded
    return value


def canonical(value: Any) -> str:
    """JSON in one spelling: keys sorted, numbers at 12 digits, no signed zero."""
    return json.dumps(_plain(value), sort_keys=True, separators=(",", ":"), allow_nan=False)


def key_of(value: Any) -> str:
    return digest(canonical(value).encode())


def number_lists(values: Floats) -> list[str]:
    """Each row as a JSON list at 12 digits. Columns that never change are formatted only once."""
    if not len(values):
        return []
    values = values + 0.0
    varies = (values != values[0]).any(axis=0)
    cells = [
        _DIGITS if changes else _DIGITS % first for changes, first in zip(varies, values[0], strict=True)
    ]
    template = f"[{','.join(cells)}]"
    return [template % tuple(row) for row in values[:, varies].tolist()]


def parse_number_lists(texts: list[str], columns: int) -> Floats:
    """pydantic's parser gives the same numbers as Python's, in a third of the time."""
    return np.array(from_json(f"[{','.join(texts)}]"), dtype=float).reshape(len(texts), columns)


def shape_text(models: Models) -> str:
    return canonical({"kind": models.kind, "shape": dict(models.shape), "parameters": models.names})


def model_keys(shape_key: str, parameter_lists: list[str]) -> list[str]:
    return [digest((shape_key + parameters).encode()) for parameters in parameter_lists]


def rounded_record(record: Record) -> Record:
    """The record as it is hashed and analysed: to 12 digits of its peak, whatever unit it was read in."""
    decimals = 11 - int(np.floor(np.log10(record.pga))) if record.pga > 0 else 0
    samples = np.round(record.acceleration, decimals) + 0.0
    return replace(record, dt=float(_DIGITS % record.dt), acceleration=samples)


def sample_bytes(record: Record) -> bytes:
    return record.acceleration.astype("<f8").tobytes()


def record_key(rounded: Record) -> str:
    return digest((_DIGITS % rounded.dt).encode() + b":" + sample_bytes(rounded))


def loading_text(record_key: str, parts: int) -> str:
    """All that an analysis depends on, beside its model."""
    return f":{record_key}:newmark:{parts}:physics:{PHYSICS_VERSION}"


def analysis_keys(model_keys: list[str], loading: str) -> list[str]:
    """Half of the model's key, then half of the hash of model and loading.

    One model's analyses thus lie together in the index, and a batch rewrites fewer of its pages.
    """
    half = KEY_LENGTH // 2
    return [key[:half] + hashlib.sha256((key + loading).encode()).hexdigest()[:half] for key in model_keys]
