"""Designs as points of the unit cube, whatever mix of ranges, steps and choices they have."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from study.base.arrays import Floats
from study.search.problem import Space


@dataclass(frozen=True, eq=False)
class DiscreteVariable:
    """Each option sets one or more of a design's values, such as all the dimensions of a catalogue's pier.

    The search steps between neighbouring options, so similar ones should be listed together.
    """

    columns: list[int]
    options: Floats  # (options, columns)


@dataclass(frozen=True, eq=False)
class Encoding:
    """One coordinate for each range, then one for each discrete variable, whose options share it equally."""

    space: Space
    ranges: list[list[int]]  # the columns that each one sets
    discrete: list[DiscreteVariable]

    @classmethod
    def of(cls, space: Space, discrete: Sequence[DiscreteVariable]) -> "Encoding":
        """Every column that no discrete variable sets is a range."""
        taken = {column for variable in discrete for column in variable.columns}
        ranges = [[column] for column in range(len(space.lower)) if column not in taken]
        return cls(space, ranges, list(discrete))

    def tied(self, groups: Iterable[list[int]]) -> "Encoding":
        """With the columns of each group, which have the same range or options, set by one coordinate."""
        ranges = {tuple(columns): columns for columns in self.ranges}
        discrete = {tuple(variable.columns): variable for variable in self.discrete}
        for group in groups:
            first, *others = ((column,) for column in group)
            if first in ranges:
                ranges = {key: columns for key, columns in ranges.items() if key not in others}
                ranges[first] = group
            elif first in discrete:
                discrete = {key: variable for key, variable in discrete.items() if key not in others}
                discrete[first] = DiscreteVariable(group, np.tile(discrete[first].options, len(group)))
        return Encoding(self.space, list(ranges.values()), list(discrete.values()))

    @property
    def size(self) -> int:
        return len(self.ranges) + len(self.discrete)

    @cached_property
    def steps(self) -> Floats:
        """The distance between two options along each coordinate; zero for a range."""
        return np.array([0.0] * len(self.ranges) + [1 / len(variable.options) for variable in self.discrete])

    @cached_property
    def _range_space(self) -> Space:
        first = [columns[0] for columns in self.ranges]
        return Space(self.space.lower[first], self.space.upper[first], ())

    def _options_at(self, positions: Floats) -> Floats:
        steps = self.steps[len(self.ranges) :]
        return np.minimum(positions[:, len(self.ranges) :] // steps, np.round(1 / steps) - 1)

    def centred(self, positions: Floats) -> Floats:
        """Each discrete coordinate at the middle of its option, so that one design has one position."""
        middles = (self._options_at(positions) + 0.5) * self.steps[len(self.ranges) :]
        return np.hstack([positions[:, : len(self.ranges)], middles])

    def designs(self, positions: Floats) -> Floats:
        designs = np.empty((len(positions), len(self.space.lower)))
        values = self._range_space.designs(positions[:, : len(self.ranges)])
        for columns, value in zip(self.ranges, values.T, strict=True):
            designs[:, columns] = value[:, None]
        for variable, chosen in zip(self.discrete, self._options_at(positions).astype(int).T, strict=True):
            designs[:, variable.columns] = variable.options[chosen]
        return designs

    def positions(self, designs: Floats) -> Floats:
        """Of the nearest designs that it can express."""
        box, first = self._range_space, [columns[0] for columns in self.ranges]
        coordinates = [*box.positions(np.clip(designs[:, first], box.lower, box.upper)).T]
        for variable in self.discrete:
            sizes = np.abs(variable.options).max(axis=0) + np.finfo(float).tiny
            distances = (np.abs(designs[:, None, variable.columns] - variable.options) / sizes).sum(axis=2)
            coordinates.append((distances.argmin(axis=1) + 0.5) / len(variable.options))
        return np.column_stack(coordinates)
