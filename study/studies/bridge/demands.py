"""What a bridge must stand: sets of records, each with its own limits. The first one also prices repair."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import stdtrit

from study.base.arrays import Floats
from study.base.errors import InputError, suggestion
from study.campaigns.loadings import Loading
from study.design.allowables import allowable
from study.inputs.bridge import Bridge, require_plain_name
from study.inputs.builders import Builder
from study.inputs.designs import Designs, build_designs
from study.inputs.motions import MotionsTable, Suite
from study.inputs.schema import dotted, validate
from study.inputs.settings import as_settings
from study.inputs.source import Source
from study.structure.sections import Direction, naming

_MOST_DEMANDS = 8
_VERIFY_KEYS = ("records", "generate", "select", "scaling", "seed")


def mean_of(peaks: Floats) -> Floats:
    """Over the records, of (..., records, responses). Added in order, so that layout cannot change a bit."""
    return sum(np.moveaxis(peaks, -2, 0), np.zeros(1)) / peaks.shape[-2]


def standard_error(peaks: Floats) -> Floats:
    """Of that mean, from two or more records."""
    return np.sqrt(mean_of((peaks - mean_of(peaks)[..., None, :]) ** 2) / (peaks.shape[-2] - 1))


@dataclass(frozen=True, eq=False)
class Demand:
    name: str | None  # None for the file's own [motions] and [limits]
    source: Source
    bridge: Bridge

    @cached_property
    def builder(self) -> Builder:
        return Builder(self.bridge)

    @cached_property
    def loadings(self) -> list[Loading]:
        return self._loadings(self.bridge.suite)

    def _loadings(self, suite: Suite) -> list[Loading]:
        memo, step = self.source.memo, self.bridge.file.motions.dt if self.bridge.file.motions else 0.0
        with naming(f"{self.source.name}: motions"):
            memo |= {
                (each, step): Loading.of(each, step) for each in suite.records if (each, step) not in memo
            }
        return [memo[record, step] for record in suite.records]

    @cached_property
    def unseen(self) -> list[Loading]:
        """Those of [verify], which no search is ever given."""
        given, name = self.bridge.file.verify, self.source.name
        if given is None:
            return []
        for key in (key for key in given if key not in _VERIFY_KEYS):
            raise InputError(f"{name}: verify.{key}: unknown key. {suggestion(key, _VERIFY_KEYS)}")
        kept = ("target", "periods", "seed", *["scaling"] * ("records" in given))
        inherited = {key: value for key, value in self.source.document["motions"].items() if key in kept}
        table = validate(MotionsTable, inherited | given, name, lambda path: dotted(("verify", *path)))
        return self._loadings(table.load(self.source, "verify", stream=f"verify {self.name or ''}".strip()))

    @property
    def combine(self) -> str:
        return self.bridge.file.motions.combine if self.bridge.file.motions else "mean"

    @property
    def confidence(self) -> float | None:
        return self.bridge.file.motions.confidence if self.bridge.file.motions else None

    def combined(self, peaks: Floats) -> Floats:
        """One failed analysis makes it NaN: a record never drops out."""
        return peaks.max(axis=-2) if self.combine == "max" else mean_of(peaks)

    def bound(self, peaks: Floats) -> Floats:
        """What a limit is set against: with a confidence, Student's one-sided bound on the mean."""
        if not self.confidence:
            return self.combined(peaks)
        return mean_of(peaks) + stdtrit(peaks.shape[-2] - 1, self.confidence) * standard_error(peaks)

    def own(self, designs: Designs) -> Designs:
        """The same points, with members built by this demand's rules."""
        if designs.builder is self.builder:
            return designs
        rebuilt = build_designs(self.builder, designs.points)
        if rebuilt.refusals:
            raise InputError(str(rebuilt.refusals[0]))
        return rebuilt

    @cached_property
    def _limit_tables(self) -> list[tuple[Direction, str, dict[str, float]]]:
        bridge = self.bridge
        ways, paths = bridge.directions, bridge.members
        return [(way, path, bridge.limits(way, bridge.support_of(path))) for way in ways for path in paths]

    @cached_property
    def limits(self) -> Floats:
        """The file's own, on each response's displacement. A built member may allow less."""
        kinds = {path: member.kind for path, member in self.bridge.members.items()}
        return np.array([limits.get(kinds[path], np.inf) for _, path, limits in self._limit_tables])

    def allowables(self, designs: Designs, row: int = 0) -> list[tuple[float, str]]:
        """For each response: its limit in m, infinite if it has none, and what sets that."""
        members = {path: (own.kind, designs.member(path, row)) for path, own in self.bridge.members.items()}
        return [allowable(*members[path], way, limits) for way, path, limits in self._limit_tables]

    def limits_of(self, designs: Designs) -> Floats:
        """(designs, responses)."""
        if self.bridge.is_plain:
            return np.broadcast_to(self.limits, (len(designs), len(self.limits)))
        own = self.own(designs)
        return np.array([[limit for limit, _ in self.allowables(own, n)] for n in range(len(own))])


def demand_sources(source: Source, bridge: Bridge) -> dict[str, Source]:
    """The file as each table of [demands] changes it: other records, and any other limits and rules."""
    if len(bridge.file.demands) > _MOST_DEMANDS:
        raise InputError(f"{source.name}: demands: the limit is {_MOST_DEMANDS}")
    sources = {}
    for name, given in bridge.file.demands.items():
        where = f"{source.name}: demands.{name}"
        require_plain_name(name, where)
        if name in bridge.variants:
            raise InputError(f"{where}: is also the name of a variant in [bounds]")
        if "motions" not in given:
            raise InputError(f"{where}.motions: is missing; a demand has records of its own")
        changes: dict[str, Any] = as_settings(
            {k: v for k, v in given.items() if k not in ("motions", "verify")}
        )
        for key in changes:
            if "limits" not in key.split(".")[:-1] and not key.startswith("rules."):
                raise InputError(f"{where}.{key}: a demand sets only motions, verify, limits and rules")
        # Generated waves can verify any demand that has a target; listed records belong to one earthquake.
        generate = (bridge.file.verify or {}).get("generate")
        usual = {"generate": generate} if generate and "target" in given["motions"] else None
        changes |= {"motions": given["motions"], "verify": given.get("verify", usual)}
        sources[name] = replace(source, name=where).changed(changes | {"demands": {}, "pile_yielding": None})
    return sources


def require_unseen(demands: list[Demand]) -> None:
    """A record is the same one whatever it is scaled by."""

    def shape(loading: Loading) -> tuple[float, bytes]:
        record = loading.record
        peak = record.acceleration[np.abs(record.acceleration).argmax()] or 1.0
        return record.dt, (np.round(record.acceleration / peak, 5) + 0.0).tobytes()

    unseen = [(demand, loading) for demand in demands for loading in demand.unseen]
    searched = {shape(each): each.record.name for demand in demands for each in demand.loadings if unseen}
    for demand, loading in unseen:
        if name := searched.get(shape(loading)):
            same = "" if name == loading.record.name else f", as {name}"
            raise InputError(
                f"{demand.source.name}: verify: {loading.record.name} is also searched on{same}, "
                "so it can verify nothing"
            )
