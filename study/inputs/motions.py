"""The [motions] table: a suite of records and waves, how their peaks are combined, and the longest step."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field, model_validator

from study.base.errors import InputError
from study.base.units import TIME
from study.inputs.generated import generated_waves
from study.inputs.notices import warn_and_keep
from study.inputs.record_entries import RecordEntry, RecordsEntry, located
from study.inputs.schema import KeyedError, Rule, Table, checked_quantity, measured, one_of, whole
from study.inputs.shapes import QUANTITY, Reader, list_of
from study.inputs.source import Source
from study.inputs.targets import TargetTable, load_target
from study.motions.design_spectra import AASHTO, EUROCODE, DesignSpectrum
from study.motions.scaling import RULES, USUAL_FACTORS, best_fitting, scale_factors
from study.motions.suite import GENERATED, Suite
from study.motions.suite_waves import Recipe
from study.motions.synthesis import period_grid

__all__ = ["LONGEST_STEP", "MOST_WAVES", "MotionsTable", "RecordEntry", "RecordsEntry", "Suite"]

LONGEST_STEP = 0.01  # s
_POOR_MATCH = 0.15
MOST_WAVES = 1_000
_FEWEST_FOR_MEAN = 7  # records; with fewer, those standards take the largest response
_PERIODS = (0.1, 6.0)  # s; a yielded isolated bridge seldom has a longer one
_STEP = Rule("from 0.00001 to 0.1 s", lambda value: 1e-5 <= value <= 0.1)
_PERIOD = Rule("from 0.02 to 10 s", lambda value: 0.02 <= value <= 10)


def _period_range(given: Any) -> tuple[float, float]:
    if isinstance(given, list | tuple) and len(given) == 2:
        shortest, longest = (checked_quantity(each, TIME, _PERIOD) for each in given)
        if shortest < longest:
            return shortest, longest
    raise InputError(f"must be [shortest, longest], such as [0.1, 6], not {given!r}")


class MotionsTable(Table):
    records: list[RecordsEntry] = Field(default_factory=list)
    generate: Annotated[int, whole(0, MOST_WAVES)] | None = None
    select: Annotated[int, whole()] | None = None
    scaling: Annotated[str, one_of(*RULES)] | None = None
    periods: Annotated[tuple[float, float], Reader(_period_range, shape=list_of(QUANTITY, 2, 2))] | None = (
        None
    )
    seed: Annotated[int, whole(0)] | None = None
    target: TargetTable | None = None
    combine: Annotated[str, one_of("mean", "max")] = "mean"
    dt: Annotated[float, measured(TIME, _STEP)] = LONGEST_STEP

    @model_validator(mode="after")
    def _has_records_to_fit(self) -> "MotionsTable":
        for key in ("select", "scaling"):
            if getattr(self, key) and self.generate and not self.records:
                raise KeyedError(
                    key, "is for listed records, and there are none; generated waves fit already"
                )
        return self

    def load(self, source: Source, key: str = "motions", stream: str = "search") -> Suite:
        """`key` is where the table stands in the study file. Each `stream` has waves of its own."""
        seed = source.seed if self.seed is None else self.seed
        asked = (
            self.records,
            self.generate,
            self.select,
            self.scaling,
            self.periods,
            self.target,
            self.combine,
        )
        memo = (Suite, source.subfolder, repr(asked), seed, stream)
        if memo not in source.memo:
            source.memo[memo] = self._suite(source, key, seed, stream)
        return source.memo[memo]

    def _suite(self, source: Source, key: str, seed: int, stream: str) -> Suite:
        where = f"{source.name}: {key}"
        if not (self.records or self.generate):
            raise InputError(
                f"{where}.records: there are none; list some, or give a target and generate = 24"
            )
        with located(f"{where}.target"):
            target = load_target(self.target, source) if self.target else None
        uses = [use for use in ("generate", "select", "scaling") if getattr(self, use)]
        if uses and not target:
            raise InputError(f'{where}.{uses[0]}: needs a target, such as target = "highway-type2-ground2"')
        rows = [
            row
            for n, entry in enumerate(self.records, 1)
            for row in entry.load(source, f"{key}.records[{n}]")
        ]
        factors, origins = [row[1] for row in rows], [row[2] for row in rows]
        suite = Suite([row[0] for row in rows], target, factors=factors, origins=origins)
        if target and (uses or self.periods):
            periods = self._periods(target, where)
            suite = replace(suite, periods=periods)
            if rows and (self.select or self.scaling):
                suite = self._fitted(suite, source, target, periods, where)
            if self.generate:
                suite = _with_waves(suite, source, Recipe(target, periods, seed, stream), self.generate)
        _warn_of_repeats(suite, source, key)
        if stream == "search" and self.combine == "mean" and (few := _doubt_of_count(suite)):
            warn_and_keep(source, few)
        return suite

    def _periods(self, target: DesignSpectrum, where: str) -> tuple[float, float]:
        (first, last), (shortest, longest) = target.period_range, self.periods or _PERIODS
        if shortest < first or longest > last:
            raise InputError(
                f"{where}.periods: {target.name} covers {first:g} to {last:g} s, not {shortest:g} to "
                f"{longest:g} s; extend its table, or give periods = [shortest, longest] within it"
            )
        return shortest, longest

    def _fitted(
        self, suite: Suite, source: Source, target: DesignSpectrum, periods: tuple[float, float], where: str
    ) -> Suite:
        listed, span = len(suite.records), f"from {periods[0]:g} to {periods[1]:g} s"
        if self.select and self.select > listed:
            raise InputError(f"{where}.select: asks for {self.select} records, but only {listed} are listed")
        grid = period_grid(*periods, per_decade=100)
        ratios = suite.spectra(grid) / target(grid)
        kept = best_fitting(ratios, self.scaling, self.select or listed)
        changes = dict(zip(kept, scale_factors(ratios[kept], self.scaling).tolist(), strict=True))
        records = [
            replace(suite.records[n], acceleration=change * suite.records[n].acceleration)
            for n, change in changes.items()
        ]
        factors = [suite.factors[n] * change for n, change in changes.items()]
        notes = []
        if self.select:
            what = "in shape" if self.scaling else "as they are"
            notes += [f"Of {listed} listed records, these {len(kept)} fit the target best, {what}, {span}."]
        if self.scaling:
            notes += [f"{RULES[self.scaling]}, {span}."]
            least, most = USUAL_FACTORS
            odd = [
                f"{record.name} by {abs(factor):.3g}"
                for record, factor in zip(records, factors, strict=True)
                if not least <= abs(factor) <= most
            ]
            if odd:
                shown = ", ".join(odd[:4]) + (f" and {len(odd) - 4} more" if len(odd) > 4 else "")
                notes += [f"Scaled beyond {least:g} to {most:g} times, and so unlike real shaking: {shown}."]
                warn_and_keep(source, notes[-1])
        origins = [suite.origins[n] for n in kept]
        return Suite(records, target, periods, self.scaling, factors, origins, notes)


def _with_waves(suite: Suite, source: Source, recipe: Recipe, count: int) -> Suite:
    (shortest, longest), (magnitude, distance) = recipe.periods, recipe.scenario
    waves, grid = generated_waves(source, recipe, count), period_grid(shortest, longest, per_decade=30)
    ratios = Suite(waves, recipe.target).spectra(grid).mean(axis=0) / recipe.target(grid)
    fit = (
        f"The generated waves' mean spectrum is {ratios.min():.0%} to {ratios.max():.0%} of the target "
        f"from {shortest:g} to {longest:g} s."
    )
    if np.abs(ratios - 1).max() > _POOR_MATCH:
        worst = grid[np.abs(ratios - 1).argmax()]
        warn_and_keep(
            source, f"{fit} They match it worst at {worst:.2g} s; narrow `periods` if that does not matter."
        )
    note = (
        f"{fit} They are not a standard's own waves, and are assumed to shake for as long as "
        f"magnitude {magnitude:g} does at {distance:g} km."
    )
    return replace(
        suite,
        records=suite.records + waves,
        factors=suite.factors + [1.0] * count,
        origins=suite.origins + [GENERATED] * count,
        notes=[*suite.notes, note],
        seed=recipe.seed,
    )


def _doubt_of_count(suite: Suite) -> str | None:
    count = len(suite.records)
    if (
        not suite.target
        or not suite.target.source.startswith((EUROCODE, AASHTO))
        or count >= _FEWEST_FOR_MEAN
    ):
        return None
    if count == 1:
        return (
            "There is only one record, but EN 1998 and AASHTO ask for at least three, and seven for a mean."
        )
    return (
        f"The peaks are the mean of {count} records, but EN 1998 and AASHTO allow a mean only of seven or "
        'more. Add records, or set combine = "max".'
    )


def _warn_of_repeats(suite: Suite, source: Source, key: str) -> None:
    first: dict[bytes, int] = {}
    repeats = []
    for n, record in enumerate(suite.records):
        samples = np.append(record.acceleration, record.dt).astype(np.float32).tobytes()
        if (earlier := first.setdefault(samples, n)) != n:
            one, other = suite.origins[earlier], suite.origins[n]
            repeats.append(one if one == other else f"{other} (the same as {one})")
    if repeats:
        shown = ", ".join(repeats[:3]) + (f" and {len(repeats) - 3} more" if len(repeats) > 3 else "")
        warn_and_keep(source, f"{key}.records: listed twice, and so counted twice: {shown}.")
