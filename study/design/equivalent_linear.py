"""The codes' hand check of an isolated bridge: one oscillator, with secant stiffness and equivalent damping.

It is for one design, along its axis, in kN, m and s. The masses of piers and footings are left out.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import scipy

from study.base.units import GRAVITY
from study.design.costs import yield_displacement
from study.motions.design_spectra import (
    AASHTO,
    EUROCODE,
    DesignSpectrum,
    Ramped,
    damping_factor,
    eurocode_damping,
)

Values = Mapping[str, float]
_FURTHEST, _NEAREST, _STRIDE = 5.0, 1e-5, 1.3  # m; the displacements that are tried, and their ratio
_AASHTO_MOST_REDUCTION = 1.7
_AASHTO_LEAST_DISPLACEMENT = 8 * 0.0254  # m, for an SD1 Teff / BL of 1 s


@dataclass(frozen=True)
class SupportState:
    force: float
    bearing: float  # its displacement
    pier: float
    energy: float  # lost in a cycle, without the damper


@dataclass(frozen=True)
class Support:
    """One of `count`, with each member's values as they are analysed."""

    count: int
    members: Mapping[str, Values]

    def _carried(self, moved: float) -> float:
        """By the bearing and any stopper, on their skeletons."""
        bearing, stopper = self.members["bearing"], self.members.get("stopper")
        force = (
            min(bearing["k1"] * moved, bearing["qd"] + bearing["k2"] * moved)
            if "qd" in bearing
            else bearing["k"] * moved
        )
        if stopper:
            force += min(stopper["k"] * max(moved - stopper["gap"], 0.0), stopper.get("strength", math.inf))
        return force

    def _resisted(self, top: float) -> tuple[float, float]:
        """The force that moves the pier's top this far, and the pier's own share of that movement."""
        pier, base = self.members["pier"], self.members["foundation"]
        arm = pier["height"] + base["thickness"]
        give = (base["rocking"] - 2 * base["coupling"] * arm + base["sway"] * arm**2) / (
            base["sway"] * base["rocking"] - base["coupling"] ** 2
        )
        strength, ratio = pier["yield_moment"] / pier["height"], pier["post_yield_ratio"]
        elastic = strength / pier["yield_displacement"]
        yielded = ((1 - ratio) * strength + ratio * elastic * top) / (1 + ratio * elastic * give)
        force = min(top / (1 / elastic + give), yielded)
        return force, top - give * force

    def at(self, deck: float) -> SupportState:
        moved, bent, bearing = deck, 0.0, self.members["bearing"]
        if pier := self.members.get("pier"):
            moved = scipy.optimize.brentq(
                lambda own: self._carried(own) - self._resisted(deck - own)[0], 0, deck
            )
            bent = self._resisted(deck - moved)[1]
        force, energy = self._carried(moved), 0.0
        if "qd" in bearing:
            energy += 4 * bearing["qd"] * max(moved - float(yield_displacement(bearing)), 0.0)
        if pier:
            damping = pier["damping"] + _takeda_damping(bent / pier["yield_displacement"], pier)
            below = self.members["foundation"]["damping"] * (deck - moved - bent)
            energy += 2 * math.pi * force * (damping * bent + below)
        return SupportState(force, moved, bent, energy)

    def damper_energy(self, stroke: float, omega: float) -> float:
        """λ c ω^α d^(1 + α), in one harmonic cycle; less what its spring takes, as if it were linear."""
        if not (damper := self.members.get("damper")):
            return 0.0
        power = damper["exponent"]
        shape = 2 ** (2 + power) * math.gamma(1 + power / 2) ** 2 / math.gamma(2 + power)
        rigid = shape * damper["c"] * omega**power * stroke ** (1 + power)
        return float(rigid / (1 + (rigid / (math.pi * stroke**2 * damper["k"])) ** 2)) if rigid else 0.0


def _takeda_damping(ductility: float, pier: Values) -> float:
    """Of its steady loop: (1 − secant / unloading stiffness) / π."""
    if ductility <= 1:
        return 0.0
    secant = (1 + pier["post_yield_ratio"] * (ductility - 1)) / ductility
    return float(max(0.0, 1 - secant * ductility ** pier["unloading_exponent"]) / math.pi)


def damping_rule(spectrum: DesignSpectrum) -> tuple[str, Callable[[float], float]]:
    """The factor on a spectrum at 5% that its own code uses, in words and as a function of the damping."""
    if spectrum.source.startswith(AASHTO):
        words = "AASHTO's 1 / B, with B = (h / 0.05)^0.3 up to 1.7 (recalled)"
        return words, lambda damping: 1 / min((max(damping, 0.02) / 0.05) ** 0.3, _AASHTO_MOST_REDUCTION)
    if spectrum.source.startswith(EUROCODE):
        return "EN 1998-1's η = √(0.10 / (0.05 + h)), at least 0.55 (seen)", eurocode_damping
    return "the highway specification's 1.5 / (40 h + 1) + 0.5 (seen)", lambda h: damping_factor(min(h, 0.99))


@dataclass(frozen=True)
class Estimate:
    displacement: float  # of the deck
    stiffness: float
    period: float
    damping: float
    damping_factor: float


def estimate(weight: float, supports: Sequence[Support], spectrum: DesignSpectrum) -> Estimate | None:
    """The largest displacement that the spectrum gives back. None if there is none under 5 m."""
    factor = damping_rule(spectrum)[1]

    def at(deck: float) -> Estimate:
        pairs = [(each, each.at(deck)) for each in supports]
        stiffness = sum(each.count * state.force for each, state in pairs) / deck
        omega = math.sqrt(stiffness * GRAVITY / weight)
        energy = sum(
            each.count * (own.energy + each.damper_energy(own.bearing, omega)) for each, own in pairs
        )
        damping = energy / (2 * math.pi * stiffness * deck**2)
        return Estimate(deck, stiffness, 2 * math.pi / omega, damping, factor(damping))

    def shortfall(deck: float) -> float:
        found = at(deck)
        return (
            found.damping_factor * float(spectrum(found.period)) * (found.period / (2 * math.pi)) ** 2 - deck
        )

    deck = _FURTHEST
    while deck > _NEAREST and shortfall(deck) < 0:
        deck /= _STRIDE
    return at(scipy.optimize.brentq(shortfall, deck, deck * _STRIDE)) if _NEAREST < deck < _FURTHEST else None


def least_displacement(found: Estimate | None, spectrum: DesignSpectrum) -> float:
    """AASHTO's 8 SD1 Teff / BL inches (seen), in m. Without an estimate, the furthest that was tried."""
    if found is None:
        return _FURTHEST
    assert isinstance(spectrum.shape, Ramped)
    corner = spectrum.shape.tc
    sd1 = float(spectrum(corner)) * corner / GRAVITY
    return _AASHTO_LEAST_DISPLACEMENT * sd1 * found.period * found.damping_factor
