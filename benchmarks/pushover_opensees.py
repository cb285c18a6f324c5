"""The pushover's bridge in OpenSees' own beam elements: the judge of results, and the peer for speed.

It shares the members' sections and springs with the product, and nothing of their assembly. The model is
plane, for speed: all moves along x, the deck lies along y, and each pier hangs below its place on the deck.
"""

import tempfile
from dataclasses import dataclass, field
from itertools import count, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import openseespy.opensees as ops  # type: ignore[import-untyped]

from study.base.arrays import Floats
from study.design.members import BuiltSupport, RcPier
from study.structure.sections import moment_curvature
from study.studies.pushover.file import PushoverStudy

G = 9.80665
_RIGID = 1e14  # the footing's EI, kN·m²


@dataclass
class Beams:
    """`points` = 2 lumps curvature at the ends of each element; more follow it along the element."""

    study: PushoverStudy
    points: int = 2
    deck: list[int] = field(default_factory=list)
    gauges: dict[str, int] = field(default_factory=dict)  # elements whose first material's strain is wanted
    pier_nodes: dict[str, list[int]] = field(default_factory=dict)
    _tags: Any = field(default_factory=lambda: count(1))

    def __post_init__(self) -> None:
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", 1)
        deck, parts = self.study.designs.member("deck").along, self.study.problem.bridge.file.deck.segments
        lengths = np.repeat(np.array(self.study.spans) / parts, parts)
        places = np.append(0.0, np.cumsum(lengths))
        masses = (np.append(lengths, 0) + np.append(0, lengths)) / 2 * deck["weight"] / places[-1] / G
        self.deck = [self._node(place, mass) for place, mass in zip(places, masses, strict=True)]
        for ends in pairwise(self.deck):
            ops.element(
                "elasticBeamColumn", next(self._tags), *ends, 1.0, 1.0, deck["transverse_rigidity"], 1
            )
        for n, support in enumerate(self.study.supports):
            assert self.study.problem.bridge.supports[n].count == 1
            place = places[n * parts]
            seat = self._pier(support, place) if "pier" in support.members else self._node(place, fixed=True)
            bearing = support.members["bearing"].values["transverse"]
            if "qd" in bearing:
                k1, k2 = bearing["k1"], bearing["k2"]
                law = self._material("Steel01", bearing["qd"] * k1 / (k1 - k2), k1, k2 / k1)
            else:
                law = self._material("Elastic", bearing["k"])
            tag = self.gauges[f"{support.name}.bearing"] = next(self._tags)
            ops.element("zeroLength", tag, seat, self.deck[n * parts], "-mat", law, "-dir", 1)
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("ProfileSPD")

    def _node(self, place: float, mass: float = 0.0, inertia: float = 0.0, *, fixed: bool = False) -> int:
        tag = next(self._tags)
        ops.node(tag, 0.0, float(place))
        ops.fix(tag, int(fixed), 1, int(fixed))
        ops.mass(tag, float(mass), 0.0, inertia)
        return tag

    def _material(self, kind: str, *numbers: float) -> int:
        tag = next(self._tags)
        ops.uniaxialMaterial(kind, tag, *numbers)
        return tag

    def _link(self, name: str | None, ends: tuple[int, int], laws: list[int], at: float, *ways: int) -> None:
        tag = next(self._tags)
        ops.element("twoNodeLink", tag, *ends, "-mat", *laws, "-dir", *ways, "-shearDist", at)
        if name:
            self.gauges[name] = tag

    def _pier(self, support: BuiltSupport, top: float) -> int:
        real, segments = support.members["pier"].real, self.study.table.segments
        assert isinstance(real, RcPier)
        pier, base = (support.members[kind].values["transverse"] for kind in ("pier", "foundation"))
        length, arm = real.height / segments, real.height + base["thickness"]
        weight = real.section.area * length * real.section.concrete.unit_weight

        footing = self._node(top - arm, (base["weight"] + weight / 2) / G, base["rotary_inertia"])
        weights = [0.0, *[weight] * (segments - 1), weight / 2 + real.cap_weight]
        nodes = [self._node(top - real.height + n * length, w / G) for n, w in enumerate(weights)]
        self.pier_nodes[support.name] = nodes
        ops.element("elasticBeamColumn", next(self._tags), footing, nodes[0], 1.0, 1.0, _RIGID, 1)
        above = real.deck_load + real.cap_weight + weight * np.arange(segments, -1, -1)
        sections = [self._section(real, load, pier["unloading_exponent"]) for load in above[:-1]]
        # The top has no moment, and at exactly zero the Hysteretic material loses its tangent.
        sections.append(next(self._tags))
        ops.section("Elastic", sections[-1], 1.0, 1e9, 1e8)
        for n, ends in enumerate(pairwise(nodes)):
            tag = next(self._tags)
            if self.points == 2:
                ops.beamIntegration("UserDefined", tag, 2, *sections[n : n + 2], 0.0, 1.0, 0.5, 0.5)
            else:
                ops.beamIntegration("Lobatto", tag, sections[n], self.points)
            ops.element("forceBeamColumn", tag, *ends, 1, tag)

        stiffness = pier["yield_moment"] / real.height / pier["yield_displacement"]
        omega = _support_frequency(stiffness, arm, pier["top_weight"], base)
        offset = base["coupling"] / base["sway"]  # a sway spring at this height gives the coupling
        springs = [base["sway"], base["rocking"] - base["sway"] * offset**2]
        laws = [self._material("Elastic", k, 2 * base["damping"] / omega * k) for k in springs]
        self._link(None, (self._node(top - arm + offset, fixed=True), footing), laws, 0.0, 2, 3)
        dashpot = self._material("Elastic", 0.0, 2 * pier["damping"] / omega * stiffness)
        self._link(f"{support.name}.pier", (footing, nodes[-1]), [dashpot], 1.0, 2)
        lever = (footing, self._node(top, fixed=True))
        self._link(f"{support.name}.foundation", lever, [self._material("Elastic", 0.0)], 1.0, 2)
        return nodes[-1]

    def _section(self, pier: RcPier, axial_load: float, exponent: float) -> int:
        curve = moment_curvature(pier.section, axial_load, "transverse", pier.rules.motion_type)
        first, last = (np.array([p.moment, p.curvature]) for p in (curve.first_yield, curve.ultimate))
        skeleton = np.append(first, first + 100 * (last - first))
        bending = self._material("Hysteretic", *skeleton, *-skeleton, 1.0, 1.0, 0.0, 0.0, exponent)
        tag = next(self._tags)
        ops.section("Aggregator", tag, self._material("Elastic", 1e9), "P", bending, "Mz")
        return tag

    def periods(self, modes: int) -> Floats:
        return 2 * np.pi / np.sqrt(ops.eigen(modes))

    def capacity_curve(self, control: int, displacements: Floats) -> Floats:
        """The base shear at each displacement of this node of the deck, under loads in its masses' ratio."""
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        masses = [ops.nodeMass(node, 1) for node in self.deck]
        for node, mass in zip(self.deck, masses, strict=True):
            ops.load(node, mass / sum(masses), 0.0, 0.0)
        ops.test("NormDispIncr", 1e-9, 100)
        ops.algorithm("Newton")
        shears: list[float] = []
        for step in np.diff(displacements, prepend=0.0):
            ops.integrator("DisplacementControl", self.deck[control], 1, float(step))
            if not shears:
                ops.analysis("Static")
            if ops.analyze(1):
                raise RuntimeError("OpenSees did not converge")
            shears.append(ops.getLoadFactor(1))
        return np.array(shears)

    def peaks(self, acceleration: Floats, dt: float) -> dict[str, float]:
        """By the names of `study pushover`'s nodes and members."""
        nodes = {f"deck.{n}": node for n, node in enumerate(self.deck)}
        nodes |= {f"{p}.node.{n}": node for p, own in self.pier_nodes.items() for n, node in enumerate(own)}
        with tempfile.TemporaryDirectory() as folder:
            files = [str(Path(folder) / name) for name in ("nodes", "elements")]
            ops.recorder(
                "EnvelopeNode",
                "-file",
                files[0],
                "-precision",
                12,
                "-node",
                *nodes.values(),
                "-dof",
                1,
                "disp",
            )
            elements = ("-ele", *self.gauges.values(), "material", "1", "strain")
            ops.recorder("EnvelopeElement", "-file", files[1], "-precision", 12, *elements)
            ops.timeSeries("Path", 1, "-dt", dt, "-values", *acceleration.tolist(), 0.0)
            ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
            ops.test("NormDispIncr", 1e-8, 20)
            ops.algorithm("NewtonLineSearch")  # the quickest here: plain Newton often goes round in circles
            ops.integrator("Newmark", 0.5, 0.25)
            ops.analysis("Transient")
            for _ in range(len(acceleration) - 1):
                if ops.analyze(1, dt):
                    _retry_step(dt)
            ops.wipe()
            found = np.concatenate([np.loadtxt(file, ndmin=2)[2] for file in files])
        return dict(zip([*nodes, *self.gauges], found.tolist(), strict=True))


def _retry_step(dt: float) -> None:
    ops.test("NormDispIncr", 1e-8, 500)
    for algorithm in (("KrylovNewton",), ("ModifiedNewton", "-initial")):
        ops.algorithm(*algorithm)
        if not ops.analyze(1, dt):
            break
    else:
        raise RuntimeError("OpenSees did not converge")
    ops.test("NormDispIncr", 1e-8, 20)
    ops.algorithm("NewtonLineSearch")


def _support_frequency(stiffness: float, arm: float, top_weight: float, base: dict[str, float]) -> float:
    drift = np.array([-1.0, -arm, 1.0])
    matrix = stiffness * np.outer(drift, drift)
    matrix[:2, :2] += [[base["sway"], base["coupling"]], [base["coupling"], base["rocking"]]]
    root = np.sqrt([base["weight"] / G, base["rotary_inertia"], top_weight / G])
    return float(np.sqrt(np.linalg.eigvalsh(matrix / np.outer(root, root))[0]))
