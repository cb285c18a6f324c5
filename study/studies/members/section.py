"""The capacity of RC piers, in both directions."""

from study.campaigns.campaign import Campaign, Document
from study.design.pier_warnings import pier_warnings
from study.inputs.source import Source
from study.store.rows import rows_of
from study.store.tables.members import SectionResult
from study.structure.sections import DIRECTIONS, CircularSection, PierCapacity, fibre_curve, pier_capacity
from study.studies.bridge.descriptions import describe_capacity, section_in_words
from study.studies.members.file import LoadedPier, read_piers


def prepare(source: Source, options: Document) -> dict[str, LoadedPier]:
    return read_piers(source, options)


def run(piers: dict[str, LoadedPier], campaign: Campaign) -> Document:
    described = {name: _describe(pier) for name, pier in piers.items()}
    rows = [
        own | own[way] | {"pier": name, "direction": way}
        for name, own in described.items()
        for way in DIRECTIONS
    ]
    campaign.store.add([rows_of(SectionResult, rows, campaign_key=campaign.key)])
    return {"piers": described}


def _describe(pier: LoadedPier) -> Document:
    section = pier.section
    capacities = [pier_capacity(section, pier.height, pier.axial_load, way, pier.rules) for way in DIRECTIONS]
    return {
        "description": section_in_words(section),
        "shape": "circle" if isinstance(section, CircularSection) else "rectangle",
        "widths": [section.depth(direction) for direction in DIRECTIONS],
        "height": pier.height,
        "axial_load": pier.axial_load,
        "steel_area": section.steel_area,
        "steel_ratio": section.steel_area / section.area,
        "concrete_strength": section.concrete.strength,
        "steel_strength": section.steel.yield_strength,
        "hoop_strength": section.hoop_steel.yield_strength,
        "concrete_modulus": section.concrete.elastic_modulus,
        "motion_type": pier.rules.motion_type,
        "safety_factor": pier.rules.alpha,
        "bars": section.bar_positions.round(6).tolist(),
        "findings": list(section.findings),
        "warnings": pier_warnings(capacities),
        **{capacity.direction: _one_way(pier, capacity) for capacity in capacities},
    }


def _one_way(pier: LoadedPier, capacity: PierCapacity) -> Document:
    direction, limit = capacity.direction, capacity.tension_limit
    curvatures, moments = fibre_curve(
        pier.section, pier.axial_load, direction, pier.rules.motion_type, tension_limit=limit
    )
    ductility = pier.ductility or capacity.allowable_ductility
    return describe_capacity(capacity) | {
        "confining_ratio": pier.section.confining_ratio(direction),
        "ductility": ductility,
        "residual_displacement": capacity.residual_displacement(ductility, pier.post_yield_ratio),
        "curve": {"curvatures": curvatures.tolist(), "moments": moments.tolist()},
    }
