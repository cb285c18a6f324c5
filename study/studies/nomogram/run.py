"""The recoverability nomogram of Sakai, Murono and Sawada (figure 2), for each site."""

from dataclasses import asdict, dataclass

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document, warn
from study.campaigns.disk import bytes_of_analyses
from study.campaigns.loadings import Loading
from study.inputs.source import Source
from study.store.analyses import load_record
from study.store.optima import store_cells
from study.studies.nomogram import hazard
from study.studies.nomogram.file import NomogramFile
from study.studies.nomogram.level2 import describe_level2, level2_warnings, required_yield
from study.studies.nomogram.oscillators import ductilities
from study.studies.nomogram.point_warnings import point_warnings
from study.studies.nomogram.points import site_points, store_points
from study.studies.nomogram.site_results import describe_site, period_warnings
from study.studies.nomogram.sites import Site
from study.studies.nomogram.waves import site_waves

MOST_ANALYSES = 20_000_000
_BYTES_A_WAVE = 60_000  # at the bedrock and at the surface
_STEPS_A_PERIOD = 20  # Newmark's method then lengthens the period by under 1%


@dataclass(frozen=True)
class NomogramStudy:
    file: NomogramFile
    sites: list[Site]
    level2: Loading


def prepare(source: Source, options: Document) -> NomogramStudy:
    study = hazard.prepare(source, options)
    file, waves = study.file, sum(len(site.waves) for site in study.sites)
    periods, khy = file.nomogram.periods, file.nomogram.khy
    if len(periods) * len(khy) * waves > MOST_ANALYSES:
        raise InputError(
            f"{source.name}: {len(periods):,} periods, {len(khy):,} yield coefficients and {waves:,} waves "
            f"make {len(periods) * len(khy) * waves:,} analyses; the limit is {MOST_ANALYSES:,}"
        )
    if periods[0] < _STEPS_A_PERIOD * file.oscillator.dt * (1 - 1e-9):
        raise InputError(
            f"{source.name}: oscillator.dt: a step of {file.oscillator.dt:g} s is too long for a period of "
            f"{periods[0]:g} s; give dt = {periods[0] / _STEPS_A_PERIOD:g} or less"
        )
    level2 = Loading.of(file.level2.record.load(source, "level2.record"), file.oscillator.dt)
    return NomogramStudy(file, study.sites, level2)


def usual_bytes(study: NomogramStudy, options: Document) -> float:
    grids, waves = study.file.nomogram, sum(len(site.waves) for site in study.sites)
    oscillators = len(grids.periods) * len(grids.khy)
    return bytes_of_analyses(oscillators, 6, waves, 2) + waves * _BYTES_A_WAVE


def run(study: NomogramStudy, campaign: Campaign) -> Document:
    file, grids = study.file, study.file.nomogram
    level2 = describe_level2(file.level2.record, study.level2)
    required = required_yield(file, study.level2, campaign)

    sites, points, warnings = [], [], []
    for site in study.sites:
        waves = site_waves(site, campaign)
        loadings = [
            Loading.of(load_record(campaign.store, each.record_key), file.oscillator.dt) for each in waves
        ]
        stage = f"Oscillators at {site.name}"
        responses = ductilities(file.oscillator, grids.periods, grids.khy, loadings, campaign, stage)
        found = site_points(file, site, loadings, responses, campaign)
        for point, _ in found:
            point["level2_khy"] = required[point["period"], point["ductility"]]
        points += found
        sites.append(describe_site(site, waves, campaign))
        sites[-1]["warnings"] += point_warnings(file, site, waves, [point for point, _ in found], responses)
        warnings += sites[-1]["warnings"] + level2_warnings(site.name, sites[-1]["ground"], level2)

    warnings += period_warnings(grids.periods[-1], sites, level2)
    nomogram = [point for point, _ in points]
    store_points(points, campaign)
    cells = [
        {"key": p["key"], "cell": {name: p[name] for name in ("site", "period", "ductility")}}
        for p in nomogram
    ]
    store_cells(campaign.store, campaign.key, cells)
    return {
        "nomogram": nomogram,
        "years": file.motions.years,
        "sites": sites,
        "level2": level2,
        "oscillator": dict(file.oscillator),
        "ultimate_ratio": grids.ultimate_ratio,
        "costs": asdict(file.costs.build()),
        "currency": file.costs.currency,
        "warnings": warn(warnings),
    }
