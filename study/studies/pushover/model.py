"""A study's bridge as the model that is both pushed and shaken, and what its responses are called."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from study.base.arrays import Flags, Floats
from study.dynamics.modes import Matrices, movement_matrix
from study.dynamics.system import Movement, System
from study.store import keys
from study.structure.kinds import assemble
from study.structure.models import Models
from study.structure.segmented import segmented_bridges
from study.studies.pushover.file import PushoverStudy

# Its footing's two, its top's, and the column's own first. Later ones are of the segments, not the bridge.
_MODES_A_PIER = 4


@dataclass(frozen=True)
class Node:
    name: str  # "deck.3" or "P1.node.20"
    response: str
    support: str | None  # None on the deck
    distance: float  # m along the bridge
    height: float | None  # m above the pier's base


@dataclass(frozen=True)
class PushedBridge:
    study: PushoverStudy

    @cached_property
    def models(self) -> Models:
        """With the numbers that are hashed."""
        across, piers = self.study.designs.models("transverse"), self.study.piers
        models = segmented_bridges(across, {n: pier.column for n, pier in piers.items() if pier.column})
        rounded = keys.parse_number_lists(keys.number_lists(models.values), len(models.names))
        return replace(models, values=rounded)

    @cached_property
    def system(self) -> System:
        return assemble(self.models)

    @cached_property
    def matrices(self) -> Matrices:
        return Matrices.of(self.system)

    @cached_property
    def columns(self) -> dict[str, int]:
        """Where each response stands among an analysis' peaks."""
        return {response: column for column, response in enumerate(self.system.responses)}

    def gauge(self, movements: list[str]) -> Floats:
        """The matrix that turns the freedoms' displacements into these responses."""
        watched = [cast(Movement, self.system.responses[name]) for name in movements]
        return movement_matrix(watched, len(self.system.masses)).toarray()

    def named(self, response: str) -> str:
        """With the support's name in place of its position: P1.pier for 2.pier."""
        position, _, rest = response.partition(".")
        return response if position == "deck" else f"{self.support_name(int(position))}.{rest}"

    def support_name(self, position: int) -> str:
        return self.study.supports[position - 1].name

    @cached_property
    def deck(self) -> list[Node]:
        """Its nodes from end to end. In a mirrored bridge, two of them share each response."""
        segments, spans = self.models.shape["segments"], np.array(self.study.spans)
        distances = np.append(0.0, np.cumsum(np.repeat(spans / segments, segments)))
        last, mirrored = len(distances) - 1, self.models.shape["mirrored"]
        return [
            Node(f"deck.{n}", f"deck.{min(n, last - n) if mirrored else n}", None, float(distance), None)
            for n, distance in enumerate(distances)
        ]

    @cached_property
    def nodes(self) -> list[Node]:
        nodes = list(self.deck)
        for position, pier in self.study.piers.items():
            name, distance = self.support_name(position), sum(self.study.spans[: position - 1], 0.0)
            for n, height in enumerate([*pier.feet.tolist(), pier.height]):
                nodes.append(Node(f"{name}.node.{n}", f"{position}.node.{n}", name, distance, height))
        return nodes

    @cached_property
    def controls(self) -> list[str]:
        """The deck's nodes that may be the control point."""
        wanted = self.study.table.control_point
        if wanted is None:
            return [node.response for node in self.deck]
        return [min(self.deck, key=lambda node: abs(node.distance - wanted)).response]

    @cached_property
    def on_deck(self) -> Flags:
        """Which freedoms are the deck's. They come first."""
        return np.arange(len(self.system.masses)) < len({node.response for node in self.deck})

    @cached_property
    def modes_searched(self) -> int:
        own = int(self.on_deck.sum()) + _MODES_A_PIER * len(self.study.piers)
        return max(own, self.study.table.modes or 0)

    def segments(self, position: int) -> tuple[list[str], Floats]:
        """The response of each of a pier's segments, and how much of it a unit curvature makes."""
        pier = self.study.piers[position]
        if pier.column is None:
            return [f"{position}.pier"], pier.lengths * pier.height
        return [f"{position}.segment.{n + 1}" for n in range(len(pier.lengths))], pier.lengths

    def curvature_ductility(self, position: int, peaks: Floats) -> float:
        """Of the pier's worst segment."""
        segments, scale = self.segments(position)
        curvatures = peaks[[self.columns[name] for name in segments]] / scale
        return float(np.max(curvatures / self.study.piers[position].yield_curvature))

    @cached_property
    def ultimates(self) -> dict[str, float]:
        """The value of a response at which its segment crushes or its bearing tears."""
        found = {}
        for position, support in enumerate(self.study.supports, 1):
            if ultimate := support.members["bearing"].values["transverse"].get("ultimate_displacement"):
                found[f"{position}.bearing"] = ultimate
        for position, pier in self.study.piers.items():
            responses, scale = self.segments(position)
            found |= dict(zip(responses, (pier.ultimate_curvature * scale).tolist(), strict=True))
        return found

    def main_peaks(self, peaks: Floats) -> dict[str, float]:
        """From every response's peak: the deck's largest, and each support's members and its pier's top."""
        found = {"deck": max(peaks[self.columns[node.response]] for node in self.deck)}
        for position, support in enumerate(self.study.supports, 1):
            found |= {f"{support.name}.{k}": peaks[self.columns[f"{position}.{k}"]] for k in support.members}
            if pier := self.study.piers.get(position):
                found[f"{support.name}.top"] = peaks[self.columns[f"{position}.node.{len(pier.lengths)}"]]
        return {name: float(peak) for name, peak in found.items()}
