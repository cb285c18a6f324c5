"""The nonlinear soil column in OpenSees: the judge of results, and the peer for speed.

It takes the layers and their number of slices from the product, and nothing else. It has its own sliders and
modes, is driven by a force in absolute coordinates, and is integrated implicitly. A node's first degree of
freedom is its displacement; the second, which has no mass, is the part of that which is creep.
"""

import math
import tempfile
from dataclasses import replace
from itertools import combinations, count
from pathlib import Path

import numpy as np
import openseespy.opensees as ops  # type: ignore[import-untyped]
from scipy.integrate import cumulative_trapezoid
from scipy.signal import resample

from study.base.arrays import Floats
from study.motions.record import Record
from study.motions.site_response import Ground, HardinDrnevich, Layer
from study.motions.site_response.column import slice_counts

G = 9.80665
_STEP = 0.001  # s
_CORNERS = np.geomspace(1e-6, 1, 109)


def _sliders(layer: Layer) -> list[tuple[float, float]]:
    """Each one's modulus, and the strain at which it slips."""
    soil = layer.soil
    if isinstance(soil, HardinDrnevich):
        strains, ratios = _CORNERS, 1 / (1 + _CORNERS / soil.reference_strain)
    else:
        strains = np.geomspace(soil.strains[0], soil.strains[-1], len(_CORNERS))
        ratios = np.exp(np.interp(np.log(strains), np.log(soil.strains), np.log(soil.modulus_ratios)))
    stresses = layer.unit_weight / G * layer.vs**2 * ratios * strains
    slopes = np.diff(stresses, prepend=0) / np.diff(strains, prepend=0)
    if not isinstance(soil, HardinDrnevich):
        strains[-1] = 1e6  # a table's last slope goes on
    return list(zip(-np.diff(slopes, append=0), strains, strict=True))


def _springs(slices: list[Layer]) -> Floats:
    """Nodes from 0 at the surface, and elements between them, with the base fixed. Gives the masses."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    masses, tags = np.zeros(len(slices) + 1), count(len(slices))
    for n, each in enumerate(slices):
        masses[n : n + 2] += each.unit_weight / G * each.thickness / 2
    for n, mass in enumerate(masses):
        ops.node(n, 0.0, 0.0, "-mass", mass, 0.0)
    for n, each in enumerate(slices):
        parts = []
        # Set at 45°, an element stretches by the displacement less the creep, over √2.
        for modulus, strain in _sliders(each):
            parts.append(next(tags))
            slip = strain * each.thickness / math.sqrt(2)
            ops.uniaxialMaterial("ElasticPP", parts[-1], 2 * modulus / each.thickness, slip)
        ops.uniaxialMaterial("Parallel", n, *parts)
        ops.element("zeroLength", n, n, n + 1, "-mat", n, "-dir", 1, "-orient", 1, -1, 0, 1, 1, 0)
    ops.fix(len(slices), 0, 1)
    return masses


def _viscosity(slices: list[Layer]) -> Floats:
    """Against creep. A dashpot of ω / 2h, in series with a mode's spring of ω², damps it by h."""
    masses, size = _springs(slices)[:-1], len(slices)
    ops.fix(size, 1, 0)
    for n in range(size):
        ops.fix(n, 0, 1)
    squares = ops.eigen("-fullGenLapack", size)
    springs = np.array([each.unit_weight * each.vs**2 * each.soil(0)[0] / each.thickness for each in slices])
    dampings, viscosity = [each.soil(0)[1] for each in slices], np.zeros((size, size))
    for mode, square in enumerate(squares, 1):
        shape = np.array([ops.nodeEigenvector(n, mode, 1) for n in range(size)])
        damping = np.average(dampings, weights=springs * np.diff(shape, append=0) ** 2)
        inertia = masses * shape
        viscosity += math.sqrt(square) / (2 * damping) * np.outer(inertia, inertia) / (inertia @ shape)
    return viscosity


def in_opensees(ground: Ground, outcrop: Record) -> Record:
    """The surface motion, for as long as `outcrop` lasts."""
    slices = [
        replace(layer, thickness=layer.thickness / number)
        for layer, number in zip(ground.layers, slice_counts(ground), strict=True)
        for _ in range(number)
    ]
    viscosity, base, tags = _viscosity(slices), len(slices), count(1_000_000)
    _springs(slices)

    def dashpot(first: int, second: int, coefficient: float, direction: int) -> None:
        ops.uniaxialMaterial("Elastic", tag := next(tags), 0.0, coefficient)
        ops.element("zeroLength", tag, first, second, "-mat", tag, "-dir", direction)

    for i, j in combinations(range(base + 1), 2):
        dashpot(i, j, viscosity[i].sum() if j == base else -viscosity[i, j], 2)
    impedance = ground.bedrock_unit_weight / G * ground.bedrock_vs
    ops.node(base + 1, 0.0, 0.0)
    ops.fix(base + 1, 1, 1)
    dashpot(base + 1, base, impedance, 1)

    parts = math.ceil(outcrop.dt / _STEP - 1e-9)
    dt, steps = outcrop.dt / parts, outcrop.points * parts
    velocity = cumulative_trapezoid(resample(outcrop.acceleration, steps), dx=dt, initial=0)
    ops.timeSeries("Path", 1, "-dt", dt, "-values", *velocity, "-useLast")
    ops.pattern("Plain", 1, 1)
    ops.load(base, impedance, 0.0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("ProfileSPD")
    ops.test("NormDispIncr", 1e-8, 50)
    ops.algorithm("ModifiedNewton", "-FactorOnce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "surface.txt"
        ops.recorder("Node", "-file", str(path), "-precision", 12, "-node", 0, "-dof", 1, "accel")
        failed = ops.analyze(steps - 1, dt)
        ops.wipe()
        if failed:
            raise RuntimeError(f"OpenSees did not converge under {outcrop.name}")
        surface = np.append(0.0, np.loadtxt(path))
    return replace(outcrop, acceleration=resample(surface, outcrop.points))
