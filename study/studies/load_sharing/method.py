"""The ductility design method for a continuous bridge: the paper's equations 1 to 9. In kN, m and s."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from study.base.arrays import Flags, Floats, Ints, PerDesign
from study.base.units import GRAVITY
from study.design.allowables import reduced_coefficient
from study.design.members import RcPier, Values
from study.motions import design_spectra
from study.structure.rubber import RubberRules

# Equations 4 to 8, in the order of every array that has an axis of constraints.
CONSTRAINTS = ("strength", "displacement", "shear_strain", "stress", "buckling")
STRENGTH, DISPLACEMENT, SHEAR_STRAIN, STRESS, BUCKLING = range(5)
ABUTMENT_DUCTILITY = 3.0  # what the 2002 specification assumes for an abutment's bearings (recalled)
ROUNDING = 1e-9  # a demand this little over its capacity has met it
_POINT = 0.01


@dataclass(frozen=True, eq=False)
class Bearings:
    """Every set of pads that a support may have."""

    area: Floats  # of all the pads
    height: Floats  # Σte
    stiffness: Floats
    buckling_stress: Floats


def rubber_bearings(
    pads: Floats, a: Floats, b: Floats, te: Floats, height: Floats, modulus: Floats, rules: RubberRules
) -> Bearings:
    """Equation 9, ks = a b G / (Ne te), for each pad: `RubberBearing` for many at once."""
    area = pads * a * b
    shape_factor = a * b / (2 * (a + b) * te)
    buckling = modulus * np.minimum(a, b) * shape_factor / (rules.buckling_safety * height)
    return Bearings(area, height, modulus * area / height, buckling)


@dataclass(frozen=True, eq=False)
class Substructures:
    """Every pier that a support may have, on its foundation."""

    flexibility: Floats  # 1/kp + 1/kb
    ductility: Floats  # μa
    strength: Floats  # Pa
    own_weight: Floats  # the pier's part of the equivalent weight: 0.5 Wp


def abutment(ductility: float) -> Substructures:
    return Substructures(*(np.array([value]) for value in (0.0, ductility, np.inf, 0.0)))


def foundation_stiffness(foundation: Values, pier_height: float) -> float:
    """kb: the force at bearing level that moves that level by 1 m through sway and rocking."""
    arm = pier_height + foundation["thickness"]
    sway, coupling, rocking = (foundation[key] for key in ("sway", "coupling", "rocking"))
    return (sway * rocking - coupling**2) / (rocking - 2 * coupling * arm + sway * arm**2)


def pier_weight(pier: RcPier) -> float:
    return pier.above_footing.pier_weight + pier.cap_weight


def piers_on(piers: Sequence[RcPier], foundation: Values) -> Substructures:
    rows = []
    for pier in piers:
        capacity = pier.capacity("longitudinal")
        flexibility = 1 / capacity.stiffness + 1 / foundation_stiffness(foundation, pier.height)
        weight = capacity.weight_factor * pier_weight(pier)
        rows.append((flexibility, capacity.allowable_ductility, capacity.lateral_capacity, weight))
    return Substructures(*np.array(rows).T)


@dataclass(frozen=True, eq=False)
class Support:
    """`count` equal supports. Their stiffness and share are of all together; loads are of one."""

    count: int
    deck_load: float  # vertical
    bearings: Bearings
    substructures: Substructures
    allowed_displacement: float
    allowed_strain: float
    allowed_stress: float

    def stiffness(self, bearing: Ints, pier: Ints | int) -> Floats:
        """Equation 3: bearing, pier and foundation in series."""
        return self.count / (1 / self.bearings.stiffness[bearing] + self.substructures.flexibility[pier])


@dataclass(frozen=True)
class Seismicity:
    ground: int
    zone_factor: float
    khc_floor: float
    khe_floor: float

    def khc(self, period: PerDesign) -> Floats:
        """Equation 1's z1, for Level 2 Type II."""
        return design_spectra.khc(period, self.ground, self.zone_factor, self.khc_floor)

    def khe(self, khc: PerDesign, ductility: PerDesign) -> Floats:
        return reduced_coefficient(khc, ductility, self.khe_floor * self.zone_factor)


