"""Damages sample files at random, and checks that each reader gives a result or one clear error.

python -m benchmarks.fuzz                        every reader, for two minutes each
python -m benchmarks.fuzz curves --seconds 20 --seed 3

A finding is any other exception, a Python warning, a result that is not finite, a message that does not name
its file, or a run of over two seconds. An input that gives a new kind of message is damaged further.
"""

import argparse
import logging
import random
import re
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from study.base.errors import InputError
from study.inputs.formulas import parse_formula
from study.motions.hazard.curve_files import CurveOptions, read_curve
from study.motions.hazard.rates import RateCurve
from study.motions.readers import ReadOptions, parse_record
from study.motions.readers.manifest import parse_manifest
from study.motions.readers.manifest_table import lists_files, manifest_lines
from study.motions.readers.spectrum_file import parse_spectrum
from tests.inputs import test_record_lists
from tests.motions import test_providers, test_readers, test_spectrum_files
from tests.motions.hazard import test_curve_files, test_curve_layouts
from tests.motions.test_made_up_studies import FOLDER

Sample = tuple[bytes, dict[str, Any]]  # a file, and the options that it is read with
NAME = "sample"
_LONGEST_RUN = 2.0  # s of processor time
_MOST_SAMPLES = 2000
_PIECES = [
    *",;|\t\n \"'#%()[]{}:=-+.*/^~\\eEdDx01９，、²‰\x00",
    *("\r\n", "\n\n", "nan", "inf", "1e308", "1e-320", "-1", "0,0", "9" * 400, "null", "true", "[]", "{}"),
    *("file", "scale", "a.AT2", "SF2", "unit", "dt", "PGA", "SA(1.0)", "(g)", "T", "poe-", "rate", "x10^-3"),
]


def _finite(*values: Any) -> None:
    assert all(np.isfinite(value).all() for value in values), "the result is not finite"


def _record(data: bytes, options: dict[str, Any]) -> None:
    record = parse_record(data, NAME, ReadOptions(**options))
    _finite(record.acceleration, record.dt)


def _manifest(data: bytes, options: dict[str, Any]) -> None:
    lists_files(manifest_lines(data, NAME))
    _finite([row.options.scale for row in parse_manifest(data, NAME).records])


def _spectrum(data: bytes, options: dict[str, Any]) -> None:
    _finite(parse_spectrum(data, NAME, **options)(np.linspace(0, 10, 30)))


def _curve(data: bytes, options: dict[str, Any]) -> None:
    curve = RateCurve.of_file(read_curve(data, NAME, CurveOptions(**options, spectral=True)), NAME)
    _finite(curve.rates, curve(curve.levels))


def _formula(data: bytes, options: dict[str, Any]) -> None:
    """Its value may be infinite: the caller reports that, with the key's name."""
    try:
        formula = parse_formula(data.decode(errors="replace"))
    except InputError as error:
        raise InputError(f"{NAME}: {error}") from None
    formula(dict.fromkeys(formula.names, np.array([0.0, -2.0, 1e300])))


def _files(*names: str, **options: Any) -> list[Sample]:
    return [((FOLDER / name).read_bytes(), options) for name in names]


def _texts(*texts: str, **options: Any) -> list[Sample]:
    return [(text.encode(), options) for text in texts]


def readers() -> dict[str, tuple[Callable[[bytes, dict[str, Any]], None], list[Sample]]]:
    records = [(text.encode(), options) for text, options in test_readers.FILES.values()]
    records += _texts(*(text for text, *_ in test_providers.SEVERAL.values()), component="2")
    records += _texts(test_providers.smc()) + _files("sim.000", unit="g")
    manifests = _files("peer/_SearchResults.csv", "pair/selected.dat", "multiplier.csv")
    manifests += _texts(*(text for text, _ in test_record_lists.LAYOUTS))
    manifests += _texts("file;unit;dt (ms);component;end\na.txt;gal;10;NS;4,5\n")
    spectra = [(text.encode(), options) for text, options in test_spectrum_files.LAYOUTS]
    layouts = test_curve_layouts
    curves = _files("bump.csv", "per_mille.csv") + _files("short_row.csv", column=1)
    curves += _texts(layouts.SITES, layouts.PLACES, layouts.NSHMP, column=1, unit="g")
    curves += _texts(layouts.POE_WIDE, **layouts.IN_G)
    curves += _texts(layouts.usgs("PGA"), test_curve_files.jshis(), test_curve_files.OPENQUAKE)
    curves += _texts("No,pga,A,B\n1,0.1,0.5,0.4\n2,0.2,0.1,0.1\n3,0.4,,0.01\n", column="A", **layouts.IN_G)
    formulas = _texts(
        "3 * qd + 0.15 * k2 + 5000", "0.036 * (m / 88000) ** -0.45", "max(a, sqrt(b), -exp(1e3))"
    )
    return {
        "records": (_record, records),
        "manifests": (_manifest, manifests),
        "spectra": (_spectrum, spectra),
        "curves": (_curve, curves),
        "formulas": (_formula, formulas),
    }


