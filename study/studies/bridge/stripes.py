"""A bridge under every record at each of several levels of shaking, and the losses that follow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, repeat

import numpy as np

from study.base.arrays import Floats
from study.campaigns.loadings import Loading
from study.design.costs import yield_displacement
from study.design.losses import Exposed, Losses, Quadrature, annual_losses, covering
from study.inputs.designs import Designs
from study.inputs.risk import Risk
from study.inputs.source import Source
from study.motions.intensity import at_unit_intensity, usual_size
from study.structure.models import GROUND_FACTOR, Models
from study.structure.sections import Direction, naming

# Octaves from a measure's usual size: by halves where a bridge is still elastic, and by quarters above.
_OCTAVES = (*np.arange(-5, -3, 0.5), *np.arange(-3, 3, 0.25))
_COARSE_LEVELS, _COARSE_OCTAVES = 6, 5.5


def ladder(risk: Risk) -> tuple[float, ...]:
    """The same for every curve of a measure, so that they share analyses; longer only if the curve is."""
    origin, octaves = round(math.log2(usual_size(risk.curve.measure))), list(_OCTAVES)
    while 2 ** (origin + octaves[-1]) < risk.curve.levels[-1]:
        octaves.append(octaves[-1] + 0.5)
    parts = risk.table.refine
    refined = np.interp(np.arange(parts * (len(octaves) - 1) + 1) / parts, range(len(octaves)), octaves)
    return tuple(float(f"{2 ** (origin + each):.4g}") for each in refined)


@dataclass(frozen=True, eq=False)
class Stripes:
    """A record is stored once, at a measure of 1. The level is in the model, so levels fill the lanes."""

    risk: Risk
    levels: tuple[float, ...]
    loadings: list[Loading]
    sizes: list[float]  # each record's measure, as it was recorded

    @classmethod
    def of(
        cls, risk: Risk, loadings: Sequence[Loading], source: Source, factors: Sequence[float] = ()
    ) -> "Stripes":
        """At the levels of the ladder that the curve needs. The records have been scaled by `factors`."""
        measure, levels = risk.curve.measure, ladder(risk)
        with naming(f"{source.name}: motions"):
            for each in (each for each in loadings if (each, measure) not in source.memo):
                record, size = at_unit_intensity(each.record, measure)
                source.memo[each, measure] = Loading.of(record, record.dt / each.parts), size
        pairs = [source.memo[each, measure] for each in loadings]
        return cls(
            risk,
            levels[covering(levels, risk.curve, 4)],
            [own for own, _ in pairs],
            [
                size / abs(factor)
                for (_, size), factor in zip(pairs, chain(factors, repeat(1.0)), strict=False)
            ],
        )

    @property
    def analyses(self) -> int:
        """Of one design in one direction."""
        return len(self.levels) * len(self.loadings)

    @cached_property
    def quadrature(self) -> Quadrature:
        return Quadrature(self.risk.curve, self.levels)

    def coarse(self, records: Sequence[int] | None = None) -> "Stripes":
        """A few of the levels, and these records or all."""
        upper = np.array([level for level in self.levels if level >= self.levels[-1] / 2**_COARSE_OCTAVES])
        wanted = np.geomspace(upper[0], upper[-1], _COARSE_LEVELS)
        levels = np.unique(upper[np.abs(np.log(upper[:, None] / wanted)).argmin(axis=0)])
        chosen = range(len(self.loadings)) if records is None else records
        return Stripes(
            self.risk,
            tuple(levels.tolist()),
            [self.loadings[n] for n in chosen],
            [self.sizes[n] for n in chosen],
        )

    def within(self, whole: "Stripes", peaks: Floats) -> Floats:
        """Its own part of `whole`'s peaks, which are (levels, designs, records, responses)."""
        levels = [whole.levels.index(level) for level in self.levels]
        return peaks[levels][:, :, [whole.loadings.index(each) for each in self.loadings]]

    def models(self, designs: Designs, direction: Direction) -> Models:
        """Every design at the first level, then at the next."""
        own = designs.models(direction)
        each = replace(own, values=np.tile(own.values, (len(self.levels), 1)))
        numbers = dict(zip(each.names, each.values.T, strict=True))
        return Models.of(own.kind, own.shape, numbers | {GROUND_FACTOR: np.repeat(self.levels, len(own))})

    def losses(self, designs: Designs, row: int, peaks: Floats, initial_cost: float) -> Losses:
        """Of one design, whose peaks are (levels, records, responses)."""
        members = exposed_members(designs, row)
        return annual_losses(
            self.quadrature, peaks.swapaxes(0, 1), members, initial_cost, self.risk.consequences
        )


def exposed_members(designs: Designs, row: int = 0) -> list[Exposed]:
    bridge, exposed = designs.builder.bridge, []
    for column, (path, member) in enumerate(bridge.members.items()):
        built, support = designs.member(path, row), bridge.support_of(path)
        if support and "ultimate_displacement" in built.along:
            ways = [
                (
                    n * len(bridge.members) + column,
                    float(yield_displacement(own)),
                    own["ultimate_displacement"],
                )
                for n, own in enumerate(built.values[way] for way in bridge.directions)
            ]
            exposed.append(
                Exposed(path, support.count * (built.cost or 0.0), ways, member.kind != "foundation")
            )
    return exposed
