"""The oscillator kernel and examples/nomogram.toml beside OpenSees, and what the example shows.

python -m benchmarks.nomogram [--engine postgresql]
"""

import argparse
import time
from typing import Any

import numpy as np
from sqlalchemy import text

from benchmarks.common import PROJECT, Run, least_seconds, new_database, oracle, run_study
from study.campaigns.loadings import Loading
from study.dynamics.time_history import subdivide
from study.motions.baseline import velocity_and_displacement
from study.motions.bundled_waves import bundled_wave
from study.motions.hazard.attenuation import Attenuation
from study.motions.hazard.curve_files import CurveOptions, peak_curve, read_curve
from study.motions.hazard.waves import bedrock_wave
from study.motions.readers import ReadOptions, parse_record
from study.motions.record import Record
from study.motions.spectra import response_spectrum
from study.store.analyses import load_analysis
from study.store.database import Store
from study.structure.kinds import assemble
from study.structure.models import Models
from study.studies.nomogram.file import LEVEL2_WAVE, NomogramTable, OscillatorTable
from study.studies.nomogram.waves import recipe_of

EXAMPLE = PROJECT / "examples" / "nomogram.toml"
_SAMPLE = 200  # analyses that OpenSees runs, to stand for them all
_PARAMETERS = ("period", "khy", "damping", "post_yield_ratio", "unloading_exponent")
_TOKYOS_EARTHQUAKES = (
    "[{magnitude = 8.0, distance_km = 25}, {magnitude = 7.3, distance_km = 50, depth_km = 50}]"
)
# The time beside OpenSees is of oscillators, so it is taken with the quicker waves.
_DEFAULT_METHODS = ("--set", "ground.method=equivalent-linear", "--set", "motions.spectrum=median")
# Each is a --set on the example. They explain its result; none is a better assumption.
_VARIANTS = {
    "Tokyo's earthquakes at both sites": f"Fukuoka.earthquakes={_TOKYOS_EARTHQUAKES}",
    "level 4 loses 90 times the initial cost": "costs.level4_repair=3",
    "level 4 loses 30 times the initial cost": "costs.level4_repair=1",
}


def in_opensees(cases: list[tuple[Models, Record, int]]) -> tuple[np.ndarray, float]:
    """Each (oscillator, record, parts of a step)'s ductility, and the mean seconds for one."""
    peer = oracle().oscillator_ductility
    calls = [
        (
            [float(model[name][0]) for name in _PARAMETERS],
            subdivide(wave.acceleration, parts),
            wave.dt / parts,
        )
        for model, wave, parts in cases
    ]
    started = time.perf_counter()
    found = [peer(*numbers, ground, dt) for numbers, ground, dt in calls]
    return np.array(found), (time.perf_counter() - started) / len(calls)


def agreement(ours: np.ndarray, theirs: np.ndarray) -> str:
    errors = np.abs(ours / theirs - 1)
    return f"{len(errors)} ductilities differ by {np.median(errors):.1e} (median), {errors.max():.1e} (worst)"


def kernel() -> None:
    grids, path = NomogramTable(), bundled_wave(LEVEL2_WAVE)
    assert path
    models = OscillatorTable().models(grids.periods, grids.khy)
    loading = Loading.of(parse_record(path.read_bytes(), path.name, ReadOptions()))
    response = loading.shake(assemble(models))  # compiles
    ours = least_seconds(lambda: loading.shake(assemble(models)), 10) / len(models)
    chosen = np.random.default_rng(0).choice(len(models), _SAMPLE, replace=False).tolist()
    found, theirs = in_opensees([(models.take([n]), loading.record, loading.parts) for n in chosen])
    print(f"Kernel, one core: {len(models):,} oscillators, {loading.steps:,} steps each")
    print(f"  {1e6 * ours:.1f} microseconds each; OpenSees {1e3 * theirs:.1f} ms: {theirs / ours:,.0f} times")
    print(f"  {agreement(response.peaks[chosen, response.names.index('ductility')], found)}")


