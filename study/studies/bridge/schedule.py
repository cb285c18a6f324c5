"""The bearing schedule, as JSON in kN and m: what a maker needs to supply and test each bearing."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from study.campaigns.campaign import Document
from study.design.isolation import Isolator
from study.design.total_strain import AASHTO_TOTAL_STRAIN, shear_strains
from study.inputs.bounds import NOMINAL
from study.inputs.bridge import Support
from study.inputs.designs import Designs, row_of
from study.structure.lead_rubber import LeadRubberBearing
from study.structure.responses import kind_of, response_name
from study.structure.rubber import RubberBearing
from study.studies.bridge.demands import Demand
from study.studies.bridge.problem import BridgeProblem

_DIMENSIONS = ("diameter", "plug_diameter", "width_along", "width_across", "layers", "layer_thickness")
_SLIDING_KEYS = ("friction", "radius")


def bearing_schedule(problem: BridgeProblem, designs: Designs, result: Document) -> list[Document]:
    """A row for each support's bearings, under each earthquake level and in each property variant."""
    rows = []
    for support in problem.bridge.supports:
        for demand in problem.demands:
            under = result.get("demands", {}).get(demand.name, result)
            for variant in demand.bridge.variants:
                responses = under if variant == NOMINAL else under["variants"][variant]
                displacement = _design_displacement(demand, support, responses)
                names = {"member": f"{support.name}.bearing", "demand": demand.name, "variant": variant}
                rows.append(names | _one_bearing(demand.own(designs), support, variant, displacement))
    return rows


def _design_displacement(demand: Demand, support: Support, responses: Document) -> float:
    """The largest value of an earthquake that is checked against the bearing's limit."""
    path = f"{support.name}.bearing"
    displacements = [responses.get("check_values", {}).get(f"{path}_least_displacement", 0.0)]
    for direction in demand.bridge.directions:
        name = response_name(direction, path)
        if "record_peaks" in responses:
            peaks = responses["record_peaks"][name]
        else:
            peaks = [record["peaks"][name] for record in responses["by_record"]]
        displacements.append(float(demand.bound(np.array(peaks)[:, None])[0]))
    return max(displacements)


def _one_bearing(designs: Designs, support: Support, variant: str, displacement: float) -> Document:
    """Bearings that are defined by properties have no number, so those of a support count as one."""
    path, bridge = f"{support.name}.bearing", designs.builder.bridge
    real, values = designs.member(path).real, row_of(designs.values(path, "longitudinal", variant), 0)
    load = bridge.deck_load(bridge.support_of(path), designs.member("deck").along["weight"])
    row: Document = {"law": support.table.bearing.law, "supports": support.count, "bearings": None}
    if isinstance(real, RubberBearing | LeadRubberBearing):
        row |= {"bearings": real.count} | {key: values[key] for key in _DIMENSIONS if key in values}
        if "layers" in row:
            row["layers"] = round(row["layers"])
        row |= {"rubber_height": real.height, "shear_modulus": real.shear_modulus}
    count = row["bearings"] or 1
    row |= {key: values[key] for key in _SLIDING_KEYS if key in values} | {"dead_load": load / count}
    isolator = Isolator.of(values, 1)
    row |= _cycle(isolator, count, displacement)
    if strains := shear_strains(real, load, float(isolator.stiffness), displacement):
        assert isinstance(real, RubberBearing | LeadRubberBearing)
        row |= {
            "rotation": real.rules.rotation,
            "compression_strain": strains.compression,
            "shear_strain": strains.displacement,
            "rotation_strain": strains.rotation,
            "total_shear_strain": strains.total,
        }
    return row


def _cycle(isolator: Isolator, count: int, displacement: float) -> Mapping[str, float]:
    """One of `count` equal bearings, in a full cycle to plus and minus this displacement."""
    force, energy = float(isolator.force(displacement)), float(isolator.cycle_energy(displacement))
    return {
        "qd": float(isolator.strength) / count,
        "kd": float(isolator.stiffness) / count,
        "k1": float(isolator.elastic) / count,
        "design_displacement": displacement,
        "force": force / count,
        "effective_stiffness": (force / displacement if displacement else float(isolator.elastic)) / count,
        "energy_per_cycle": energy / count,
        "effective_damping": energy / (2 * math.pi * force * displacement) if energy else 0.0,
    }


def strain_cautions(schedule: list[Document], result: Document) -> Iterator[str]:
    """Of the bearings that have no limit on their total shear strain."""
    limited = {
        check["response"].removeprefix("transverse.").rpartition(".")[0] + ".bearing"
        for check in result["limit_checks"]
        if kind_of(check["response"]) == "total_shear_strain"
    }
    strained = dict.fromkeys(
        row["member"]
        for row in schedule
        if row.get("total_shear_strain", 0.0) > AASHTO_TOTAL_STRAIN and row["member"] not in limited
    )
    if strained:
        yield (
            f"The total shear strain of {', '.join(strained)} exceeds AASHTO's limit of "
            f"{AASHTO_TOTAL_STRAIN:g} (not confirmed against the standard). To enforce that limit, set "
            f"limits.total_shear_strain = {AASHTO_TOTAL_STRAIN:g}."
        )
