"""A design study as numbers: built bridges in; models, peaks, limits and costs out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.campaigns.evaluator import Analyses, Evaluator
from study.campaigns.loadings import Loading
from study.design.allowables import allowable
from study.design.costs import Costs, PricedMember, bearing_yield_displacement, bridge_costs
from study.design.members import Built
from study.inputs.design_study import BuiltBridge, DesignStudy, read_design
from study.inputs.source import Source
from study.structure.bridge import bridges
from study.structure.models import Models
from study.structure.sections import Direction
from study.structure.transverse import transverse_bridges
from study.studies.bridge.problem import BridgeProblem


def response_name(direction: Direction, path: str) -> str:
    """Along the axis a response keeps its plain name: P1.pier, and transverse.P1.pier."""
    return path if direction == "longitudinal" else f"{direction}.{path}"


def yield_displacement(member: Built, direction: Direction) -> float:
    values = member.values[direction]
    if "qd" in values:
        return float(bearing_yield_displacement(values["k1"], values["k2"], values["qd"]))
    return values.get("yield_displacement", 0.0)


@dataclass(frozen=True)
class Shaken:
    by_record: Floats  # (designs, records, responses)
    peaks: Floats  # (designs, responses), combined; NaN for a design with a failed analysis
    analyses: list[Analyses]  # by direction


class DesignProblem:
    def __init__(self, source: Source, study: DesignStudy) -> None:
        self.source, self.study = source, study
        self.paths = list(study.bridge.members)
        self.responses = [response_name(way, path) for way in study.directions for path in self.paths]
        step = study.bridge.longest_step
        for record in study.bridge.records:
            if (record, step) not in source.memo:
                source.memo[record, step] = Loading.of(record, step)
        self.loadings: list[Loading] = [source.memo[record, step] for record in study.bridge.records]
        # The same variables, records and objective, seen as a plain bridge sees them.
        self.plain = BridgeProblem(study.bridge, self.loadings)

    @classmethod
    def read(cls, source: Source) -> "DesignProblem":
        return cls(source, read_design(source))

    def require_costs(self) -> None:
        if missing := self.study.missing_for_costs():
            raise InputError(
                f"{self.source.name}: {missing[0]}: is missing, and costs cannot be found without it"
            )

    def models(self, built: Sequence[BuiltBridge], direction: Direction) -> Models:
        supports = [
            _stacked([bridge.supports[position].table(direction) for bridge in built])
            for position in range(len(self.study.tables))
        ]
        deck, table = _stacked([bridge.deck for bridge in built]), self.study.file.deck
        if direction == "longitudinal":
            return bridges(deck["weight"], supports)
        assert table.spans
        return transverse_bridges(
            deck["weight"], deck["transverse_rigidity"], table.spans, supports, table.segments
        )

    def shake(self, built: Sequence[BuiltBridge], evaluator: Evaluator) -> Shaken:
        analyses = [
            evaluator.analyse(self.models(built, way), self.loadings) for way in self.study.directions
        ]
        columns = []
        for each in analyses:
            # Across the axis the deck has many nodes, and its peak is the largest of theirs.
            deck = np.array([name.startswith("deck") for name in each.responses])
            columns += [each.peaks[:, :, deck].max(axis=2, keepdims=True), each.peaks[:, :, ~deck]]
        by_record = np.concatenate(columns, axis=2)
        return Shaken(by_record, self.plain.combine(Analyses((), by_record, [], {})), analyses)

    @cached_property
    def _limits(self) -> dict[Direction, tuple[float, dict[str, dict[str, float]]]]:
        study = self.study
        return {
            way: (
                study.limits(way).get("deck", np.inf),
                {table.name: study.limits(way, position) for position, table in enumerate(study.tables)},
            )
            for way in study.directions
        }

    def allowables(self, bridge: BuiltBridge) -> list[tuple[float, str]]:
        """For each response: its limit in m, infinite if it has none, and what sets that."""
        found = []
        for way, (deck, by_support) in self._limits.items():
            found.append((deck, "displacement"))
            for support in bridge.supports:
                limits = by_support[support.name]
                found += [allowable(kind, member, way, limits) for kind, member in support.members.items()]
        return found

    def priced_members(self, built: Sequence[BuiltBridge], peaks: Floats) -> list[PricedMember]:
        """A member is damaged as badly as it is in the worse direction."""
        by_direction = peaks.reshape(len(built), len(self.study.directions), -1)[:, :, 1:]
        priced = []
        for column, alike in enumerate(zip(*(bridge.members() for bridge in built), strict=True)):
            support, path, first = alike[0]
            members = [member for _, _, member in alike]
            cost = np.array([np.nan if member.cost is None else member.cost for member in members])
            peak = by_direction[:, :, column]
            if "ultimate_displacement" not in first.along:
                priced.append(PricedMember(path, support.count, cost, peak[:, 0]))
                continue
            ways = self.study.directions
            yielding = np.array([[yield_displacement(member, way) for way in ways] for member in members])
            ultimate = np.array(
                [[member.values[way]["ultimate_displacement"] for way in ways] for member in members]
            )
            worse = np.arange(len(built)), ((peak - yielding) / (ultimate - yielding)).argmax(axis=1)
            priced.append(
                PricedMember(path, support.count, cost, peak[worse], yielding[worse], ultimate[worse])
            )
        return priced

    def costs(self, built: Sequence[BuiltBridge], peaks: Floats) -> Costs:
        return bridge_costs(self.priced_members(built, peaks), self.study.bridge.objective.repair_weight)

    def hashed(self) -> dict[str, Any]:
        """The whole problem, without file names or the currency."""
        study, file = self.study, self.study.file
        supports = [
            {
                "deck_load": table.deck_load,
                "limits": [study.limits(way, position) for way in study.directions],
                "soil": _plain(getattr(table.foundation, "soil", None)),
                "alternatives": _plain(getattr(table.foundation, "alternatives", None)),
                "catalog": [getattr(member, "catalog", False) for member in (table.pier, table.foundation)],
            }
            for position, table in enumerate(study.tables)
        ]
        tables = {key: _plain(getattr(file, key)) for key in ("prices", "rules", "pile_yielding")}
        deck = {"spans": file.deck.spans, "segments": file.deck.segments}
        return self.plain.hashed() | tables | {"deck": deck, "real_supports": supports}


def _plain(given: Any) -> Any:
    """A table as JSON, without the keys that were left out."""
    if isinstance(given, list | tuple):
        return [_plain(entry) for entry in given]
    if hasattr(type(given), "model_fields"):
        return {key: _plain(value) for key, value in given if value is not None}
    return getattr(given, "form", given)


def _stacked(tables: Sequence[Any]) -> Any:
    """Many designs' tables as one, with an array for each number that can vary."""
    first = tables[0]
    if isinstance(first, str | int):
        return first
    if isinstance(first, float):
        return np.array(tables)
    return {
        key: _stacked([table[key] for table in tables])
        for key in first
        if all(key in table for table in tables)
    }
