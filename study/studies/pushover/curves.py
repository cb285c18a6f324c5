"""A capacity curve: looked up by its hash, or else pushed, described and stored."""

import json
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from sqlalchemy import select

from study.base.arrays import Floats
from study.base.units import GRAVITY
from study.campaigns.loadings import Loading
from study.dynamics.equivalent import (
    LOAD_STEPS,
    BilinearFit,
    EquivalentCurve,
    along_curve,
    equivalent_curve,
    fit_bilinear,
)
from study.dynamics.patterns import ModalPattern, Weighing, contributions
from study.dynamics.pushover import push
from study.motions.spectra import response_spectrum
from study.store import keys
from study.store.database import Store
from study.store.tables.pushover import PushoverModeRow, PushoverPoint, StoredPushover
from study.structure.kinds import PHYSICS_VERSION
from study.studies.pushover.model import PushedBridge

# Part of every curve's key. Raise it whenever the same input would give another curve.
PUSHOVER_VERSION = 1
# Neither a standard's formula nor a processed record says anything about longer periods.
LONGEST_PERIOD = 10.0  # s
_LEAST_MODES_LISTED = 5


@dataclass(frozen=True)
class Pattern:
    name: str  # "adaptive" or "mass"
    loads: ModalPattern | Floats
    hashed: dict[str, Any]


def mass_pattern(bridge: PushedBridge) -> Pattern:
    """Loads on the deck alone, in the ratio of its masses."""
    return Pattern("mass", bridge.matrices.masses * bridge.on_deck, {})


def adaptive_pattern(bridge: PushedBridge, loading: Loading) -> Pattern:
    """With Sa from the study's design spectrum, or else from this record at 5% damping."""
    table, design = bridge.study.table, bridge.study.spectrum
    hashed: dict[str, Any] = {"modes": table.modes, "least_contribution": table.least_contribution}
    if design:
        shortest, longest = design.period_range
        reach = (shortest, longest if np.isfinite(longest) else LONGEST_PERIOD)
        hashed["spectrum"] = {"factor": design.factor, **vars(design.shape)}
    else:
        reach = (0.0, LONGEST_PERIOD)
        hashed["record_key"] = loading.record_key
    spectrum = design or partial(response_spectrum, loading.record)
    loads = ModalPattern(
        spectrum, reach, bridge.on_deck, bridge.modes_searched, table.least_contribution, table.modes
    )
    return Pattern("adaptive", loads, hashed)


@dataclass(frozen=True)
class Curve:
    """`facts` is what the store keeps. Its responses go by position, as the model's do."""

    key: str
    pattern: str
    facts: dict[str, Any]

    def peaks(self, demand: float) -> tuple[float, Floats] | None:
        """Steps 10 and 11: D_t and each response's size at the oscillator's peak D*, if on the curve."""
        points = self.facts["points"]
        if demand > points["oscillator_displacement"][-1]:
            return None
        control = np.interp([demand], points["oscillator_displacement"], points["displacement"])
        states = np.array(self.facts["states"])
        responses = along_curve(states[:, self.facts["control_column"]], states, control)
        return float(control[0]), np.abs(responses[0])


def find_curve(bridge: PushedBridge, model_key: str, pattern: Pattern, store: Store) -> Curve:
    hashed = keys.canonical(
        {
            "model_key": model_key,
            "pattern": pattern.name,
            **pattern.hashed,
            "ultimates": bridge.ultimates,
            "controls": bridge.controls,
            "load_steps": LOAD_STEPS,
            "physics_version": PHYSICS_VERSION,
            "pushover_version": PUSHOVER_VERSION,
        }
    )
    key = keys.digest(hashed.encode())
    if found := store.rows(select(StoredPushover.result).where(StoredPushover.key == key)):
        return Curve(key, pattern.name, json.loads(found[0].result))
    text = keys.canonical(curve_facts(bridge, pattern))
    curve = Curve(key, pattern.name, json.loads(text))
    _store(store, curve, {"model_key": model_key, "hashed": hashed, "result": text})
    return curve


