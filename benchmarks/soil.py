"""The nonlinear soil column under real records, and what it and conditioned waves do to the example.

python -m benchmarks.soil [opensees] [small] [spectra] [example]
"""

import argparse
import csv
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.common import PROJECT, least_seconds, new_database, run_study, shared_folder
from benchmarks.soil_opensees import in_opensees
from study.base.arrays import Floats
from study.motions.baseline import brought_to_rest
from study.motions.hazard.attenuation import Attenuation, Earthquake
from study.motions.hazard.conditioning import conditional_spectrum
from study.motions.hazard.peak_matching import peak
from study.motions.readers import ReadOptions, parse_record
from study.motions.record import Record
from study.motions.site_response import SOILS, Ground, Layer, SoilTable, site_response
from study.motions.site_response.nonlinear import nonlinear_response
from study.motions.spectra import response_spectrum

PERIODS = np.geomspace(0.05, 5, 81)
_MATCHED = PERIODS >= 0.1 - 1e-9  # where generated waves are matched
_SAND, _CLAY = SOILS["sand"], SOILS["clay"]
_STRAINS = np.geomspace(1e-6, 0.1, 11)
_RATIOS = 1 / (1 + (_STRAINS / 0.001) ** 0.8)
_TESTED = SoilTable(tuple(_STRAINS), tuple(_RATIOS), tuple(0.2 - 0.16 * _RATIOS))
GROUNDS = {
    "the example's": Ground(
        (Layer(5, 200, 17, _CLAY), Layer(10, 250, 18, _SAND), Layer(11.2, 320, 19, _SAND))
    ),
    "sand on rock": Ground((Layer(12, 180, 18, _SAND),), bedrock_vs=1000, bedrock_unit_weight=23),
    "a soft table": Ground((Layer(3, 170, 18, _SAND), Layer(9, 110, 15, _TESTED)), bedrock_vs=500),
    "deep": Ground((Layer(14, 150, 16, _CLAY), Layer(35, 300, 19, _SAND)), bedrock_vs=700),
}
# Each with the PGV (m/s) that it is scaled to.
_STRONG = {
    "RSN1106_KOBE_KJM000.AT2": 0.8,
    "RSN77_SFERN_PUL164-hor1.AT2": 1.2,
    "RSN1120_KOBE_TAK090.AT2": 2.0,
    "far_field/RSN1244_CHICHI_CHY101-N.AT2": 3.0,
}
# ground.method, motions.spectrum and motions.waves_per_level.
_METHODS = {
    "neither": ("equivalent-linear", "median", 20),
    "conditioned waves": ("equivalent-linear", "conditional", 4),
    "nonlinear soil": ("nonlinear", "median", 4),
    "both": ("nonlinear", "conditional", 20),
}


def read(path: Path) -> Record:
    return parse_record(path.read_bytes(), path.name, ReadOptions())


def strongest_part(record: Record, seconds: float, pgv: float) -> Record:
    """Scaled, with half a second of rest after it. OpenSees is too slow for whole records."""
    points = round(seconds / record.dt)
    start = int(np.convolve(record.acceleration**2, np.ones(points), "valid").argmax())
    part = brought_to_rest(replace(record, acceleration=record.acceleration[start : start + points]))
    scaled = part.acceleration * pgv / peak(part, "pgv")
    return replace(part, acceleration=np.pad(scaled, (0, round(0.5 / record.dt))))


def straining(ground: Ground, record: Record, strain: float) -> Record:
    """Scaled to give this peak strain, were the ground not to soften."""
    faint = replace(record, acceleration=1e-6 * record.acceleration)
    scale = strain / site_response(ground, faint).peak_strains.max()
    return replace(faint, acceleration=scale * faint.acceleration)


def differences(ours: Record, theirs: Record) -> Floats:
    """Of the spectra at PERIODS, over the time that both last."""
    points = min(ours.points, theirs.points)
    first, second = (
        response_spectrum(replace(each, acceleration=each.acceleration[:points]), PERIODS)
        for each in (ours, theirs)
    )
    return np.abs(first / second - 1)


def _worst(errors: Floats | list[Floats]) -> str:
    found = np.atleast_2d(errors)
    return f"{found[:, _MATCHED].max():.1%} ({found[:, ~_MATCHED].max():.1%})"


