"""Waves with probabilities (Sakai, Murono and Sawada, section 3(1)b).

A wave is made from its `Recipe` alone, so neither its neighbours nor any probability can change its samples.
"""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from study.motions.design_spectra import Tabulated
from study.motions.hazard.attenuation import Attenuation, Earthquake, Measure
from study.motions.hazard.conditioning import conditional_spectrum
from study.motions.hazard.levels import Hazard
from study.motions.hazard.peak_matching import match_with_peak, peak
from study.motions.record import Record
from study.motions.synthesis import group_delay_wave, match_spectrum, misfit, noda_envelope, period_grid

WAVES_PER_LEVEL = 20
# To the end of the attenuation model, since a yielding structure's period grows.
MATCHED_PERIODS = (0.1, 5.0)
_JUDGED_PERIODS = period_grid(0.1, 4.0, per_decade=37)  # not those that were matched


@dataclass(frozen=True)
class Recipe:
    measure: Measure
    level: float  # m/s² or m/s
    earthquake: Earthquake
    spectrum: Tabulated
    number: int  # among the level's waves of this earthquake
    seed: int
    conditioned: bool = False  # the spectrum is the one to reach at this level, and not just a shape


@dataclass(frozen=True)
class PlannedWave:
    recipe: Recipe
    source: str
    probability: float


def apportion(shares: Sequence[float], total: int) -> list[int]:
    """Whole numbers that add up to `total`, by largest remainder."""
    exact = total * np.asarray(shares) / np.sum(shares)
    counts = np.floor(exact + 1e-9).astype(int)
    counts[np.argsort(np.round(counts - exact, 9), kind="stable")[: total - counts.sum()]] += 1
    return counts.tolist()


def plan_waves(
    hazard: Hazard, model: Attenuation, per_level: int, seed: int, conditioned: bool = False
) -> list[PlannedWave]:
    """Each level's waves, shared among its sources by contribution. They divide its probability equally."""
    planned = []
    for level in hazard.levels:
        made: Counter[Earthquake] = Counter()
        counts = apportion([each.share for each in level.contributions], per_level)
        for contribution, count in zip(level.contributions, counts, strict=True):
            earthquake = contribution.earthquake
            spectrum = (
                conditional_spectrum(model, earthquake, hazard.measure, level.value)
                if conditioned
                else model.spectrum(earthquake)
            )
            for _ in range(count):
                made[earthquake] += 1
                recipe = Recipe(
                    hazard.measure, level.value, earthquake, spectrum, made[earthquake], seed, conditioned
                )
                planned.append(PlannedWave(recipe, contribution.source, level.probability / per_level))
    return planned


def bedrock_wave(recipe: Recipe) -> tuple[Record, float]:
    """The wave at its level, and its mean misfit from 0.1 to 4 s: to the spectrum, or else to its shape."""
    earthquake = recipe.earthquake
    drawn_for = (recipe.level, earthquake.magnitude, earthquake.distance_km, earthquake.deep, recipe.number)
    text = " ".join([str(recipe.seed), *(f"{float(each):.9g}" for each in drawn_for)])
    rng = np.random.default_rng(int.from_bytes(hashlib.sha256(text.encode()).digest()))
    start = group_delay_wave(noda_envelope(earthquake.magnitude, earthquake.distance_km), rng)
    name = f"M{earthquake.magnitude:g} at {earthquake.distance_km:g} km, no. {recipe.number}"
    start = replace(start, name=name)
    if recipe.conditioned:
        wave = match_with_peak(start, recipe.spectrum, MATCHED_PERIODS, recipe.measure, recipe.level)
        return wave, misfit(wave, recipe.spectrum, _JUDGED_PERIODS).mean
    matched = match_spectrum(start, recipe.spectrum, period_range=MATCHED_PERIODS)
    scaled = matched.acceleration * (recipe.level / peak(matched, recipe.measure))
    return replace(matched, acceleration=scaled), misfit(matched, recipe.spectrum, _JUDGED_PERIODS).mean
