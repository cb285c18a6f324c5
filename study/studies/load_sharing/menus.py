"""The members worth trying at one support.

A support feels the others only through the bridge's total stiffness, which sets both khc and its share.
So each pair of bearing and pier comes down to a stiffness and to the two forces that it can bear.
"""

from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats, Ints, PerDesign
from study.studies.load_sharing import method
from study.studies.load_sharing.method import StaticModel, Support

MOST_PAIRS = 50_000  # of bearing and pier at a support, before those of like stiffness are thinned
RESOLUTION = 1e-4  # of stiffness, within which only one pair is then kept
# Tighter than the method's, so that what passes here passes there.
WITHIN = 1 + method.ROUNDING / 2


@dataclass(frozen=True, eq=False)
class Menu:
    """Pairs that bear their dead load, from the softest to the stiffest."""

    members: Ints  # (pairs, 2): the bearing and the pier
    stiffness: Floats
    ductility: Floats
    # Forces over the deck's weight: the pier's 0.5 Wp, its Pa, and the most that the bearing may take.
    own_share: Floats
    pier_room: Floats
    bearing_room: Floats
    thinned: bool

    def use(self, static: StaticModel, rows: Ints, khc: PerDesign, total: PerDesign) -> Floats:
        """The worst of equations 4 to 6, as demand over capacity, in a bridge of that total stiffness."""
        share = self.stiffness[rows] / total
        by_pier = (share + self.own_share[rows]) / self.pier_room[rows]
        khe = static.seismicity.khe(khc, self.ductility[rows])
        return khe * np.maximum(by_pier, share / self.bearing_room[rows])


def menu_of(static: StaticModel, position: int) -> Menu:
    support, leeway = static.supports[position], static.leeway[position]
    bearings, travel = _sound_bearings(support, leeway)
    below = support.substructures
    load = static.deck_weight / support.count
    own_share, pier_room = below.own_weight / load, leeway[method.STRENGTH] * below.strength / load
    bearing_room = support.bearings.stiffness[bearings] * travel / load

    thinned = len(own_share) > 1 and len(bearings) * len(own_share) > MOST_PAIRS
    if thinned:
        row, pier = _thin(static, position, bearings, bearing_room, own_share, pier_room)
    else:
        pier, row = np.indices((len(own_share), len(bearings))).reshape(2, -1)
    stiffness = support.stiffness(bearings[row], pier)
    order = np.argsort(stiffness, kind="stable")
    row, pier = row[order], pier[order]
    return Menu(
        np.column_stack([bearings[row], pier]),
        stiffness[order],
        below.ductility[pier],
        own_share[pier],
        pier_room[pier],
        bearing_room[row],
        thinned,
    )


def _sound_bearings(support: Support, leeway: Floats) -> tuple[Ints, Floats]:
    """Those that meet equations 7 and 8, softest first, and how far each may move.

    Of equally stiff ones, only the one that may move furthest matters, and of those the smallest.
    """
    pads = support.bearings
    allowed = np.minimum(
        leeway[method.STRESS] * support.allowed_stress, leeway[method.BUCKLING] * pads.buckling_stress
    )
    sound = np.flatnonzero(support.deck_load / pads.area <= WITHIN * allowed)
    travel = np.minimum(
        leeway[method.DISPLACEMENT] * support.allowed_displacement,
        leeway[method.SHEAR_STRAIN] * support.allowed_strain * pads.height[sound],
    )
    stiffness = np.log(pads.stiffness[sound]).round(11)
    volume = (pads.area[sound] * pads.height[sound]).round(12)
    order = np.lexsort((volume, -travel.round(12), stiffness))
    best = order[np.diff(stiffness[order], prepend=-np.inf) > 0]
    return sound[best], travel[best]


def _thin(
    static: StaticModel,
    position: int,
    bearings: Ints,
    bearing_room: Floats,
    own_share: Floats,
    pier_room: Floats,
) -> tuple[Ints, Ints]:
    """In each narrow band of stiffness, the pair with most in reserve when it takes its target share."""
    support, share = static.supports[position], static.targets[position]
    below = support.substructures
    softest = support.stiffness(bearings[:1], int(below.flexibility.argmax()))[0]
    stiffest = support.stiffness(bearings[-1:], int(below.flexibility.argmin()))[0]
    bands = int(np.log(stiffest / softest) / RESOLUTION) + 2
    khc = static.khc(softest * np.exp(RESOLUTION * np.arange(bands)) / share)
    least_use = np.full(bands, np.inf)
    kept = np.full((2, bands), -1)
    by_bearing = share / bearing_room
    for pier in range(len(own_share)):
        band = (np.log(support.stiffness(bearings, pier) / softest) / RESOLUTION).astype(np.int64)
        by_pier = (share + own_share[pier]) / pier_room[pier]
        use = static.seismicity.khe(khc[band], below.ductility[pier]) * np.maximum(by_pier, by_bearing)
        better = np.flatnonzero(use < least_use[band])
        np.minimum.at(least_use, band[better], use[better])
        better = better[use[better] == least_use[band[better]]]
        kept[0, band[better]], kept[1, band[better]] = better, pier
    return kept[0, kept[0] >= 0], kept[1, kept[0] >= 0]
