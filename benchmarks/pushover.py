"""Every pushover figure of the manual. Name any of opensees, errors, loops, speed, segments and steps."""

import json
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.common import PROJECT, new_database, run_study, shared_folder
from benchmarks.pushover_opensees import Beams
from study.campaigns.loadings import Loading
from study.dynamics.modes import natural_modes
from study.dynamics.time_history import subdivide
from study.inputs.source import open_source
from study.structure.bilinear_oscillator import bilinear_oscillators
from study.structure.kinds import assemble
from study.structure.oscillator import oscillators
from study.studies.pushover.curves import Curve, adaptive_pattern, curve_facts, mass_pattern
from study.studies.pushover.file import read_pushover
from study.studies.pushover.model import PushedBridge

EXAMPLE = PROJECT / "examples" / "pushover.toml"
UNEQUAL = {"P1.pier.height": 10, "P2.pier.height": 17.5, "P3.pier.height": 15, "P4.pier.height": 10}
BRIDGES: dict[str, dict[str, Any]] = {"equal": {}, "unequal": UNEQUAL}
LEAD_PLUGS = {"lead plugs, equal": {"typical.bearing.qd": 1500}}
FIXED_STEP = {"motions.dt": 0.01}
# Every horizontal record whose PGA is above 2 m/s².
STRONG: list[dict[str, str]] = [
    {"file": "RSN1120_KOBE_TAK090.AT2"},
    {"file": "RSN1106_KOBE_KJM000.AT2"},
    {"file": "RSN1106_KOBE_KJM090.AT2"},
    {"file": "RSN6_IMPVALL.I_I-ELC180-hor1.AT2"},
    {"file": "RSN77_SFERN_PUL164-hor1.AT2"},
    {"file": "RSN753_LOMAP_CLS000-hor1.AT2"},
    {"file": "NIS090.AT2"},
    {"file": "MYG0041103111446.NS"},
    *({"file": file, "component": way} for file in ("AA06EA01.csv", "Q4149CF2.csv") for way in ("NS", "EW")),
    {"file": "JR_Takatori_NS.acc", "unit": "gal"},
    {"file": "l2wave.csv"},
    {"file": "elcentro_chopra.csv"},
    {"file": "L2spcII_G1.SPR"},
    {"file": "L2spcII_G3.SPR"},
]


def strong_records() -> list[dict[str, str]]:
    return [entry | {"file": str(shared_folder() / "records" / entry["file"])} for entry in STRONG]


def bridge_with(settings: dict[str, Any]) -> PushedBridge:
    return PushedBridge(read_pushover(open_source(EXAMPLE, settings)))


def loadings_of(bridge: PushedBridge) -> list[Loading]:
    return [Loading.of(record) for record in bridge.study.problem.bridge.suite.records]


def period_error(bridge: PushedBridge, points: int = 2) -> float:
    """The worst of ten modes."""
    ours = natural_modes(bridge.matrices, bridge.matrices.solver(bridge.matrices.elastic), 10).periods
    return float(np.abs(ours / Beams(bridge.study, points).periods(10) - 1).max())


def curve_error(bridge: PushedBridge, points: int = 2) -> float:
    """The worst base shear of the mass-ratio curve."""
    facts = curve_facts(bridge, mass_pattern(bridge))
    displacements, shears = (facts["points"][key][1:] for key in ("displacement", "base_shear"))
    theirs = Beams(bridge.study, points).capacity_curve(int(facts["control"].split(".")[1]), displacements)
    return float(np.abs(shears / theirs - 1).max())


def history_error(bridge: PushedBridge, loading: Loading, points: int = 2) -> float:
    """The worst peak of any node, bearing, pier or foundation."""
    ours = dict(zip(map(bridge.named, bridge.columns), loading.shake(bridge.system).peaks[0], strict=True))
    ground = subdivide(loading.record.acceleration, loading.parts)
    theirs = Beams(bridge.study, points).peaks(ground, loading.record.dt / loading.parts)
    return max(abs(ours[name] / peak - 1) for name, peak in theirs.items())


def opensees() -> None:
    print("Worst differences from OpenSees: ten periods, the mass-ratio curve, every peak under two records")
    records = [strong_records()[0], "type2-ground2-1"]
    # At the record's own step, OpenSees' finer model converges on some machines only.
    judges = ((2, 1, "at the elements' ends"), (4, 2, "at four points of each element, half the step"))
    for points, parts, integration in judges:
        for name, settings in BRIDGES.items():
            bridge = bridge_with(settings | {"motions.records": records})
            loadings = [replace(loading, parts=parts) for loading in loadings_of(bridge)]
            history = max(history_error(bridge, loading, points) for loading in loadings)
            print(
                f"  {name} piers, sections {integration}: {period_error(bridge, points):.4%}, "
                f"{curve_error(bridge, points):.4%}, {history:.4%}"
            )


def run_example(settings: dict[str, Any]) -> Any:
    def written(value: Any) -> str:
        if isinstance(value, list):
            return f"[{', '.join(map(written, value))}]"
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key} = {written(each)}" for key, each in value.items()) + "}"
        return json.dumps(value)

    flags = [word for key, value in settings.items() for word in ("--set", f"{key}={written(value)}")]
    with new_database() as db:
        return run_study("pushover", EXAMPLE, *flags, "--db", db, "--jobs", 1)


