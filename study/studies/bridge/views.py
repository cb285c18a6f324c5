"""Which of a problem's analyses are made: all of them, those that verify, or a few that stand for them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from study.base.arrays import Flags, Floats
from study.campaigns.loadings import Loading
from study.design.losses import annual
from study.inputs.bounds import NOMINAL
from study.inputs.designs import Designs
from study.studies.bridge.demands import Demand
from study.studies.bridge.stripes import Stripes

if TYPE_CHECKING:
    from study.studies.bridge.problem import BridgeProblem

_ROUGH_RECORDS = 4  # of each demand
_ROUGH_STRIPES = 8  # records
_FAR_OFF = 0.7  # of a limit


@dataclass(frozen=True)
class Condition:
    """One variant of the bridge under one demand."""

    demand: int
    variant: str
    is_checked: bool = True  # against the demand's limits; if not, it is there to price the design


@dataclass(frozen=True, eq=False)
class View:
    loadings: list[list[Loading]]  # by demand
    variants: list[str]  # the nominal bridge first; it also stands for any that is left out
    statistic: Callable[[Demand, Floats], Floats]  # of the records' peaks, which limits are set against
    correction: Floats | float = 1.0  # for each column
    stripes: Stripes | None = None  # where the design is judged by its risk

    @property
    def analyses(self) -> int:
        """Of one design in one direction."""
        return len(self.variants) * sum(map(len, self.loadings)) + (
            self.stripes.analyses if self.stripes else 0
        )

    def of_variant(self, by_record: Floats, variant: str) -> Floats:
        return by_record[self.variants.index(variant if variant in self.variants else NOMINAL)]

    def summed_up(self, demand: Demand, by_record: Floats, condition: Condition) -> Floats:
        own = self.of_variant(by_record, condition.variant)
        return self.statistic(demand, own) if condition.is_checked else demand.combined(own)


def rough_view(problem: "BridgeProblem", designs: Designs, by_record: list[Floats], anchor: int) -> View:
    """From designs that were analysed whole: the governing variants, under the most telling records."""
    exact = np.maximum(problem.peaks_of(designs, by_record, problem.whole), problem.floors)
    sound = np.asarray((exact >= 0).all(axis=1) & (exact[:, 0] > 0))  # which a failed analysis is not
    if not sound[anchor]:
        return problem.whole
    size, names = len(problem.judged), problem.whole.variants
    uses = (exact / problem.limits_of(designs))[sound, : size * len(problem.conditions)]
    uses = uses.reshape(len(uses), -1, size)
    governing = {problem.conditions[n].variant for n in uses.argmax(axis=1)[uses.max(axis=1) > _FAR_OFF]}
    variants = [n for n, name in enumerate(names) if name in governing | {NOMINAL}]
    records = [
        _most_telling(demand, own[variants][:, sound, :, : len(problem.responses)])
        for demand, own in zip(problem.demands, by_record, strict=False)
    ]
    stripes = problem.whole.stripes
    stripes = stripes and stripes.coarse(_spread_by_loss(problem, designs, by_record[-1], sound))
    view, rough = _part(problem, designs, by_record, variants, records, stripes)
    return replace(view, correction=exact[anchor] / rough[anchor])


def near_view(problem: "BridgeProblem", designs: Designs, by_record: list[Floats], margin: float) -> View:
    """From one design that was analysed whole: all the records, but few levels."""
    whole, limited = problem.whole, np.isfinite(problem.limits)
    assert whole.stripes
    exact = np.maximum(problem.peaks_of(designs, by_record, whole), problem.floors)
    variants, records = list(range(len(whole.variants))), [list(range(len(own))) for own in whole.loadings]
    if (
        problem.objective.minimize != "total"
        and not limited[: len(problem.judged) * len(problem.conditions)].any()
    ):
        variants, records = [0], [[0]] * len(records)  # the demands decide nothing
    view, near = _part(problem, designs, by_record, variants, records, whole.stripes.coarse())
    return replace(view, correction=exact[0] / near[0] * (1 + margin * limited))


def _part(
    problem: "BridgeProblem",
    designs: Designs,
    by_record: list[Floats],
    variants: list[int],
    records: list[list[int]],
    stripes: Stripes | None,
) -> tuple[View, Floats]:
    """A view of these variants and each demand's records, and what it makes of the designs."""
    whole = problem.whole
    loadings = [[own[n] for n in chosen] for own, chosen in zip(whole.loadings, records, strict=True)]
    view = View(loadings, [whole.variants[n] for n in variants], Demand.combined, stripes=stripes)
    samples = [own[variants][:, :, chosen] for own, chosen in zip(by_record, records, strict=False)]
    if stripes and whole.stripes:
        samples.append(stripes.within(whole.stripes, by_record[-1]))
    return view, np.maximum(problem.peaks_of(designs, samples, view), problem.floors)


def _spread_by_loss(problem: "BridgeProblem", designs: Designs, peaks: Floats, sound: Flags) -> list[int]:
    """Records from the mildest to the most harmful, in equal steps of their rank."""
    stripes, initial = problem.whole.stripes, problem.initial_costs(designs)
    assert stripes
    losses = [
        stripes.losses(designs, n, peaks[:, n], initial[n]).total for n in np.flatnonzero(sound).tolist()
    ]
    ranked = np.argsort(
        np.sum([own.sum(axis=1) / (annual(own) or 1.0) for own in losses], axis=0), kind="stable"
    )
    return np.unique(
        ranked[((np.arange(_ROUGH_STRIPES) + 0.5) * len(ranked) / _ROUGH_STRIPES).astype(int)]
    ).tolist()


def _most_telling(demand: Demand, peaks: Floats) -> list[int]:
    """Records are added one by one, so that the ratio of their peaks to the whole suite's varies least."""
    exact, chosen = demand.bound(peaks), list[int]()

    def scatter(records: list[int]) -> float:
        ratios = np.log(np.maximum(demand.combined(peaks[:, :, records]), 1e-12) / exact)
        return float(ratios.var(axis=1).mean())

    while len(chosen) < min(_ROUGH_RECORDS, peaks.shape[2]):
        chosen.append(
            min((n for n in range(peaks.shape[2]) if n not in chosen), key=lambda n: scatter([*chosen, n]))
        )
    return sorted(chosen)