def opensees() -> None:
    print("Strong motion: the spectra's worst difference from 0.1 to 5 s (and from 0.05 to 0.1 s)")
    for name, ground in list(GROUNDS.items())[:-1]:  # its time grows with the square of the slices
        for file, pgv in _STRONG.items():
            wave = strongest_part(read(shared_folder() / "records" / file), 7, pgv)
            ours, finer = nonlinear_response(ground, wave), nonlinear_response(ground, wave, fineness=4)
            started = time.perf_counter()
            theirs = in_opensees(ground, wave)
            seconds = time.perf_counter() - started
            speed = seconds / least_seconds(lambda: nonlinear_response(ground, wave))  # noqa: B023
            print(
                f"  {name}, {wave.name} at {100 * pgv:g} cm/s, strain {ours.peak_strains.max():.1%}\n"
                f"    OpenSees: {_worst(differences(ours.surface, theirs))}, {speed:,.0f} times as slow\n"
                f"    slices a quarter as thick: {_worst(differences(ours.surface, finer.surface))}, "
                f"strain {finer.peak_strains.max():.1%}",
                flush=True,
            )


def small() -> None:
    records = [read(path) for path in sorted((shared_folder() / "records" / "far_field").glob("*.AT2"))[::4]]
    print(f"Weak motion, {len(records)} far-field records: the same, from the equivalent-linear method")
    for name, ground in GROUNDS.items():
        for strain in (1e-6, 1e-5, 1e-4):
            waves = [straining(ground, each, strain) for each in records]
            errors = [
                differences(nonlinear_response(ground, wave).surface, site_response(ground, wave).surface)
                for wave in waves
            ]
            print(f"  {name}, at {strain:.4%} strain: {_worst(errors)}", flush=True)


def spectra() -> None:
    """The manifest has no distances, so each record is taken to be 15 km from its fault."""
    folder, periods, logs = shared_folder() / "records" / "far_field", [0.2, 0.5, 1.0, 2.0, 4.0], []
    for row in csv.DictReader((folder / "MANIFEST.csv").read_text(encoding="utf-8").splitlines()):
        record, earthquake = read(folder / row["file"]), Earthquake(float(row["magnitude"]), 15)
        mean = conditional_spectrum(Attenuation(), earthquake, "pgv", peak(record, "pgv"))
        logs.append(np.log(response_spectrum(record, periods) / mean(periods)))
    print(f"{len(logs)} far-field records' spectra, over the conditional mean at their own PGV")
    for period, each in zip(periods, np.transpose(logs), strict=True):
        print(f"  {period:g} s: {np.exp(each.mean()):.2f}, scattered by a factor of {np.exp(each.std()):.2f}")


def example() -> None:
    print("The example's khy over that with neither: the median (and range), then the median over Level 2's")
    file, runs = PROJECT / "examples" / "nomogram.toml", {}
    with new_database() as db:  # compiles
        small_grid = ("--set", "motions.waves_per_level=1", "--set", "nomogram.periods=[1]")
        run_study("nomogram", file, "--db", db, "--jobs", 1, *small_grid)
    for label, (method, spectrum, waves) in _METHODS.items():
        choices = ("--set", f"ground.method={method}", "--set", f"motions.spectrum={spectrum}")
        choices += ("--set", f"motions.waves_per_level={waves}")
        with new_database() as db:
            run = runs[label] = run_study("nomogram", file, "--db", db, "--jobs", 1, *choices)
        print(f"  {label}, {waves} waves a level: {run.seconds / runs['neither'].seconds:.2f} times as long")
        for site in ("Tokyo", "Fukuoka"):
            (khy, level2), (before, _) = (
                np.array(
                    [(p["khy"], p["level2_khy"]) for p in each.result["nomogram"] if p["site"] == site]
                ).T
                for each in (run, runs["neither"])
            )
            ratios = khy / before
            print(
                f"    {site}: {np.median(ratios):.2f} ({ratios.min():.2f} to {ratios.max():.2f}); "
                f"{np.median(khy / level2):.2f}"
            )
        print(*(f"      {text}" for text in run.result["warnings"] if "strain" in text), sep="\n", flush=True)


def main() -> None:
    parts = {each.__name__: each for each in (opensees, small, spectra, example)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", choices=[[], *parts])
    for name in parser.parse_args().parts or parts:
        parts[name]()


if __name__ == "__main__":
    main()