def errors() -> None:
    print(f"Errors under {len(STRONG)} strong records, each with its own Sa: median size (median; worst)")
    for name, settings in (BRIDGES | LEAD_PLUGS).items():
        result = run_example(
            settings | {"motions.records": strong_records(), "pushover.spectrum": "record"} | FIXED_STEP
        ).result
        records = result["by_record"]
        yielded = sum(
            max(p["curvature_ductility"] for p in r["dynamic"]["piers"].values()) > 1 for r in records
        )
        spent = sum(bool(record["dynamic"]["beyond_ultimate"]) for record in records)
        print(f"  {name} piers: the time history yields under {yielded}, and is spent under {spent}")
        for pattern, key in (("adaptive", "errors"), ("mass", "mass_errors")):
            within = [record for record in records if record[pattern]["within_curve"]]
            cells = []
            for kind in ("deck", "pier", "bearing"):
                found = [(e, r["record"]) for r in within for n, e in r[key].items() if n.endswith(kind)]
                values, (worst, record) = np.array([e for e, _ in found]), max(found, key=lambda f: abs(f[0]))
                cells.append(
                    f"{kind} {np.median(abs(values)):.1%} ({np.median(values):+.1%}; {worst:+.0%} {record})"
                )
            print(f"    {pattern}, {len(within)} estimates: {', '.join(cells)}")


def loops() -> None:
    print("The deck's error on the example, wave by wave, with the oscillator's loops bilinear and Takeda's")
    bridge = bridge_with({})
    for loading in loadings_of(bridge):
        truth = bridge.main_peaks(loading.shake(bridge.system).peaks[0])["deck"]
        curve = Curve("", "adaptive", curve_facts(bridge, adaptive_pattern(bridge, loading)))
        fit = curve.facts["oscillator"]
        numbers = (fit["period"], fit["khy"], fit["damping"], fit["post_yield_ratio"])
        cells = []
        for models in (bilinear_oscillators(*numbers), oscillators(*numbers, 0.4)):
            found = curve.peaks(loading.shake(assemble(models)).peaks[0, 0])
            cells.append(
                f"{bridge.main_peaks(found[1])['deck'] / truth - 1:+.0%}" if found else "off the curve"
            )
        print(f"  {loading.record.name}: {', '.join(cells)}")


def cpu_seconds(repeats: int, work: Callable[..., object], *arguments: object) -> float:
    """The least of several runs."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work(*arguments)
        times.append(time.process_time() - started)
    return min(times)


def speed() -> None:
    bridge = bridge_with({})
    loading = loadings_of(bridge)[0]
    ours = cpu_seconds(5, lambda: loading.shake(assemble(bridge.models)))
    theirs = cpu_seconds(2, lambda: Beams(bridge.study).peaks(loading.record.acceleration, loading.record.dt))
    print(
        f"One time history of {loading.steps:,} steps, with its model's assembly: {ours:.3f} s; "
        f"OpenSees {theirs:.2f} s; {theirs / ours:.0f} times as fast"
    )
    run = run_example({})
    print(f"The whole command on the example: {run.seconds:.1f} s, {run.megabytes:.0f} MB")


def segments() -> None:
    print("Segments a pier: the worst change from 200 in the example's peaks; seconds; the whole command")
    runs = {count: run_example({"pushover.segments": count} | FIXED_STEP) for count in (5, 10, 20, 200)}
    for count, run in runs.items():
        changes = [
            max(abs(peak / runs[200].result[key][name] - 1) for name, peak in run.result[key].items())
            for key in ("dynamic_peaks", "peaks")
        ]
        bridge = bridge_with({"pushover.segments": count})
        loading = loadings_of(bridge)[0]
        history = cpu_seconds(2, loading.shake, bridge.system)
        pushover = cpu_seconds(2, curve_facts, bridge, adaptive_pattern(bridge, loading))
        print(
            f"  {count}: time history {changes[0]:.2%}, estimate {changes[1]:.2%}; one time history "
            f"{history:.2f} s, one adaptive pushover {pushover:.2f} s; "
            f"{run.seconds:.1f} s, {run.megabytes:.0f} MB"
        )


def steps() -> None:
    waves = [*strong_records(), *(f"type2-ground2-{n}" for n in (1, 2, 3))]
    lengths = [loading.steps for loading in loadings_of(bridge_with({"motions.records": waves}))]
    waves = [wave for wave, length in zip(waves, lengths, strict=True) if length <= 5000]
    print(f"The default step against an eighth of it, under the {len(waves)} shorter records: median; worst")
    for name, changes in (BRIDGES | LEAD_PLUGS).items():
        settings = changes | {"motions.records": waves}
        bridge, records = bridge_with(settings), run_example(settings).result["by_record"]
        found: dict[str, list[float]] = defaultdict(list)
        for loading, record in zip(loadings_of(bridge), records, strict=True):
            parts = round(loading.record.dt / record["step"]["dt"])
            fine = replace(loading, parts=8 * parts).shake(bridge.system).peaks[0]
            piers = record["dynamic"]["piers"].values()
            pairs = {
                "displacements": (list(record["dynamic_peaks"].values()), bridge.main_peaks(fine).values()),
                "curvature ductility": (
                    [pier["curvature_ductility"] for pier in piers],
                    [bridge.curvature_ductility(position, fine) for position in bridge.study.piers],
                ),
            }
            for kind, (ours, finer) in pairs.items():
                found[kind].append(float(np.abs(np.divide(ours, list(finer)) - 1).max()))
        cells = [f"{kind} {np.median(each):.2%}; {max(each):.2%}" for kind, each in found.items()]
        chosen = sorted(record["step"]["dt"] for record in records)
        unsettled = sum(not record["step"]["converged"] for record in records)
        cells += [f"steps {chosen[0]:.2g} to {chosen[-1]:.2g} s", f"{unsettled} unsettled"]
        print(f"  {name}: {', '.join(cells)}")


def main() -> None:
    parts = {part.__name__: part for part in (opensees, errors, loops, speed, segments, steps)}
    with threadpool_limits(1):
        for name in sys.argv[1:] or parts:
            parts[name]()


if __name__ == "__main__":
    main()
