"""Where a source's earthquakes happen, as a distribution of distances from the site.

Places are (east, north) in km from the site; `from_site` makes them from longitudes and latitudes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from study.base.arrays import Floats
from study.base.errors import InputError

Place: TypeAlias = tuple[float, float]
Distances: TypeAlias = tuple[Floats, Floats]  # km, and the probability of each

_EARTH_RADIUS_KM = 6371.0
_MESH_KM = 0.5
_MOST_CELLS = (400, 100)  # along a fault, and down it
_RINGS = 200


def from_site(site: Place, places: Sequence[Place]) -> tuple[Place, ...]:
    """(longitude, latitude) in degrees, projected so that distances and bearings from the site are true."""
    longitude, latitude = np.radians(np.asarray(places, dtype=np.float64)).T
    turn, home = longitude - math.radians(site[0]), math.radians(site[1])
    east = np.cos(latitude) * np.sin(turn)
    north = math.cos(home) * np.sin(latitude) - math.sin(home) * np.cos(latitude) * np.cos(turn)
    up = math.sin(home) * np.sin(latitude) + math.cos(home) * np.cos(latitude) * np.cos(turn)
    distance, bearing = _EARTH_RADIUS_KM * np.arctan2(np.hypot(east, north), up), np.arctan2(east, north)
    return tuple(
        zip((distance * np.sin(bearing)).tolist(), (distance * np.cos(bearing)).tolist(), strict=True)
    )


@dataclass(frozen=True)
class Point:
    distance_km: float  # to the epicentre
    depth_km: float

    def distances(self, magnitude: float | None) -> Distances:
        return np.array([math.hypot(self.distance_km, self.depth_km)]), np.ones(1)


@dataclass(frozen=True)
class Fault:
    """A plane, or a bent strip, whose top edge lies under `trace`. It dips to the right of the trace."""

    trace: tuple[Place, ...]
    top_km: float
    bottom_km: float
    dip: float = 90.0  # degrees

    def __post_init__(self) -> None:
        if len(self.trace) < 2 or math.dist(self.trace[0], self.trace[-1]) < 0.01:
            raise InputError("a fault's trace needs two or more points, and must end away from its start")
        if not self.top_km < self.bottom_km:
            raise InputError(
                f"a fault's bottom ({self.bottom_km:g} km) must be below its top ({self.top_km:g} km)"
            )

    @property
    def depth_km(self) -> float:
        return (self.top_km + self.bottom_km) / 2

    def distances(self, magnitude: float | None) -> Distances:
        """To the nearest point of a rupture that is equally likely anywhere on the fault.

        It has 10^(M − 4) km², twice as long as wide while that fits. With no magnitude it is the whole.
        """
        to_nodes, length, width = self._mesh()
        if magnitude is None:
            return np.array([to_nodes.min()]), np.ones(1)
        area = 10 ** (magnitude - 4)
        wide = min(max(math.sqrt(area / 2), area / length), width)
        for axis, fraction in enumerate((min(area / wide / length, 1), wide / width)):
            nodes = round(fraction * (to_nodes.shape[axis] - 1)) + 1
            to_nodes = sliding_window_view(to_nodes, nodes, axis=axis).min(axis=-1)
        # Ruptures within 1% of one distance are taken together.
        groups = np.unique(np.round(100 * np.log1p(to_nodes.ravel())), return_inverse=True)[1]
        counts = np.bincount(groups)
        return np.bincount(groups, to_nodes.ravel()) / counts, counts / to_nodes.size

    def _mesh(self) -> tuple[Floats, float, float]:
        """The distance to each node (along, down), and the fault's length and width."""
        trace, dip = np.array(self.trace), math.radians(self.dip)
        run = np.concatenate(([0.0], np.cumsum(np.hypot(*np.diff(trace, axis=0).T))))
        length, width = float(run[-1]), (self.bottom_km - self.top_km) / math.sin(dip)
        along, down = (
            np.linspace(0, size, min(math.ceil(size / _MESH_KM), most) + 1)
            for size, most in zip((length, width), _MOST_CELLS, strict=True)
        )
        strike = (trace[-1] - trace[0]) / math.dist(trace[0], trace[-1])
        east = np.interp(along, run, trace[:, 0])[:, None] + strike[1] * math.cos(dip) * down
        north = np.interp(along, run, trace[:, 1])[:, None] - strike[0] * math.cos(dip) * down
        return np.sqrt(east**2 + north**2 + (self.top_km + math.sin(dip) * down) ** 2), length, width


@dataclass(frozen=True)
class Area:
    """Point ruptures at one depth, equally likely anywhere inside `outline`."""

    outline: tuple[Place, ...]
    depth_km: float

    def __post_init__(self) -> None:
        starts, ends = self._sides()
        # Two sides cross when each has the other's ends on opposite sides of it.
        side = (ends - starts)[:, None]
        straddles = _cross(side, starts - starts[:, None]) * _cross(side, ends - starts[:, None]) < -1e-9
        if (straddles & straddles.T).any():
            raise InputError("an area's outline crosses itself; list its corners in order around it")
        if abs(_cross(starts, ends).sum()) < 0.01:
            raise InputError("an area's outline needs three or more corners that are not in one line")

    def distances(self, magnitude: float | None) -> Distances:
        """By rings about the site, each with its exact share of the area."""
        starts, ends = self._sides()
        reach = np.hypot(*starts.T).max()
        # Equal steps in log distance, from the site or, for a far area, from just short of it.
        nearest = max(np.hypot(*starts.T).min() - np.hypot(*(ends - starts).T).max(), 0.0)
        radii = np.geomspace(nearest + self.depth_km, reach + self.depth_km, _RINGS + 1) - self.depth_km
        within = np.abs(_area_within(starts, ends, np.maximum(radii, 0)))
        shares = np.diff(within) / within[-1]
        middles = np.hypot(np.sqrt((radii[:-1] ** 2 + radii[1:] ** 2) / 2), self.depth_km)
        return middles[shares > 1e-12], shares[shares > 1e-12]

    def _sides(self) -> tuple[Floats, Floats]:
        starts = np.array(self.outline, dtype=np.float64).reshape(-1, 2)
        ends = np.roll(starts, -1, axis=0)
        real = (starts != ends).any(axis=1)  # an outline may repeat its first corner to close
        return starts[real], ends[real]


Geometry: TypeAlias = Point | Fault | Area


def _cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def _area_within(starts: Floats, ends: Floats, radii: Floats) -> Floats:
    """The polygon's signed area inside each circle about the origin.

    Each side adds a triangle where it is inside the circle, and a sector where it is outside.
    """
    side, squared = ends - starts, radii[:, None] ** 2
    length = (side**2).sum(axis=1)
    foot = -(starts * side).sum(axis=1) / length
    half = np.sqrt(np.maximum(foot**2 + (squared - (starts**2).sum(axis=1)) / length, 0))
    enters, leaves = (starts + np.clip(foot + sign * half, 0, 1)[..., None] * side for sign in (-1, 1))

    def angle(first: Floats, second: Floats) -> Floats:
        # A side through the site sweeps no area, though rounding may make its angle π.
        swept = np.arctan2(_cross(first, second), (first * second).sum(axis=-1))
        return np.where(np.abs(_cross(first, second)) < 1e-12, 0.0, swept)

    return (squared * (angle(starts, enters) + angle(leaves, ends)) + _cross(enters, leaves)).sum(axis=1) / 2
