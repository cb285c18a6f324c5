"""Where a curve's points go, for costs given in closed form."""

from dataclasses import dataclass, field

import numpy as np
import pytest

from study.studies.calibration.curves import Curve, trace


@dataclass
class Broken:
    """A portfolio whose cost runs straight between corners, and whose optimum needs its whole limit."""

    corners: dict[float, float]
    explored: list = field(default_factory=list)
    verified: list = field(default_factory=list)

    def cost(self, limits):
        return float(np.interp(limits[0], list(self.corners), list(self.corners.values())))

    def needs(self, limits):
        return (min(limits[0], max(self.corners)),)

    def explore(self, sets, stage):
        self.explored = list({*self.explored, *sets})

    def verify(self, sets, stage):
        self.explore(sets, stage)
        self.verified = list({*self.verified, *sets})


def traced(corners):
    portfolio = Broken(corners)
    curve = Curve(portfolio, (0.35,), 0, [0.35, 0.45])
    trace(portfolio, [curve])
    return curve.describe()["points"]


def test_a_flat_start_is_not_drawn_as_a_saving():
    points = traced({0.35: 228_000, 0.394: 228_000, 0.42: 223_000, 0.45: 222_800})
    limits, costs = ([point[key] for point in points] for key in ("limit", "cost"))
    assert np.interp([0.37, 0.394, 0.42], limits, costs) == pytest.approx([228e3, 228e3, 223e3], rel=0.003)
    assert points[1]["saving_per_cm"] == 0 and len(points) <= 6


def test_a_straight_line_takes_no_more_searches():
    assert [point["limit"] for point in traced({0.35: 228_000, 0.45: 222_800})] == [0.35, 0.45]
