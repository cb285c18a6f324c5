"""Which of a problem's analyses are made: all of them, those that verify, or a few that stand for them."""

from collections.abc import Callable
from dataclasses import dataclass

from study.base.arrays import Floats
from study.campaigns.loadings import Loading
from study.inputs.bounds import NOMINAL
from study.studies.bridge.demands import Demand
from study.studies.bridge.stripes import Stripes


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
