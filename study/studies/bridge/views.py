"""Which of a problem's analyses are made: all of them, those that verify, or a few that stand for them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from study.base.arrays import Floats
from study.campaigns.loadings import Loading
from study.inputs.bounds import NOMINAL
from study.inputs.designs import Designs
from study.studies.bridge.demands import Demand

if TYPE_CHECKING:
    from study.studies.bridge.problem import BridgeProblem

_ROUGH_RECORDS = 4  # of each demand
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

    @property
    def analyses(self) -> int:
        """Of one design in one direction."""
        return len(self.variants) * sum(map(len, self.loadings))

    def of_variant(self, by_record: Floats, variant: str) -> Floats:
        return by_record[self.variants.index(variant if variant in self.variants else NOMINAL)]

    def summed_up(self, demand: Demand, by_record: Floats, condition: Condition) -> Floats:
        own = self.of_variant(by_record, condition.variant)
        return self.statistic(demand, own) if condition.is_checked else demand.combined(own)


def rough_view(problem: "BridgeProblem", designs: Designs, by_record: list[Floats], anchor: int) -> View:
    """From designs that were analysed whole: the governing variants, under the most telling records."""
    exact = np.maximum(problem.peaks_of(designs, by_record, problem.whole), problem.floors)
    sound = np.asarray((exact > 0).all(axis=1))  # which a failed analysis is not
    if not sound[anchor]:
        return problem.whole
    size, names = len(problem.judged), problem.whole.variants
    uses = (exact / problem.limits_of(designs))[sound, : size * len(problem.conditions)]
    uses = uses.reshape(len(uses), -1, size)
    governing = {problem.conditions[n].variant for n in uses.argmax(axis=1)[uses.max(axis=1) > _FAR_OFF]}
    variants = [n for n, name in enumerate(names) if name in governing | {NOMINAL}]
    records = [
        _most_telling(demand, own[variants][:, sound, :, : len(problem.responses)])
        for demand, own in zip(problem.demands, by_record, strict=True)
    ]
    view = View(
        [[loadings[n] for n in own] for loadings, own in zip(problem.whole.loadings, records, strict=True)],
        [names[n] for n in variants],
        Demand.combined,
    )
    rough = problem.peaks_of(
        designs, [own[variants][:, :, n] for own, n in zip(by_record, records, strict=True)], view
    )
    return replace(view, correction=exact[anchor] / np.maximum(rough[anchor], problem.floors))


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
