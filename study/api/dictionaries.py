"""Python's values as those of a study file. A record's array becomes a file that the campaign keeps."""

import hashlib
import json
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from study.base import ceilings
from study.base.arrays import Floats
from study.base.errors import InputError
from study.base.file_names import readable
from study.base.units import TIME, quantity
from study.inputs.record_entries import located
from study.inputs.schema import KeyPath, dotted
from study.inputs.source import Source, array_path, open_source, source_of
from study.motions.readers.arrays import array_bytes

Study = str | os.PathLike[str] | Mapping[str, Any]
_NAME = "study"  # stands for the file's, in messages and as the default name
_FORM = '{"acceleration": values, "dt": 0.01, "unit": "m/s2"}'
_DEEPEST = 30  # a table that holds itself has no end


def plain(value: Any) -> Any:
    """numpy's numbers and arrays, and paths, as the values that a study file holds."""
    return json.loads(
        json.dumps(value, default=lambda odd: odd.tolist() if hasattr(odd, "tolist") else str(odd))
    )


def study_source(study: Study, settings: Mapping[str, Any] | None) -> Source:
    """Paths in a dictionary are relative to the working folder."""
    if not isinstance(study, Mapping | str | os.PathLike):
        raise InputError(f"a study is a file's path or a dictionary, not {type(study).__name__}")
    copier = _Copier()
    with located(_NAME if isinstance(study, Mapping) else readable(os.fspath(study))):
        document = copier.copy(study, (), none_is_refused=True) if isinstance(study, Mapping) else {}
        changes = copier.copy(dict(settings or {}), ())
    source = (
        source_of(document, _NAME, Path(), changes)
        if isinstance(study, Mapping)
        else open_source(Path(study), changes)
    )
    return replace(source, files=source.files | copier.files)


@dataclass
class _Copier:
    files: dict[str, bytes] = field(default_factory=dict)

    def copy(self, value: Any, path: KeyPath, none_is_refused: bool = False) -> Any:
        if len(path) > _DEEPEST:
            raise InputError(f"{dotted(path[:3])}: is nested too deeply to be a study")
        if value is None and none_is_refused:  # it could mean the default, the typical one, or none at all
            raise InputError(f"{dotted(path)}: None is not a value; leave the key out")
        if _is_for_records(path) and _is_samples(value):
            raise InputError(f"{dotted(path)}: an array needs its step and unit: {_FORM}")
        if isinstance(value, Mapping):
            if _is_for_records(path) and ("acceleration" in value or any(map(_is_samples, value.values()))):
                with located(dotted(path)):
                    value = self._as_file(value)
            return {str(k): self.copy(v, (*path, str(k)), none_is_refused) for k, v in value.items()}
        if isinstance(value, list | tuple | range):
            return [self.copy(entry, (*path, n), none_is_refused) for n, entry in enumerate(value)]
        return plain(value)

    def _as_file(self, entry: Mapping[str, Any]) -> dict[str, Any]:
        """The rest of its keys are then read and checked as any file's are."""
        if "acceleration" not in entry:
            raise InputError(f"an array goes under `acceleration`: {_FORM}")
        for key in sorted(entry.keys() & {"file", "manifest", "folder", "pattern", "component"}):
            raise InputError(f"give either acceleration or {key}, not both")
        rest = dict(entry)
        given = rest.pop("acceleration")
        values = _samples(given)
        for key in (key for key in ("dt", "unit") if rest.get(key) is None):
            raise InputError(f"{key} is missing, and is never guessed: {_FORM}")
        with located("dt"):
            _require_own_step(given, quantity(plain(rest["dt"]), TIME))
        own = given.name if isinstance(given, pd.Series) and isinstance(given.name, str) else ""
        name = rest.pop("name", own or f"record {len(self.files) + 1}")
        if not (isinstance(name, str) and name.strip()) or re.search(r"[\x00-\x1f\x7f-\x9f]", name):
            raise InputError(f"name must be some text on one line, not {name!r}")
        data = array_bytes(values)
        path = array_path(hashlib.sha256(data).hexdigest(), readable(name).strip())
        self.files[path] = data
        return {"file": path, **rest}


def _is_for_records(path: KeyPath) -> bool:
    """Whether this is the place of a record or a list of them, in a study or under a dotted key."""
    keys = [key for key in path if isinstance(key, str)]
    return bool(keys) and keys[-1].rpartition(".")[2] in ("record", "records")


def _is_samples(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return bool(value) and all(isinstance(each, float | np.floating) for each in value)
    return isinstance(value, np.ndarray | pd.Series) and value.dtype.kind in "fiu" and value.ndim > 0


def _samples(given: Any) -> Floats:
    try:
        values = np.asanyarray(given)
    except (TypeError, ValueError):
        raise InputError("acceleration must be one row of real numbers") from None
    if values.dtype.kind not in "fiu":
        raise InputError(f"acceleration must hold real numbers only, not values of type {values.dtype}")
    if values.ndim != 1:
        raise InputError(f"acceleration must be one component, in one dimension; its shape is {values.shape}")
    if not 2 <= len(values) <= ceilings.RECORD_POINTS:
        raise InputError(f"acceleration needs 2 to {ceilings.RECORD_POINTS:,} values, not {len(values):,}")
    numbers = np.asarray(np.ma.filled(values.astype(float), np.nan))
    for gap in np.flatnonzero(~np.isfinite(numbers)):
        raise InputError(f"acceleration has a gap: its value at index {gap} is {numbers[gap]}")
    return numbers


def _require_own_step(given: Any, dt: float) -> None:
    """A series that has times, as `read_record` gives, may not be contradicted."""
    if not isinstance(given, pd.Series):
        return
    if given.index.dtype.kind in "mM":
        steps = given.index.to_series().diff().dt.total_seconds().to_numpy()[1:]
    elif given.index.dtype.kind == "f":
        steps = np.diff(given.index.to_numpy())
    else:
        return
    if not (np.allclose(steps, dt, rtol=0.01, atol=0) and math.isclose(steps.mean(), dt, rel_tol=1e-3)):
        span = " to ".join(dict.fromkeys(f"{step:.4g}" for step in (steps.min(), steps.max())))
        raise InputError(
            f"the series' index steps by {span} s, not {dt:g} s; if it is not time, give .to_numpy()"
        )
