"""The JSON result of a pushover campaign."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Document
from study.campaigns.loadings import Loading
from study.design.costs import damage
from study.design.members import RcPier
from study.studies.pushover.curves import Curve
from study.studies.pushover.estimates import Estimate
from study.studies.pushover.model import PushedBridge

Named = dict[str, float | None]

METHODS = ("adaptive", "mass", "dynamic")
# The keys of each method's peaks, and of each pattern's errors.
PEAKS = {"adaptive": "peaks", "mass": "mass_peaks", "dynamic": "dynamic_peaks"}
ERRORS = {"adaptive": "errors", "mass": "mass_errors"}


@dataclass(frozen=True)
class RecordRun:
    loading: Loading
    analysis: str  # the full time history's
    dynamic: Floats  # the peak of every response
    estimates: dict[str, Estimate]  # by pattern

    def peaks(self, method: str) -> Floats | None:
        return self.dynamic if method == "dynamic" else self.estimates[method].peaks


def describe(bridge: PushedBridge, runs: Sequence[RecordRun]) -> Document:
    by_record = [_record(bridge, run) for run in runs]
    curves = {each.curve.key: each.curve for run in runs for each in run.estimates.values()}
    weakest = min((run.estimates["adaptive"].curve for run in runs), key=_capacity)
    combine = _Combiner(bridge.study.problem.demands[0].combine)
    peaks = {key: combine.by_name([record[key] for record in by_record]) for key in PEAKS.values()}
    table, spectrum = bridge.study.table, bridge.study.spectrum
    return {
        "passed": all(
            r["adaptive"]["within_curve"] and not r["dynamic"]["beyond_ultimate"] for r in by_record
        ),
        **peaks,
        **_errors(peaks),
        "structure": _structure(bridge, weakest),
        "curve": weakest.key,
        "modes": weakest.facts["modes"],
        "piers": _piers(bridge, by_record, combine),
        "nodes": _nodes(bridge, runs, combine),
        "curves": {key: _curve(bridge, curve) for key, curve in curves.items()},
        "by_record": by_record,
        "records": [run.loading.record.name for run in runs],
        "combine": combine.how,
        "spectrum": spectrum.name if spectrum else "record",
        "least_contribution": None if table.modes else table.least_contribution,
        "mirrored": bridge.models.shape["mirrored"],
        "supports": [
            {"name": support.name, "distance": sum(bridge.study.spans[:n], 0.0)}
            for n, support in enumerate(bridge.study.supports)
        ],
    }


@dataclass(frozen=True)
class _Combiner:
    """Over the records. Where one of them has no estimate, neither has their combination."""

    how: str

    def __call__(self, values: Sequence[Any]) -> Any:
        if any(value is None for value in values):
            return None
        return (np.mean if self.how == "mean" else np.max)(values, axis=0).tolist()

    def by_name(self, tables: Sequence[Named]) -> Named:
        return {name: self([table[name] for table in tables]) for name in tables[0]}


def _errors(peaks: dict[str, Named]) -> dict[str, Named]:
    """Estimate / time history − 1."""
    truth = peaks[PEAKS["dynamic"]]
    return {
        key: {
            name: None if peak is None or not (true := truth[name]) else peak / true - 1
            for name, peak in peaks[PEAKS[pattern]].items()
        }
        for pattern, key in ERRORS.items()
    }


def _record(bridge: PushedBridge, run: RecordRun) -> Document:
    blank: Named = dict.fromkeys(bridge.main_peaks(run.dynamic))
    peaks: dict[str, Named] = {
        key: blank if (own := run.peaks(method)) is None else dict(bridge.main_peaks(own))
        for method, key in PEAKS.items()
    }
    spent = [name for name, limit in bridge.ultimates.items() if run.dynamic[bridge.columns[name]] > limit]
    methods: dict[str, Document] = {
        pattern: {
            "curve": each.curve.key,
            "analysis": each.analysis,
            "demand": each.demand,
            "demand_ratio": each.demand / each.curve.facts["oscillator"]["ultimate_displacement"],
            "within_curve": each.peaks is not None,
            "control_displacement": each.control_displacement,
        }
        for pattern, each in run.estimates.items()
    }
    methods["dynamic"] = {"analysis": run.analysis, "beyond_ultimate": [bridge.named(name) for name in spent]}
    for method, facts in methods.items():
        facts["piers"] = {
            bridge.support_name(position): _pier_state(bridge, position, run.peaks(method))
            for position in bridge.study.piers
        }
    return {"record": run.loading.record.name, **peaks, **_errors(peaks), **methods}


def _pier_state(bridge: PushedBridge, position: int, peaks: Floats | None) -> Named:
    if peaks is None:
        return dict.fromkeys(("ductility", "curvature_ductility", "damage"))
    pier = bridge.study.piers[position]
    drift = float(peaks[bridge.columns[f"{position}.pier"]])
    yielding, ultimate = pier.yield_displacement, pier.ultimate_displacement
    brittle = ultimate <= yielding * (1 + 1e-9)
    return {
        "ductility": drift / yielding,
        "curvature_ductility": bridge.curvature_ductility(position, peaks),
        "damage": float(drift > ultimate if brittle else damage(drift, yielding, ultimate)),
    }


def _piers(bridge: PushedBridge, by_record: Sequence[Document], combine: _Combiner) -> Document:
    piers = {}
    for position, pier in bridge.study.piers.items():
        name = bridge.support_name(position)
        laws = {
            key: getattr(pier, key).tolist()
            for key in ("yield_moment", "yield_curvature", "ultimate_moment", "ultimate_curvature")
        }
        real = bridge.study.supports[position - 1].members["pier"].real
        piers[name] = {
            "tension_strain": real.capacity("transverse").curve.tension_strain
            if isinstance(real, RcPier)
            else None,
            "height": pier.height,
            "failure_mode": pier.failure_mode,
            "yield_displacement": pier.yield_displacement,
            "ultimate_displacement": pier.ultimate_displacement,
            **{m: combine.by_name([record[m]["piers"][name] for record in by_record]) for m in METHODS},
            "segments": [
                {"segment": n + 1, "height": foot, **{key: values[n] for key, values in laws.items()}}
                for n, foot in enumerate(pier.feet.tolist())
            ],
        }
    return piers


def _nodes(bridge: PushedBridge, runs: Sequence[RecordRun], combine: _Combiner) -> list[Document]:
    combined = {method: combine([run.peaks(method) for run in runs]) for method in METHODS}
    return [
        {"node": node.name, "support": node.support, "distance": node.distance, "height": node.height}
        | {method: peaks and peaks[bridge.columns[node.response]] for method, peaks in combined.items()}
        for node in bridge.nodes
    ]


def _capacity(curve: Curve) -> float:
    """The elastic coefficient that the curve bears, by the rule of equal energy."""
    oscillator = curve.facts["oscillator"]
    return oscillator["khy"] * (2 * oscillator["ductility"] - 1) ** 0.5


def _structure(bridge: PushedBridge, curve: Curve) -> Document:
    """For `study check`. The safety factor is the specification's on a pier's plastic displacement."""
    structure = {key: curve.facts["oscillator"][key] for key in ("period", "khy", "ductility")}
    safety_factor = bridge.study.problem.bridge.file.rules.pier.build().alpha
    return structure | {"allowed_ductility": 1 + (structure["ductility"] - 1) / safety_factor}


def _curve(bridge: PushedBridge, curve: Curve) -> Document:
    facts, points = curve.facts, curve.facts["points"]
    control = next(node for node in bridge.deck if node.response == facts["control"])
    return {
        "pattern": curve.pattern,
        "control_node": control.name,
        "control_point": control.distance,
        "oscillator": facts["oscillator"],
        "levelled": facts["levelled"],
        "events": [
            {
                "point": event["point"],
                "event": event["event"],
                "members": [bridge.named(response) for response in event["responses"]],
                **{key: points[key][event["point"]] for key in ("displacement", "base_shear")},
            }
            for event in facts["events"]
        ],
        "modes": facts["modes"],
        "modes_taken": facts["modes_taken"],
        "periods_outside_spectrum": facts["periods_outside"],
        "points": points,
    }
