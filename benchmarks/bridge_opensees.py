"""The bridge along its axis, and the oscillator, in OpenSees: the judge of results and the peer for speed.

It follows docs/methods.md, and uses no code of the product. The bridge is a plane frame that is shaken along
x. Every bearing is at the level y = 0, and a support that stands for several is that many times as heavy,
stiff and strong. For a fair timing, OpenSees runs a whole record in one call, and writes no
history as text.
"""

import itertools
import math
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import scipy.linalg

from benchmarks.opensees_library import import_opensees

ops = import_opensees()

Table = Mapping[str, Any]
Gauge = dict[tuple[int, int], float]  # a response, as weights on (node, degree of freedom)

GRAVITY = 9.80665
X, Y, ROTATION = 1, 2, 3
_SKELETON_END = 1e4  # yield displacements; no pier gets so far
_NEVER_YIELDS = 1e15  # kN


def bridge_peaks(
    bridge: Table, ground: np.ndarray, dt: float, tolerance: float = 1e-10, *, forces: bool = False
) -> dict[str, float]:
    """Peak displacements (m) by name, and with `forces` the shear (kN) on one of each support.

    `bridge` has `deck_weight` and `supports`. `ground` is in m/s2, at the step `dt` of the integration.
    """
    model = BridgeModel(bridge)
    elements = list(model.bearings.values())
    with tempfile.TemporaryDirectory() as folder:
        node_file, element_file = Path(folder) / "nodes", Path(folder) / "elements"
        ops.recorder("Node", "-binary", str(node_file), "-node", *model.nodes, "-dof", X, ROTATION, "disp")
        if forces:
            ops.recorder("Element", "-binary", str(element_file), "-ele", *elements, "-dof", X, "force")
        run_record(ground, dt, tolerance)
        ops.wipe()  # which closes the files
        moved = _read(node_file, list(itertools.product(model.nodes, (X, ROTATION))))
        shears = _read(element_file, elements) if forces else {}
    peaks = {}
    for name, gauge in model.gauges.items():
        peaks[name] = float(np.abs(sum(weight * moved[dof] for dof, weight in gauge.items())).max())
    for support in bridge["supports"] if forces else ():
        shear = shears[model.bearings[support["name"]]]
        peaks[f"{support['name']}.shear"] = float(np.abs(shear).max()) / support.get("count", 1)
    return peaks


def rest_position(bridge: Table, ground: np.ndarray, dt: float) -> float:
    """The deck's displacement (m) in static equilibrium, once the record has ended. It takes no dampers."""
    model = BridgeModel(bridge)
    run_record(ground, dt, 1e-10)
    ops.remove("loadPattern", 1)
    for node, dof in itertools.product(model.nodes, (X, ROTATION)):
        ops.setNodeVel(node, dof, 0.0, "-commit")  # or the dashpots would keep their forces
    ops.wipeAnalysis()
    _set_solver(1e-11, 100_000)
    ops.algorithm("Newton", "-initial")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    if ops.analyze(1) != 0:
        raise RuntimeError("OpenSees found no position of rest")
    position = float(ops.nodeDisp(model.deck, X))
    ops.wipe()
    return position


def oscillator_ductility(
    period: float,
    khy: float,
    damping: float,
    post_yield_ratio: float,
    unloading_exponent: float,
    ground: np.ndarray,
    dt: float,
) -> float:
    omega, strength = 2 * math.pi / period, khy * GRAVITY
    yield_displacement = strength / omega**2
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.fix(1, 1)
    ops.node(2, 0.0, "-mass", 1.0)
    _takeda(1, strength, yield_displacement, post_yield_ratio, unloading_exponent)
    ops.uniaxialMaterial("Elastic", 2, 0.0, 2 * damping * omega)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, 2, "-dir", X, X)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "sway"
        ops.recorder("EnvelopeNode", "-file", str(file), "-precision", 16, "-node", 2, "-dof", X, "disp")
        run_record(ground, dt, 1e-10)
        ops.wipe()
        return float(np.abs(np.loadtxt(file)).max()) / yield_displacement