@dataclass(frozen=True, eq=False)
class StaticModel:
    deck_weight: float
    seismicity: Seismicity
    supports: Sequence[Support]
    targets: Floats
    # (supports, constraints): how many times its capacity each demand may be. Infinite if switched off.
    leeway: Floats

    def period(self, total_stiffness: PerDesign) -> Floats:
        """Of the deck's mass on all the supports."""
        return 2 * np.pi * np.sqrt(self.deck_weight / GRAVITY / total_stiffness)

    def khc(self, total_stiffness: PerDesign) -> Floats:
        return self.seismicity.khc(self.period(total_stiffness))

    def squared_error(self, shares: Floats) -> Floats:
        """Equation 2's z2."""
        return np.sum((shares - self.targets) ** 2, axis=-1)


@dataclass(frozen=True)
class Weights:
    """α1 and α2, which add up to 1."""

    coefficient: float
    share: float

    def per_squared_error(self, supports: int) -> float:
        return self.share / (supports * _POINT**2)

    def objective(self, khc: PerDesign, squared_error: PerDesign, supports: int) -> PerDesign:
        """Equation 10 with fixed scales: α1 khc + α2 e², where e is the rms share error in points."""
        return self.coefficient * khc + self.per_squared_error(supports) * squared_error


@dataclass(frozen=True, eq=False)
class Assessment:
    """Each array's axes are designs, then supports, then constraints."""

    period: Floats
    khc: Floats
    squared_error: Floats
    stiffness: Floats
    shares: Floats
    khe: Floats
    force: Floats  # khe Wu, on one support's bearings
    demand: Floats
    capacity: Floats
    leeway: Floats

    @cached_property
    def excess(self) -> Floats:
        """Each max(g, 0) over its capacity; zero for a constraint that is switched off."""
        over = self.demand / self.capacity - self.leeway
        return np.where(over > ROUNDING, over, 0.0)

    @property
    def feasible(self) -> Flags:
        return np.asarray(self.excess.sum(axis=(1, 2)) == 0)


def assess(static: StaticModel, designs: Ints) -> Assessment:
    """`designs` is (designs, supports, 2): the index of each support's bearing, and of its pier."""
    picks = [(support, designs[:, n, 0], designs[:, n, 1]) for n, support in enumerate(static.supports)]
    stiffness = np.column_stack([support.stiffness(bearing, pier) for support, bearing, pier in picks])
    total = stiffness.sum(axis=1)
    shares, khc = stiffness / total[:, None], static.khc(total)
    khe, force = np.empty_like(shares), np.empty_like(shares)
    demand, capacity = np.empty((2, *shares.shape, len(CONSTRAINTS)))
    for n, (support, bearing, pier) in enumerate(picks):
        pads, below = support.bearings, support.substructures
        khe[:, n] = static.seismicity.khe(khc, below.ductility[pier])
        force[:, n] = khe[:, n] * static.deck_weight * shares[:, n] / support.count
        displacement = force[:, n] / pads.stiffness[bearing]
        stress = support.deck_load / pads.area[bearing]
        equations = (
            (force[:, n] + khe[:, n] * below.own_weight[pier], below.strength[pier]),  # 4
            (displacement, support.allowed_displacement),  # 5
            (displacement / pads.height[bearing], support.allowed_strain),  # 6
            (stress, support.allowed_stress),  # 7
            (stress, pads.buckling_stress[bearing]),  # 8
        )
        for constraint, sides in enumerate(equations):
            demand[:, n, constraint], capacity[:, n, constraint] = sides
    error = static.squared_error(shares)
    return Assessment(
        static.period(total), khc, error, stiffness, shares, khe, force, demand, capacity, static.leeway
    )


def penalty_fitness(generation: Assessment, weights: Weights, penalty: float) -> Floats:
    """Equation 10. Its sums run over one generation, so its values compare only within that generation."""
    z1, z2 = generation.khc, generation.squared_error
    objectives = weights.coefficient * z1 / z1.sum() + weights.share * z2 / (z2.sum() or 1.0)
    return objectives + penalty * generation.excess.sum(axis=(1, 2))
