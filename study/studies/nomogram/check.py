"""A structure against Level 2 and a stored nomogram (Sakai, Murono and Sawada, figure 3).

Its options come from `study.studies.nomogram.stored.check_options`.
"""

import json
from dataclasses import asdict, dataclass, fields

from sqlalchemy import select

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document, warn
from study.campaigns.loadings import Loading
from study.inputs.plausibility import check_plausibility
from study.inputs.schema import validate
from study.inputs.source import Source
from study.store.analyses import load_record
from study.store.tables.campaigns import StoredCampaign
from study.store.tables.nomogram import SiteCheck
from study.studies.nomogram.check_file import CheckFile, Structure
from study.studies.nomogram.check_method import Reading, read_nomogram
from study.studies.nomogram.file import OscillatorTable
from study.studies.nomogram.level2 import describe_level2, level2_warnings
from study.studies.nomogram.method import Optimum
from study.studies.nomogram.oscillators import ductilities
from study.studies.nomogram.site_results import period_warnings
from study.studies.nomogram.stored import check_options


@dataclass(frozen=True)
class Check:
    structure: Structure
    reading: Reading
    oscillator: OscillatorTable
    level2: Document
    own_level2: Loading | None


look_up = check_options


def prepare(source: Source, options: Document) -> Check:
    file, nomogram = validate(CheckFile, source.document, source.name), options["nomogram"]
    check_plausibility(source, file)
    structure = file.build(source.name, options.get("pushover"))
    oscillator = OscillatorTable.model_validate(nomogram["oscillator"])
    points = [
        Optimum(**{each.name: point[each.name] for each in fields(Optimum)}) for point in nomogram["points"]
    ]
    try:
        reading = read_nomogram(points, structure.period, structure.khy, structure.ductility)
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None
    if entry := file.level2.record:
        own = Loading.of(entry.load(source, "level2.record"), oscillator.dt)
        return Check(structure, reading, oscillator, describe_level2(entry, own), own)
    return Check(structure, reading, oscillator, nomogram["level2"], None)


def run(check: Check, campaign: Campaign) -> Document:
    structure, reading, nomogram = check.structure, check.reading, campaign.options["nomogram"]
    loading = check.own_level2 or Loading.of(
        load_record(campaign.store, check.level2["record_key"]), check.oscillator.dt
    )
    response = ductilities(
        check.oscillator, [structure.period], [structure.khy], [loading], campaign, "Level 2"
    ).item()
    safe = response <= structure.allowed_ductility
    passed = safe and reading.passed

    pushover = campaign.options.get("pushover")
    row = {
        "campaign_key": campaign.key,
        "nomogram_key": nomogram["key"],
        "pushover_key": pushover and pushover["key"],
        "site": nomogram["site"],
        "passed": passed,
    }
    row |= {name: getattr(structure, name) for name in ("period", "khy", "ductility", "allowed_ductility")}
    row |= {"level2_ductility": response, "demanded_ductility": reading.demand, "bound": reading.bound}
    campaign.store.add([(SiteCheck, [row])])

    warnings = [f"{text[0].upper()}{text[1:]}." for text in reading.cautions] + nomogram["warnings"]
    warnings += structure.pier["warnings"] if structure.pier else []
    warnings += level2_warnings(nomogram["site"], nomogram["ground"], check.level2)
    warnings += period_warnings(structure.period, [nomogram], check.level2)
    if structure.allowed_ductility > structure.ductility:
        warnings.append(
            f"The allowed ductility, {structure.allowed_ductility:.3g}, is beyond the structure's own "
            f"{structure.ductility:.3g}. The oscillator loses no strength there, though the structure does."
        )
    warnings += _pushover_warnings(pushover, campaign) if pushover else []
    return {
        "passed": passed,
        "structure": asdict(structure),
        "safety": {
            "passed": safe,
            "response_ductility": response,
            "allowed_ductility": structure.allowed_ductility,
            "margin": structure.allowed_ductility / response - 1 if response else None,
        },
        "recoverability": {
            "passed": reading.passed,
            "demanded_ductility": reading.demand,
            "bound": reading.bound,
            "margin": structure.ductility / reading.demand - 1,
            "required_khy": reading.required_khy,
            "khy_margin": structure.khy / reading.required_khy - 1 if reading.required_khy else None,
            "curves": [{"ductility": ductility, "khy": khy} for ductility, khy in reading.curves.items()],
        },
        "nomogram": _origin(nomogram, campaign) | {"site": nomogram["site"]} | _methods(nomogram),
        "pushover": pushover and _origin(pushover, campaign),
        "level2": check.level2,
        "oscillator": nomogram["oscillator"],
        "warnings": warn(warnings),
    }


def _methods(nomogram: Document) -> Document:
    """Those that are not the defaults."""
    methods = {
        "ground_method": (nomogram["ground"] or {}).get("method"),
        "spectrum": nomogram.get("spectrum"),
    }
    return {key: value for key, value in methods.items() if value}


def _pushover_warnings(pushover: Document, campaign: Campaign) -> list[str]:
    """The three numbers do not show that the bridge failed under its own records, or how its curve ended."""
    [row] = campaign.store.rows(select(StoredCampaign.result).where(StoredCampaign.key == pushover["key"]))
    result = json.loads(row.result)
    failed = [] if result["passed"] else ["Under its own records the bridge passes its ultimate state."]
    return [f"The pushover '{pushover['name']}': {text}" for text in failed + result["warnings"]]


def _origin(read: Document, campaign: Campaign) -> Document:
    """The campaign that something was read from. Its id is looked up now, since only its key is lasting."""
    [row] = campaign.store.rows(select(StoredCampaign.id).where(StoredCampaign.key == read["key"]))
    return {"campaign": row.id, "key": read["key"], "name": read["name"]}
