"""What a record ten times as long costs: to read in each format, for its spectrum, and to analyse.

python -m benchmarks.records
"""

import io
import time
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np
import openpyxl

from study.base.arrays import Floats
from study.campaigns.loadings import Loading
from study.motions.bundled_waves import bundled_wave
from study.motions.readers import ReadOptions, parse_record
from study.motions.record import Record
from study.motions.spectra import response_spectrum
from study.structure.kinds import assemble
from study.studies.nomogram.file import OscillatorTable

_POINTS = (12_000, 120_000)  # whole repeats of the wave
_DT = 0.01


def shaking(points: int) -> Floats:
    """A bundled wave over and over, in gal."""
    path = bundled_wave("type2-ground2-1")
    assert path
    once = parse_record(path.read_bytes(), path.name, ReadOptions()).acceleration[:-1]
    return 100 * np.resize(once, points)


def columns(gal: Floats) -> bytes:
    rows = (f"{n * _DT:.2f},{value:.3f}\n" for n, value in enumerate(gal))
    return ("time (s),acceleration (gal)\n" + "".join(rows)).encode()


def as_excel_saves_it(gal: Floats) -> bytes:
    return columns(gal).decode().replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-16")


def peer(gal: Floats) -> bytes:
    header = "PEER NGA STRONG MOTION DATABASE RECORD\nSynthetic\nACCELERATION TIME SERIES IN UNITS OF G\n"
    rows = ("".join(f"{value / 980.665:15.7E}" for value in row) + "\n" for row in gal.reshape(-1, 5))
    return f"{header}NPTS= {len(gal)}, DT= {_DT} SEC\n{''.join(rows)}".encode()


def workbook(gal: Floats) -> bytes:
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    sheet.append(["time (s)", "acceleration (gal)"])
    for n, value in enumerate(gal.tolist()):
        sheet.append([round(n * _DT, 2), value])
    book.save(file)
    return file.getvalue()


def reading(write: Callable[[Floats], bytes], gal: Floats) -> Callable[[], object]:
    data = write(gal)
    assert parse_record(data, "record", ReadOptions()).points == len(gal)
    return lambda: parse_record(data, "record", ReadOptions())


def spectrum(gal: Floats) -> Callable[[], object]:
    return lambda: response_spectrum(Record("record", _DT, gal / 100), np.geomspace(0.1, 4, 200))


def analysis(gal: Floats) -> Callable[[], object]:
    models = OscillatorTable().models(np.geomspace(0.2, 3, 16), np.geomspace(0.1, 2, 16))
    return lambda: Loading.of(Record("record", _DT, gal / 100)).shake(assemble(models))


def processor_seconds(work: Callable[[], object], points: int) -> float:
    """A short record is run the more often, so that both lengths meet the same disturbances."""
    runs = max(_POINTS) // points
    return min(timeit.repeat(work, timer=time.process_time, number=runs, repeat=3)) / runs


def main() -> None:
    cases: dict[str, Callable[[Floats], Callable[[], object]]] = {
        "reading CSV": partial(reading, columns),
        "reading UTF-16 with decimal commas": partial(reading, as_excel_saves_it),
        "reading PEER AT2": partial(reading, peer),
        "reading xlsx": partial(reading, workbook),
        "a spectrum at 200 periods": spectrum,
        "hashing it and analysing 256 oscillators": analysis,
    }
    print(f"{'seconds for':<42}{_POINTS[0]:>10,}{_POINTS[1]:>10,} points; ratio")
    for name, prepare in cases.items():
        short, long = (processor_seconds(prepare(shaking(points)), points) for points in _POINTS)
        print(f"{name:<42}{short:>10.3f}{long:>10.3f}{long / short:>14.1f}")


if __name__ == "__main__":
    main()
