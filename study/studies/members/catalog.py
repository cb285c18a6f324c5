"""The cheapest pier for each yield moment and foundation for each rocking stiffness, and their curves."""

from dataclasses import dataclass

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document
from study.design.catalog import Catalog, Curve, Entry
from study.design.members import RcPier
from study.design.pier_warnings import catalog_warnings
from study.inputs.builders import Builder
from study.inputs.source import Source
from study.inputs.values import Choices
from study.store.rows import rows_of
from study.store.tables.members import CatalogEntry
from study.studies.bridge.catalogs import CATALOG_VALUES, catalog_of
from study.studies.bridge.descriptions import in_words
from study.studies.bridge.problem import BridgeProblem


@dataclass(frozen=True)
class Catalogs:
    builder: Builder
    by_member: dict[str, Catalog]


def prepare(source: Source, options: Document) -> Catalogs:
    builder = BridgeProblem.read(
        source, dynamic=False, stays_free=lambda v: v.kind in CATALOG_VALUES and isinstance(v.form, Choices)
    ).builder
    members = [builder.bridge.members[path] for path in builder.bridge.built]
    paths = [member.path for member in members if member.kind in CATALOG_VALUES and member.variables]
    if not paths:
        raise InputError(
            f"{source.name}: no pier or foundation has choices of dimensions, or catalog = true; "
            "see `study init catalog`"
        )
    return Catalogs(builder, {path: catalog_of(builder, path) for path in paths})


def run(catalogs: Catalogs, campaign: Campaign) -> Document:
    described = {path: _describe(catalogs.builder, path, own) for path, own in catalogs.by_member.items()}
    rows = [
        entry | {"member": path, "entry": number}
        for path, catalog in described.items()
        for number, entry in enumerate(catalog["entries"], 1)
    ]
    campaign.store.add([rows_of(CatalogEntry, rows, campaign_key=campaign.key)])
    return {"catalogs": described, "currency": catalogs.builder.bridge.file.objective.currency}


def _curve(curve: Curve) -> Document:
    form = "power" if curve.is_power else "polynomial"
    return {
        "formula": curve.formula,
        "form": form,
        "coefficients": curve.coefficients,
        "worst_error": curve.worst_error,
    }


def _describe(builder: Builder, path: str, catalog: Catalog) -> Document:
    keys = {variable.name: variable.key for variable in builder.bridge.members[path].variables}

    def row(entry: Entry) -> Document:
        real = builder.variant(path, entry.dimensions).real
        assert real
        dimensions = {keys[variable]: value for variable, value in entry.dimensions.items()}
        facts: Document = {"description": in_words(real), **dimensions, **entry.values}
        if isinstance(real, RcPier):
            capacity = real.capacity("longitudinal")
            facts |= {"edition": real.rules.edition, "tension_strain": capacity.curve.tension_strain}
            if real.rules.strain_penetration:
                facts["penetration_length"] = capacity.penetration_length
        return facts

    built = [builder.variant(path, entry.dimensions) for entry in catalog.frontier]
    warnings = catalog_warnings(
        [b.real.capacity("longitudinal") for b in built if isinstance(b.real, RcPier)]
    )
    if path.endswith(".foundation") and (doubts := [text for each in built for text in each.warnings]):
        warnings.append(f"{len(doubts)} of these {len(built)} foundations are in doubt. {doubts[0]}")
    cheapest = {id(entry) for entry in catalog.frontier}
    width = next((variable for variable, key in keys.items() if key in ("width_along", "diameter")), None)
    lines = catalog.cost_lines(width) if width else {}
    return {
        "key": catalog.key,
        "candidates": len(catalog.entries) + sum(catalog.left_out.values()),
        "left_out": dict(catalog.left_out),
        "warnings": warnings,
        "frontier": [row(entry) for entry in catalog.frontier],
        "curves": {value: _curve(curve) for value, curve in catalog.curves.items()},
        "cost_lines": [{"width": value} | _curve(line) for value, line in lines.items()],
        "entries": [row(entry) | {"cheapest": id(entry) in cheapest} for entry in catalog.entries],
    }