def damaged(data: bytes, other: bytes, rng: random.Random) -> bytes:
    """One change, most often near the start, where the header is."""
    at = rng.randrange(min(len(data), rng.choice((300, 3000, len(data)))) + 1)
    lines = data.split(b"\n")
    line = data.count(b"\n", 0, at)
    piece = rng.choice(_PIECES).encode()
    match rng.randrange(10):
        case 0 | 1:
            return data[:at] + piece + data[at + rng.randrange(3) :]
        case 2:
            return data[:at] + data[at + rng.randrange(1, 20) :]
        case 3:
            return data[:at]
        case 4:
            return data[:at] + rng.randbytes(1) + data[at + 1 :]
        case 5:
            return b"\n".join(lines[:line] + lines[line + 1 :])
        case 6:
            return b"\n".join([*lines[:line], rng.choice(other.split(b"\n")[:20]), *lines[line:]])
        case 7:
            return data[:at] + (data[at : at + rng.randrange(3)] or piece)[:4] * 3000 + data[at:]
        case 8:
            return data[:at] + re.sub(rb"[\w.+-]+", lambda _: piece, data[at:], count=1)
    return data.replace(data[at : at + 1] or b",", piece[:8])[:200_000]


@dataclass(frozen=True)
class Outcome:
    kind: str  # the same for inputs that end alike
    is_finding: bool = False


def _raised_from(error: BaseException) -> int:
    """The line of the first error, which callers raise again with the file's name."""
    while error.__context__:
        error = error.__context__
    return traceback.extract_tb(error.__traceback__)[-1].lineno or 0


def _too_slow(*_: object) -> None:
    raise TimeoutError(f"over {_LONGEST_RUN:g} s")


def outcome(read: Callable[[bytes, dict[str, Any]], None], sample: Sample) -> Outcome:
    signal.setitimer(signal.ITIMER_VIRTUAL, _LONGEST_RUN)
    try:
        read(*sample)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        ours = [frame for frame in frames if "study" in Path(frame.filename).parts] or frames
        place = f"{Path(ours[-1].filename).name}:{ours[-1].lineno}"
        if isinstance(error, InputError) and str(error).startswith(NAME) and "\n" not in str(error):
            return Outcome(f"{place} {_raised_from(error)}")
        return Outcome(f"{type(error).__name__} at {place}", is_finding=True)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return Outcome("read")


def fuzz(name: str, seconds: float, seed: int) -> tuple[int, int, dict[str, Sample]]:
    """How many inputs were tried, how many were read, and the shortest input of each finding."""
    (read, samples), rng = readers()[name], random.Random(seed)
    seen: set[str] = set()
    findings: dict[str, Sample] = {}
    tried = accepted = 0
    end = time.process_time() + seconds
    while time.process_time() < end:
        data, options = rng.choice(samples)
        for _ in range(rng.choice((1, 1, 2, 4))):
            data = damaged(data, rng.choice(samples)[0], rng)
        ended = outcome(read, (data, options))
        tried, accepted = tried + 1, accepted + (ended.kind == "read")
        if ended.is_finding:
            findings[ended.kind] = min(findings.get(ended.kind, (data, options)), (data, options), key=_size)
        elif ended.kind not in seen and len(samples) < _MOST_SAMPLES and len(data) < 20_000:
            seen.add(ended.kind)
            samples.append((data, options))
    return tried, accepted, findings


def _size(sample: Sample) -> int:
    return len(sample[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("readers", nargs="*", help=f"any of {', '.join(readers())}")
    parser.add_argument("--seconds", type=float, default=120, help="of processor time, for each reader")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, help="a folder for the input of each finding")
    given = parser.parse_args()
    if unknown := set(given.readers) - set(readers()):
        parser.error(f"no such reader: {', '.join(sorted(unknown))}")
    logging.disable(logging.WARNING)
    warnings.simplefilter("error")
    signal.signal(signal.SIGVTALRM, _too_slow)
    total = 0
    for name in given.readers or readers():
        tried, accepted, findings = fuzz(name, given.seconds, given.seed)
        print(f"{name}: {tried:,} inputs, {accepted:,} read, {len(findings)} findings", flush=True)
        for number, (kind, (data, options)) in enumerate(findings.items(), 1):
            print(f"  {number}. {kind}, with {options}: {data[:200]!r}")
            if given.out:
                given.out.mkdir(parents=True, exist_ok=True)
                (given.out / f"{name}-{number}").write_bytes(data)
        total += len(findings)
    sys.exit(1 if total else 0)


if __name__ == "__main__":
    main()
