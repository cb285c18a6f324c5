"""What a bridge must stand: sets of records, each with its own limits. The first one also prices repair."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import scipy

from study.base.arrays import Floats
from study.base.errors import InputError, suggestion
from study.campaigns.loadings import Loading
from study.design.allowables import allowable
from study.design.members import Built
from study.inputs.bridge import Bridge, require_plain_name
from study.inputs.builders import Builder
from study.inputs.designs import Designs, build_designs
from study.inputs.motions import MotionsTable, Suite
from study.inputs.plausibility import check_plausibility
from study.inputs.schema import dotted, validate
from study.inputs.settings import as_settings
from study.inputs.source import Source
from study.structure.sections import Direction
from study.studies.bridge.time_step import bridge_loadings

_MOST_DEMANDS = 8
VERIFY_KEYS = ("records", "generate", "select", "scaling", "seed")
_SHARED_KEYS = ("dt", "periods", "seed")  # of [motions], with a demand that does not set them
_AROUND_PEAK = 8  # samples each way, by which a record is known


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
        return bridge_loadings(self.bridge, suite.records, self.source)

    @cached_property
    def unseen(self) -> list[Loading]:
        """Those of [verify], which no search is ever given."""
        given, name = self.bridge.file.verify, self.source.name
        if given is None:
            return []
        for key in (key for key in given if key not in VERIFY_KEYS):
            raise InputError(f"{name}: verify.{key}: unknown key. {suggestion(key, VERIFY_KEYS)}")
        kept = ("target", "periods", "seed", *["scaling"] * ("records" in given))
        inherited = {key: value for key, value in self.source.document["motions"].items() if key in kept}
        table = validate(MotionsTable, inherited | given, name, lambda path: dotted(("verify", *path)))
        check_plausibility(self.source, table.model_copy(update={"target": None}), "verify")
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
        return mean_of(peaks) + scipy.special.stdtrit(peaks.shape[-2] - 1, self.confidence) * standard_error(
            peaks
        )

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

    @cached_property
    def follows_file(self) -> list[bool]:
        """For each response, whether its displacement is left to the file's [limits]."""
        own = replace(self, bridge=replace(self.bridge, beneath=None)).limits
        return [self.name is None or limit == np.inf for limit in own.tolist()]

    def allowables(self, designs: Designs, row: int = 0) -> list[tuple[float, str]]:
        """For each response: its limit in m, infinite if it has none, and what sets that."""
        members = {path: (own.kind, designs.member(path, row)) for path, own in self.bridge.members.items()}
        return [allowable(*members[path], way, limits) for way, path, limits in self._limit_tables]

    def limits_of(self, designs: Designs) -> Floats:
        """(designs, responses)."""
        if self.bridge.is_plain:
            return np.broadcast_to(self.limits, (len(designs), len(self.limits)))
        designs, found = self.own(designs), np.tile(self.limits, (len(designs), 1))
        for column, (direction, path, limits) in enumerate(self._limit_tables):
            kind = self.bridge.members[path].kind
            derive = partial(_allowable_of, kind, direction, limits)
            if path in designs.built:
                found[:, column] = designs.derived(path, f"{direction} allowable", derive)["allowable"]
            elif kind == "pier" and "ductility" in limits:
                members = (designs.member(path, row) for row in range(len(designs)))
                found[:, column] = [allowable(kind, member, direction, limits)[0] for member in members]
        return found


def _allowable_of(
    kind: str, direction: Direction, limits: dict[str, float], member: Built, deck_load: float
) -> dict[str, float]:
    return {"allowable": allowable(kind, member, direction, limits)[0]}


def demand_sources(source: Source, bridge: Bridge) -> dict[str, Source]:
    """The file as each table of [demands] changes it: other records and rules, and its own limits alone."""
    if len(bridge.file.demands) > _MOST_DEMANDS:
        raise InputError(f"{source.name}: demands: the limit is {_MOST_DEMANDS}")
    owners = ["", *["typical."] * ("typical" in source.document)]
    owners += [f"supports.{n}." for n, _ in enumerate(bridge.supports, 1)]
    bare: dict[str, Any] = {f"{owner}limits": {} for owner in owners} | {"demands": {}, "pile_yielding": None}
    shared = {key: value for key, value in source.document["motions"].items() if key in _SHARED_KEYS}
    sources = {}
    for name, given in bridge.file.demands.items():
        where = f"{source.name}: demands.{name}"
        require_plain_name(name, where)
        if name in bridge.variants:
            raise InputError(f"{where}: is also the name of a variant in [bounds]")
        if not isinstance(motions := given.get("motions"), dict):
            fault = "is missing" if motions is None else "must be a table"
            raise InputError(f"{where}.motions: {fault}; a demand has records of its own")
        changes = as_settings({k: v for k, v in given.items() if k not in ("motions", "verify")})
        for key in changes:
            if key.startswith("rules.foundation"):
                raise InputError(f"{where}.{key}: is for the pile check, which only [motions] has")
            if "limits" not in key.split(".")[:-1] and not key.startswith("rules."):
                raise InputError(f"{where}.{key}: a demand sets only motions, verify, limits and rules")
        # Generated waves can verify any demand that has a target; listed records belong to one earthquake.
        waves = {
            key: value for key, value in (bridge.file.verify or {}).items() if key in ("generate", "seed")
        }
        usual = waves if waves.get("generate") and "target" in motions else None
        changes |= {"motions": shared | motions, "verify": given.get("verify", usual)}
        sources[name] = replace(source, name=where).changed(bare).changed(changes)
    return sources


def require_unseen(demands: list[Demand]) -> None:
    """A record is the same one however it is scaled, or trimmed around its peak."""

    def shape(loading: Loading) -> tuple[float, bytes]:
        record = loading.record
        at = int(np.abs(record.acceleration).argmax())
        around = record.acceleration[max(0, at - _AROUND_PEAK) : at + _AROUND_PEAK + 1]
        return record.dt, (np.round(around / (record.acceleration[at] or 1.0), 5) + 0.0).tobytes()

    unseen = [(demand, loading) for demand in demands for loading in demand.unseen]
    searched = {shape(each): each.record.name for demand in demands for each in demand.loadings if unseen}
    for demand, loading in unseen:
        if name := searched.get(shape(loading)):
            same = "" if name == loading.record.name else f", as {name}"
            raise InputError(
                f"{demand.source.name}: verify: {loading.record.name} is also searched on{same}, "
                "so it can verify nothing"
            )