class BridgeModel:
    """Making one replaces whatever model OpenSees holds."""

    def __init__(self, bridge: Table) -> None:
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        self._tags: Iterator[int] = itertools.count(1)
        self.nodes: list[int] = []  # those that move
        self.bearings: dict[str, int] = {}  # the element that holds a support's devices
        self.deck = self._node(0.0, bridge["deck_weight"] / GRAVITY)
        self.gauges: dict[str, Gauge] = {"deck": {(self.deck, X): 1.0}}
        for support in bridge["supports"]:
            self._add_support(support)

    def _node(self, level: float, mass: float = 0.0, inertia: float = 0.0) -> int:
        """It sways if it has a mass, and rotates if it has an inertia."""
        tag = next(self._tags)
        ops.node(tag, 0.0, float(level), "-mass", float(mass), 0.0, float(inertia))
        ops.fix(tag, int(not mass), 1, int(not inertia))
        if mass:
            self.nodes.append(tag)
        return tag

    def _material(self, kind: str, *values: float | str) -> int:
        tag = next(self._tags)
        ops.uniaxialMaterial(kind, tag, *(v if isinstance(v, str) else float(v) for v in values))
        return tag

    def _add_support(self, support: Table) -> None:
        name, count = support["name"], support.get("count", 1)
        gauge = self.gauges[f"{name}.bearing"] = {(self.deck, X): 1.0}
        if "pier" in support:
            seat = self._add_pier(name, count, support["pier"], support["foundation"])
            gauge[seat, X] = -1.0
        else:
            seat = self._node(0.0)
        devices = self._devices(support, count)
        tag = self.bearings[name] = next(self._tags)
        ops.element("zeroLength", tag, seat, self.deck, "-mat", *devices, "-dir", *[X] * len(devices))

    def _devices(self, support: Table, count: int) -> list[int]:
        bearing = support["bearing"]
        if bearing["law"] == "linear":
            materials = [self._material("Elastic", count * bearing["k"])]
        else:
            k1, k2 = bearing["k1"], bearing["k2"]
            yield_force = bearing["qd"] * k1 / (k1 - k2)
            materials = [self._material("Steel01", count * yield_force, count * k1, k2 / k1)]
        if damper := support.get("damper"):
            spring, dashpot = count * damper["k"], count * damper["c"]
            materials.append(self._material("ViscousDamper", spring, dashpot, damper["exponent"]))
        if stopper := support.get("stopper"):
            k, strength = count * stopper["k"], count * stopper.get("strength", _NEVER_YIELDS)
            for sign in {"both": (1, -1), "+": (1,), "-": (-1,)}[stopper.get("side", "both")]:
                gap = sign * stopper["gap"]
                materials.append(self._material("ElasticPPGap", k, sign * strength, gap, 0.0, "damage"))
        return materials

    def _add_pier(self, name: str, count: int, pier: Table, foundation: Table) -> int:
        """Returns the node at its top."""
        arm = pier["height"] + foundation["thickness"]
        strength = pier["yield_moment"] / pier["height"]
        omega = _first_frequency(pier, foundation)
        top = self._node(0.0, count * pier["top_weight"] / GRAVITY)
        footing = self._node(
            -arm, count * foundation["weight"] / GRAVITY, count * foundation["rotary_inertia"]
        )

        # A link's own y is across it. Its shear spring is at its second node, so it bends the first alone.
        spring = next(self._tags)
        law = pier["yield_displacement"], pier["post_yield_ratio"], pier["unloading_exponent"]
        _takeda(spring, count * strength, *law)
        k0 = count * strength / pier["yield_displacement"]
        dashpot = self._material("Elastic", 0.0, 2 * pier["damping"] * k0 / omega)
        column = ("-mat", spring, dashpot, "-dir", Y, Y, "-shearDist", 1.0)
        ops.element("twoNodeLink", next(self._tags), footing, top, *column)

        # A sway spring at this height above the footing gives the coupling, and part of the rocking.
        height = foundation.get("coupling", 0.0) / foundation["sway"]
        soil = [
            self._material("Elastic", count * k, 2 * foundation["damping"] * count * k / omega)
            for k in (foundation["sway"], foundation["rocking"] - foundation["sway"] * height**2)
        ]
        fixed = self._node(height - arm)
        if height:
            springs = ("-mat", *soil, "-dir", Y, ROTATION, "-shearDist", 0.0)
            ops.element("twoNodeLink", next(self._tags), fixed, footing, *springs)
        else:
            ops.element("zeroLength", next(self._tags), fixed, footing, "-mat", *soil, "-dir", X, ROTATION)

        # OpenSees' rotations are anticlockwise, and so move the top towards -x.
        self.gauges[f"{name}.pier"] = {(top, X): 1.0, (footing, X): -1.0, (footing, ROTATION): arm}
        self.gauges[f"{name}.foundation"] = {(footing, X): 1.0, (footing, ROTATION): -arm}
        return top


def _first_frequency(pier: Table, foundation: Table) -> float:
    """In rad/s, of the footing's sway and rotation and the pier's top, without the bearing."""
    deformation = np.array([-1.0, -pier["height"] - foundation["thickness"], 1.0])
    k0 = pier["yield_moment"] / pier["height"] / pier["yield_displacement"]
    stiffness = k0 * np.outer(deformation, deformation)
    coupling = foundation.get("coupling", 0.0)
    stiffness[:2, :2] += [[foundation["sway"], coupling], [coupling, foundation["rocking"]]]
    masses = [foundation["weight"] / GRAVITY, foundation["rotary_inertia"], pier["top_weight"] / GRAVITY]
    return math.sqrt(scipy.linalg.eigvalsh(stiffness, np.diag(masses))[0])


def _takeda(
    tag: int, strength: float, yield_displacement: float, post_yield_ratio: float, unloading_exponent: float
) -> None:
    last_force = strength * (1 + post_yield_ratio * (_SKELETON_END - 1))
    skeleton = np.array([strength, yield_displacement, last_force, _SKELETON_END * yield_displacement])
    no_pinching_or_damage = (1.0, 1.0, 0.0, 0.0)
    both_sides = (*skeleton.tolist(), *(-skeleton).tolist())
    ops.uniaxialMaterial("Hysteretic", tag, *both_sides, *no_pinching_or_damage, float(unloading_exponent))


def _set_solver(tolerance: float, iterations: int) -> None:
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("ProfileSPD")
    ops.test("NormDispIncr", tolerance, iterations)


def run_record(ground: np.ndarray, dt: float, tolerance: float) -> None:
    # Rounding can put the last step just past the series' end, where OpenSees would take no acceleration.
    ops.timeSeries("Path", 1, "-dt", float(dt), "-values", *ground.tolist(), float(ground[-1]))
    ops.pattern("UniformExcitation", 1, X, "-accel", 1)
    _set_solver(tolerance, 200)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    if ops.analyze(len(ground) - 1, float(dt)) != 0:
        raise RuntimeError(f"OpenSees found no equilibrium at {ops.getTime():.2f} s")


def _read(file: Path, columns: Sequence[Any]) -> dict[Any, np.ndarray]:
    """A binary recorder's history of each column. It ends each row of numbers with a line feed."""
    rows = np.fromfile(file, [("values", "f8", (len(columns),)), ("end", "u1")])
    return dict(zip(columns, rows["values"].T, strict=True))
