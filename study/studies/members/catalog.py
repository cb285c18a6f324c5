"""The cheapest pier for each yield moment and foundation for each rocking stiffness, and their curves."""

from dataclasses import dataclass

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document
from study.design.catalog import Catalog, Curve, Entry
from study.design.members import RcPier
from study.design.pier_warnings import catalog_warnings
from study.inputs.design_study import DesignStudy, read_design
from study.inputs.source import Source
from study.store.members import store_catalogs
from study.studies.bridge.catalogs import CATALOG_VALUES, build_variant, catalogs_of
from study.studies.bridge.descriptions import in_words


@dataclass(frozen=True)
class Catalogs:
    study: DesignStudy
    by_member: dict[str, Catalog]


def prepare(source: Source, options: Document) -> Catalogs:
    study = read_design(source)
    paths = [
        path
        for path in study.real_members()
        if path.rpartition(".")[2] in CATALOG_VALUES and study.bridge.members[path].variables
    ]
    if not paths:
        raise InputError(
            f"{source.name}: no pier or foundation has choices of dimensions, or catalog = true; "
            "see `study init catalog`"
        )
    return Catalogs(study, catalogs_of(study, paths))


def run(catalogs: Catalogs, campaign: Campaign) -> Document:
    study = catalogs.study
    described = {path: _describe(study, path, catalog) for path, catalog in catalogs.by_member.items()}
    store_catalogs(campaign.store, campaign.key, described)
    return {"catalogs": described, "currency": study.bridge.objective.currency}


def _curve(curve: Curve) -> Document:
    form = "power" if curve.is_power else "polynomial"
    return {
        "formula": curve.formula,
        "form": form,
        "coefficients": curve.coefficients,
        "worst_error": curve.worst_error,
    }


def _describe(study: DesignStudy, path: str, catalog: Catalog) -> Document:
    name, _, kind = path.rpartition(".")
    position = [table.name for table in study.tables].index(name)
    keys = {
        variable.name: variable.role.partition(".")[2] for variable in study.bridge.members[path].variables
    }

    def row(entry: Entry) -> Document:
        real = build_variant(study, position, kind, entry.dimensions).real
        assert real
        dimensions = {keys[variable]: value for variable, value in entry.dimensions.items()}
        facts: Document = {"description": in_words(real), **dimensions, **entry.values}
        if isinstance(real, RcPier):
            strain = real.capacity("longitudinal").curve.tension_strain
            facts |= {"edition": real.rules.edition, "tension_strain": strain}
        return facts

    built = [build_variant(study, position, kind, entry.dimensions) for entry in catalog.frontier]
    warnings = catalog_warnings(
        [b.real.capacity("longitudinal") for b in built if isinstance(b.real, RcPier)]
    )
    if kind == "foundation" and (doubts := [text for each in built for text in each.warnings]):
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
