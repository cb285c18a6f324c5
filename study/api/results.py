"""What the API returns. Values are in kN, m, s and t."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from study.base.errors import InputError
from study.design.checked_values import checked_values
from study.store.database import Store
from study.store.designs import design_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Result:
    """A finished campaign of any kind."""

    campaign: int
    kind: str
    name: str
    computed: int  # analyses, in this run
    reused: int
    document: dict[str, Any] = field(repr=False)  # what --json prints
    tables: dict[str, pd.DataFrame] = field(repr=False)  # what `study export` writes
    _kept_in: tuple[str, str] | None = field(default=None, repr=False)  # its database, and its key there

    def figures(self, *, units: str | None = None, lang: str | None = None) -> "dict[str, Figure]":
        """The report's charts by name, drawn anew from the database. The options are `write_report`'s."""
        from study.api.display import report_figures

        if self._kept_in is None:
            raise InputError("this result did not come from a database; get it with study.load")
        return report_figures(*self._kept_in, units, lang)

    def _repr_html_(self) -> str:
        from study.api.display import summary_html

        return summary_html(self.document)

    def analysed_designs(self, cell: int = 1) -> pd.DataFrame:
        """Every design that the search of this cell analysed in full, from the best, with its costs.

        An `optimize` has one cell, and one more for each case.
        """
        if self._kept_in is None:
            raise InputError("this result did not come from a database; get it with study.load")
        database, key = self._kept_in
        with Store(database, create=False) as store:
            return pd.DataFrame(design_rows(store, key, cell))

    def _series(self, key: str) -> "pd.Series[float]":
        return pd.Series(self.document.get(key, {}), name=key, dtype=float)


class Analysis(Result):
    """One bridge. A cost is None if the study gives no prices."""

    @property
    def peaks(self) -> "pd.Series[float]":
        return self._series("peaks")

    @property
    def shears(self) -> "pd.Series[float]":
        """By support."""
        return self._series("shears")

    @property
    def forces(self) -> "pd.Series[float]":
        """Shears, devices' forces and strokes, the deck's acceleration, and residual displacements."""
        return self._series("forces")

    @property
    def limits(self) -> "pd.Series[float]":
        return self._series("limits")

    @property
    def checked(self) -> "pd.Series[float]":
        """The greatest value that was checked against each of the `limits`. `peaks` are only nominal."""
        return pd.Series(checked_values(self.document), name="checked", dtype=float)

    @property
    def initial_cost(self) -> float | None:
        return self.document.get("initial_cost")

    @property
    def repair_cost(self) -> float | None:
        return self.document.get("repair_cost")

    @property
    def total_cost(self) -> float | None:
        return self.document.get("total_cost")

    @property
    def life_cycle_cost(self) -> float | None:
        """Where that is the objective, or the rate of collapse is limited."""
        return self.document.get("life_cycle_cost")


class Risk(Result):
    """One bridge over its site's hazard. Losses and rates are for a year."""

    @property
    def initial_cost(self) -> float:
        return self.document["initial_cost"]

    @property
    def annual_loss(self) -> float:
        return self.document["annual_loss"]

    @property
    def life_cycle_cost(self) -> float:
        return self.document["life_cycle_cost"]

    @property
    def collapse_rate(self) -> float:
        return self.document["collapse_rate"]

    @property
    def rates(self) -> pd.DataFrame:
        """A row for collapse and for each limit, with its fragility."""
        return self.tables["rates"]


class Optimum(Analysis):
    """The cheapest design if `feasible`; otherwise one that breaks a limit."""

    @property
    def design(self) -> "pd.Series[float]":
        return self._series("design")

    @property
    def feasible(self) -> bool:
        return self.document["feasible"]

    @property
    def alternatives(self) -> pd.DataFrame:
        """Clearly different designs within 2% of the cost, and the best one with identical supports."""
        return self.tables.get("alternatives", pd.DataFrame())


class Sample(Result):
    @property
    def designs(self) -> pd.DataFrame:
        """A row for each design: its variables, peaks and costs."""
        return self.tables["designs"]


class Sweep(Result):
    @property
    def optima(self) -> pd.DataFrame:
        """A row for each cell. Look at `feasible` before the costs."""
        return self.tables["optima"]


class Sharing(Result):
    @property
    def shares(self) -> list[float]:
        return self.document["shares"]

    @property
    def targets(self) -> list[float]:
        return self.document["targets"]

    @property
    def period(self) -> float:
        return self.document["period"]

    @property
    def feasible(self) -> bool:
        """By the static method alone."""
        return self.document["feasible"]

    @property
    def passed(self) -> bool:
        """Feasible, within any allowed share error, and within its limits in any dynamic check."""
        return bool(self.tables["optima"]["passed"].iloc[0])

    @property
    def verdict(self) -> str:
        return self.tables["optima"]["verdict"].iloc[0]


class Nomogram(Result):
    @property
    def points(self) -> pd.DataFrame:
        """A row for each site, period and ductility."""
        return self.tables["nomogram"]


class Check(Result):
    @property
    def passed(self) -> bool:
        return self.document["passed"]


class Pushover(Result):
    @property
    def peaks(self) -> "pd.Series[float]":
        """The estimates; NaN where there is none, because demand passes the end of the curve."""
        return self._series("peaks").reindex(self.dynamic_peaks.index)

    @property
    def dynamic_peaks(self) -> "pd.Series[float]":
        return self._series("dynamic_peaks")


BY_KIND: dict[str, type[Result]] = {
    "analyze": Analysis,
    "optimize": Optimum,
    "sample": Sample,
    "sweep": Sweep,
    "risk": Risk,
    "share": Sharing,
    "nomogram": Nomogram,
    "check": Check,
    "pushover": Pushover,
}