def curve_facts(bridge: PushedBridge, pattern: Pattern) -> dict[str, Any]:
    pushed = push(bridge.system, pattern.loads, bridge.ultimates, bridge.controls)
    column = bridge.columns[pushed.control]
    control = pushed.responses[:, column]
    curve = equivalent_curve(bridge.matrices, control, pushed.displacements, pushed.loads)
    fit = fit_bilinear(curve.displacement, curve.force)
    points = {"displacement": curve.control, "base_shear": curve.base_shear}
    points |= {"oscillator_displacement": curve.displacement, "oscillator_force": curve.force}
    outside = [period for weighing in pushed.weighings for period in weighing.outside]
    return {
        "control": pushed.control,
        "control_column": column,
        "points": points,
        "states": pushed.responses,
        "events": [
            {
                "point": int(np.searchsorted(curve.control, control[event.point])),
                "event": event.kind,
                "responses": event.responses,
            }
            for event in pushed.events
        ],
        "modes": _modes(bridge, pushed.weighings[0]) if pushed.weighings else [],
        "modes_taken": [weighing.taken for weighing in pushed.weighings],
        "periods_outside": [min(outside), max(outside)] if outside else None,
        "oscillator": _oscillator(curve, fit),
        "levelled": bool(fit and fit.levelled),
    }


def _modes(bridge: PushedBridge, weighing: Weighing) -> list[dict[str, Any]]:
    """Table 1, for the elastic bridge: the modes taken, and the next."""
    modes, alpha = weighing.modes, contributions(weighing.participation, weighing.accelerations)
    tops = [f"{position}.node.{len(pier.lengths)}" for position, pier in bridge.study.piers.items()]
    translations = modes.shapes[bridge.matrices.shaken]
    largest = translations[np.abs(translations).argmax(axis=0), np.arange(len(alpha))]
    deck = bridge.gauge([node.response for node in bridge.deck]) @ modes.shapes / largest
    pier_tops = bridge.gauge(tops) @ modes.shapes / largest
    return [
        {
            "mode": n + 1,
            "period": modes.periods[n],
            "participation": weighing.participation[n],
            "sa": weighing.accelerations[n],
            "contribution": alpha[n],
            "relative_contribution": alpha[n] / alpha.max(),
            "mass_share": modes.excitation[n] ** 2 / (bridge.matrices.masses @ bridge.matrices.shaken),
            "taken": n < weighing.taken,
            "deck_shape": deck[:, n].round(6),
            "pier_top_shape": pier_tops[:, n].round(6),
        }
        for n in range(min(len(alpha), max(_LEAST_MODES_LISTED, weighing.taken + 1)))
    ]


def _oscillator(curve: EquivalentCurve, fit: BilinearFit | None) -> dict[str, float]:
    """A curve that never softens gives an elastic oscillator, whose ductility is 1."""
    end, stiffness = float(curve.displacement[-1]), float(curve.force[1] / curve.displacement[1])
    yielding = fit.yield_displacement if fit else end
    return {
        "mass": curve.mass,
        "period": 2 * np.pi * np.sqrt(curve.mass / stiffness),
        "khy": stiffness * yielding / (curve.mass * GRAVITY),
        "damping": curve.damping,
        "post_yield_ratio": fit.post_yield_ratio if fit else 1.0,
        "yield_displacement": yielding,
        "yield_force": stiffness * yielding,
        "ultimate_displacement": end,
        "ductility": end / yielding,
    }


def _store(store: Store, curve: Curve, columns: dict[str, str]) -> None:
    facts, own = curve.facts, {"pushover_key": curve.key}
    row = {"key": curve.key, "pattern": curve.pattern, "end_event": facts["events"][-1]["event"]}
    row |= facts["oscillator"] | columns
    points = [
        own | {"point": n} | dict(zip(facts["points"], values, strict=True))
        for n, values in enumerate(zip(*facts["points"].values(), strict=True))
    ]
    modes = [own | {k: v for k, v in mode.items() if not k.endswith("_shape")} for mode in facts["modes"]]
    store.add([(StoredPushover, [row]), (PushoverPoint, points), (PushoverModeRow, modes)])