def whole_example(run: Run, store: Store) -> None:
    keys = [row.key for row in store.rows(text("SELECT key FROM analyses ORDER BY key"))]
    chosen = np.random.default_rng(0).choice(len(keys), _SAMPLE, replace=False)
    sample = [load_analysis(store, keys[n]) for n in chosen]
    found, each = in_opensees([(one.model, one.record, one.parts) for one in sample])
    at = list(assemble(sample[0].model).responses).index("ductility")
    print(
        f"Default methods, two cores: {len(keys):,} analyses in {run.seconds:.1f} s, {run.megabytes:.0f} MB"
    )
    theirs = each * len(keys)
    print(f"  OpenSees would take {theirs / 3600:.1f} h on one: {theirs / run.seconds:,.0f} times")
    print(f"  {agreement(np.array([(one.peaks or [])[at] for one in sample]), found)}")


def waves(result: dict[str, Any], store: Store) -> None:
    """The stored waves against the curves' own file, and every fifth wave made again on the bedrock."""
    curves, worst = (EXAMPLE.parent / "hazard_pgv.csv").read_bytes(), 0.0
    rows = store.rows(
        text(
            "SELECT s.*, w.hashed FROM hazard_waves s JOIN waves w ON w.key = s.wave_key ORDER BY site, wave"
        )
    )
    for site in result["sites"]:
        curve = peak_curve(read_curve(curves, "curves", CurveOptions(column=site["name"])), "curves")
        for edge in (level["edge"] for level in site["levels"]):
            above = sum(row.probability for row in rows if row.site == site["name"] and row.input_pgv > edge)
            worst = max(worst, abs(above / curve.exceedance(edge, result["years"])[0] - 1))
    misfits = [row.misfit for row in rows]
    print(f"Waves: their weighted exceedance is within {worst:.0e} of the curves at every edge")
    print(f"  mean misfit from 0.1 to 4 s: {np.mean(misfits):.1%}; the worst wave's is {max(misfits):.1%}")
    print(f"  {sum(each > 0.05 for each in misfits)} miss by over 5%")

    ends, excess, periods = [], [], np.geomspace(0.1, 4, 40)
    for recipe in filter(None, (recipe_of(row.hashed) for row in rows[::5])):
        wave, quake = bedrock_wave(recipe)[0], recipe.earthquake
        ends.append(abs(velocity_and_displacement(wave)[0][-1]) / recipe.level)
        spectrum, model = response_spectrum(wave, periods), Attenuation()
        scale = recipe.level / model.median("pgv", quake.magnitude, quake.distance_km, quake.deep)
        scaled = scale * model.spectrum(quake)(periods)
        excess.append((np.mean(spectrum / recipe.spectrum(periods)), np.mean(spectrum / scaled)))
    print(f"  the velocity ends within {max(ends):.0e} of its peak ({len(ends)} waves)")
    targets = ("conditional mean", "median spectrum scaled to their PGV")
    for target, ratios in zip(targets, np.transpose(excess), strict=True):
        print(f"  over the {target}: {np.median(ratios):.2f} ({ratios.min():.2f} to {ratios.max():.2f})")


def compare_sites(label: str, run: Run) -> None:
    tokyo, fukuoka = (
        np.array([(p["khy"], p["level2_khy"]) for p in run.result["nomogram"] if p["site"] == site]).T
        for site in ("Tokyo", "Fukuoka")
    )
    over_level2 = [f"{np.median(khy / level2):.2f}" for khy, level2 in (tokyo, fukuoka)]
    print(
        f"  {label}: Tokyo is at or above Fukuoka at {(tokyo[0] >= fukuoka[0]).sum()} of {len(tokyo[0])} "
        f"points; median ratio {np.median(tokyo[0] / fukuoka[0]):.2f}; over Level 2, "
        f"{' and '.join(over_level2)}; {run.result['analyses']['computed']:,} computed in {run.seconds:.0f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", choices=("sqlite", "postgresql"), default="sqlite")
    engine = parser.parse_args().engine
    kernel()
    with new_database() as db:  # compiles the rest
        run_study("nomogram", EXAMPLE, "--db", db, "--set", "motions.waves_per_level=1")
    with new_database(engine) as db:
        run = run_study("nomogram", EXAMPLE, "--db", db, "--jobs", 2, *_DEFAULT_METHODS)
        with Store(db) as store:
            whole_example(run, store)
    with new_database(engine) as db:
        run = run_study("nomogram", EXAMPLE, "--db", db, "--jobs", 2)
        with Store(db) as store:
            waves(run.result, store)
        print("Sites:")
        compare_sites("as it stands", run)
        for label, setting in _VARIANTS.items():
            compare_sites(label, run_study("nomogram", EXAMPLE, "--db", db, "--jobs", 2, "--set", setting))


if __name__ == "__main__":
    main()
