"""From the oscillators' ductilities to the yield coefficient of least total cost (figures 7 and 8)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from study.base.arrays import Floats
from study.studies.nomogram.costs import DAMAGE_LEVELS, Costs, damage_levels

Edge: TypeAlias = Literal["lower", "upper"]

NEAR = 0.02  # of the least total cost
RESAMPLES = 200
SCATTER_QUANTILES = (0.05, 0.95)


@dataclass(frozen=True)
class CostCurve:
    """One period and ductility, over the grid of yield coefficients."""

    period: float
    ductility: float
    khy: Floats
    initial_cost: Floats
    expected_loss: Floats
    damage_probabilities: Floats  # (damage level, khy)
    resampled_total: Floats | None  # (resample, khy)

    @property
    def total_cost(self) -> Floats:
        """TC = C_I + Σ P_f C_f, equation 1."""
        return self.initial_cost + self.expected_loss


@dataclass(frozen=True)
class Optimum:
    """A point of the nomogram."""

    period: float
    ductility: float
    khy: float
    total_cost: float
    initial_cost: float
    expected_loss: float
    band_low: float  # the least and the greatest khy within NEAR of the least cost
    band_high: float
    scatter_low: float | None  # 90% of resampled sets of waves have their optimum between these
    scatter_high: float | None
    cost_error: float | None  # the standard error of the total cost
    edge: Edge | None  # of the grid, so that the true optimum may lie beyond it
    extrapolated: bool  # outside the yield coefficients that the cost equations were fitted to


def resampled_probabilities(probabilities: Floats, groups: Sequence[object], seed: int) -> Floats | None:
    """The waves' probabilities, as they might be had other waves been drawn: (resample, wave).

    Each group (a level) is drawn again from its own waves. Drawing n − 1 of n gives the variance of their
    mean without bias (Rao and Wu 1988). None if no group has two waves to compare.
    """
    members: dict[object, list[int]] = {}
    for wave, group in enumerate(groups):
        members.setdefault(group, []).append(wave)
    several = [waves for waves in members.values() if len(waves) > 1 and probabilities[waves].any()]
    if not several:
        return None
    rng, weights = np.random.default_rng(seed), np.tile(probabilities, (RESAMPLES, 1))
    for waves in several:
        count = len(waves)
        drawn = rng.multinomial(count - 1, np.full(count, 1 / count), size=RESAMPLES) * probabilities[waves]
        total = drawn.sum(axis=1, keepdims=True)
        np.copyto(drawn, probabilities[waves], where=total == 0)
        weights[:, waves] = drawn * probabilities[waves].sum() / drawn.sum(axis=1, keepdims=True)
    return weights


def cost_curve(
    period: float,
    ductility: float,
    khy: Floats,
    responses: Floats,
    probabilities: Floats,
    costs: Costs,
    ultimate_ratio: float,
    resampled: Floats | None = None,
) -> CostCurve:
    """`responses` are ductilities by (khy, wave). What the waves' probabilities leave of 1 does no damage."""
    if not np.isfinite(responses).all():
        raise ValueError("a failed analysis has no damage level")
    levels = damage_levels(responses, ductility, ultimate_ratio) - 1
    chances = np.array([((levels == level) * probabilities).sum(axis=1) for level in range(DAMAGE_LEVELS)])
    chances[0] = np.maximum(1 - chances[1:].sum(axis=0), 0.0)
    initial, losses = costs.initial_cost(khy, period, ductility), costs.losses(khy, period, ductility)
    totals = None
    if resampled is not None:
        # einsum, not BLAS, whose last bits depend on the number of threads.
        totals = initial + np.einsum("rw,kw->rk", resampled, np.take_along_axis(losses.T, levels, axis=1))
    return CostCurve(period, ductility, khy, initial, (chances * losses).sum(axis=0), chances, totals)


def least_cost(curve: CostCurve, costs: Costs) -> Optimum:
    total, khy = curve.total_cost, curve.khy
    best = int(total.argmin())
    near = khy[total <= (1 + NEAR) * total[best]]
    low = high = error = None
    if curve.resampled_total is not None:
        optima = khy[curve.resampled_total.argmin(axis=1)]
        low, high = np.quantile(optima, SCATTER_QUANTILES, method="inverted_cdf").tolist()
        error = float(curve.resampled_total[:, best].std(ddof=1))
    return Optimum(
        period=curve.period,
        ductility=curve.ductility,
        khy=float(khy[best]),
        total_cost=float(total[best]),
        initial_cost=float(curve.initial_cost[best]),
        expected_loss=float(curve.expected_loss[best]),
        band_low=float(near[0]),
        band_high=float(near[-1]),
        scatter_low=low,
        scatter_high=high,
        cost_error=error,
        edge="upper" if best == len(khy) - 1 else "lower" if best == 0 else None,
        extrapolated=not costs.fitted_khy[0] <= khy[best] <= costs.fitted_khy[1],
    )


def required_khy(khy: Floats, responses: Floats, ductility: float) -> float | None:
    """A point of a required-yield spectrum: the khy above which no response exceeds `ductility`.

    It is interpolated on logarithmic axes, and None if it lies off the grid.
    """
    over = np.flatnonzero(responses > ductility)
    if not over.size or over[-1] == len(khy) - 1:
        return None
    pair = [over[-1] + 1, over[-1]]
    return float(np.exp(np.interp(np.log(ductility), np.log(responses[pair]), np.log(khy[pair]))))
