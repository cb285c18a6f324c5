"""A site's hazard and waves as a result: its document, its rows, and what to warn of."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict

from study.campaigns.campaign import Campaign, Document
from study.motions.hazard.attenuation import LARGEST_MAGNITUDE, Earthquake
from study.motions.hazard.conditioning import epsilon
from study.motions.hazard.curve import shown
from study.motions.hazard.waves import Recipe
from study.store.tables.nomogram import SiteLevel, SiteShare
from study.studies.nomogram.ground_results import describe_ground
from study.studies.nomogram.sites import Site
from study.studies.nomogram.waves import Wave

_MISFIT = 0.05
_BEYOND_THE_LIMIT = {
    "equivalent-linear": "the equivalent-linear method is not reliable",
    "nonlinear": "the surface's motion rests on the strength that the soil's curves imply, and is too weak "
    "if the soil is stronger",
}
_LONGEST_PERIOD = 4.0  # s; generated waves are matched to 5 s, and the bundled ones to 4 s


def describe_site(site: Site, waves: Sequence[Wave] | None, campaign: Campaign) -> Document:
    """Also stores the levels and shares. `waves` is None where they have not been made."""
    hazard, model, ground = site.hazard, site.attenuation, site.ground
    levels = _levels(site)
    if hazard:
        _store_levels(site.name, hazard.measure, hazard.years, levels, campaign)
    described: Document = {
        "name": site.name,
        "credit": site.credit,
        "given_by": site.given_by,
        "measure": hazard and hazard.measure,
        "levels": levels,
        "curve": [
            {"level": level, "exceedance": chance} for level, chance in (hazard.curve if hazard else ())
        ],
        "curve_years": site.curve_years,
        "curve_reading": site.curve_reading,
        "probability_below": max(1 - sum(each.probability for each in site.waves), 0.0),
        "attenuation": model
        and {key: getattr(model, key) for key in ("vs30", "truncation", "component_factor")}
        | ({"spectrum": "conditional"} if site.conditioned else {}),
        "ground": describe_ground(ground, site.strain_limit) if ground and site.strain_limit else None,
        "waves": _wave_facts(site, waves) if waves else None,
    }
    return described | {"warnings": _site_warnings(described, waves or ())}


def _levels(site: Site) -> list[Document]:
    counts = Counter((each.group, each.source) for each in site.waves)
    return [
        {
            "level": level.value,
            "exceedance": level.exceedance,
            "edge": level.edge,
            "edge_exceedance": level.edge_exceedance,
            "probability": level.probability,
            "sources": [
                {"source": each.source, "share": each.share, **asdict(each.earthquake)}
                | {"waves": counts[level.value, each.source]}
                | _conditioning(site, each.earthquake, level.value)
                for each in level.contributions
            ],
        }
        for level in (site.hazard.levels if site.hazard else ())
    ]


def _conditioning(site: Site, earthquake: Earthquake, level: float) -> Document:
    if not (site.conditioned and site.attenuation and site.hazard):
        return {}
    return {"epsilon": epsilon(site.attenuation, earthquake, site.hazard.measure, level)}


def _store_levels(name: str, measure: str, years: float, levels: list[Document], campaign: Campaign) -> None:
    rows, shares = [], []
    for position, level in enumerate(levels):
        place = {"campaign_key": campaign.key, "site": name, "position": position}
        numbers = {key: value for key, value in level.items() if key != "sources"}
        rows.append(place | {"measure": measure, "years": years} | numbers)
        shares += [
            place | {key: value for key, value in source.items() if key != "epsilon"}
            for source in level["sources"]
        ]
    campaign.store.add([(SiteLevel, rows), (SiteShare, shares)])


def _wave_facts(site: Site, waves: Sequence[Wave]) -> Document:
    misfits = [wave.misfit for wave in waves if wave.misfit is not None]
    strained = [
        planned
        for planned, wave in zip(site.waves, waves, strict=True)
        if wave.strains_beyond(site.strain_limit)
    ]
    levels = [each.motion.level for each in strained if isinstance(each.motion, Recipe)]
    return {
        "count": len(waves),
        "mean_misfit": sum(misfits) / len(misfits) if misfits else None,
        "worst_misfit": max(misfits, default=None),
        "peak_strain": max(wave.peak_strain or 0.0 for wave in waves) if site.ground else None,
        "over_strain_limit": len(strained),
        "over_strain_limit_from": min(levels, default=None),
        "over_strain_limit_probability": sum((each.probability for each in strained), 0.0),
        "not_converged": sum(not wave.converged for wave in waves),
    }


def _site_warnings(site: Document, made: Sequence[Wave]) -> list[str]:
    found = []
    largest = max(
        (each["magnitude"] for level in site["levels"] for each in level["sources"] if each["waves"]),
        default=0,
    )
    if largest > LARGEST_MAGNITUDE:
        found.append(
            f"magnitude {largest:g} is beyond the attenuation model's data, which end at "
            f"{LARGEST_MAGNITUDE:g}"
        )
    found += _unlikely_levels(site)
    waves = site["waves"] or {}
    if waves.get("over_strain_limit"):
        first = waves["over_strain_limit_from"]
        doubt = _BEYOND_THE_LIMIT[site["ground"].get("method", "equivalent-linear")]
        found.append(
            f"{waves['over_strain_limit']} of {waves['count']} waves"
            + (f", from {shown(first, site['measure'])} up," if first else "")
            + f" strain the soil beyond {site['ground']['strain_limit'] * 100:g}% (up to "
            f"{waves['peak_strain']:.1%}), where {doubt}; together they "
            f"have a probability of {waves['over_strain_limit_probability']:.2g}"
        )
    if waves.get("not_converged"):
        found.append(
            f"the site response did not settle for {waves['not_converged']} of {waves['count']} waves"
        )
    if (waves.get("worst_misfit") or 0) > _MISFIT:
        found.append(_missed_spectra(site, [wave.misfit or 0.0 for wave in made]))
    return [f"{site['name']}: {text}." for text in found]


def _missed_spectra(site: Document, misfits: Sequence[float]) -> str:
    if "spectrum" not in site["attenuation"]:
        return f"a wave misses its spectrum by {max(misfits):.1%} on average"
    return (
        f"{sum(each > _MISFIT for each in misfits)} of {len(misfits)} waves could not have both their level "
        f"and their spectrum. They keep the level, and miss the spectrum by up to {max(misfits):.0%} on "
        "average; `hazard_waves` has each one's misfit"
    )


def _unlikely_levels(site: Document) -> list[str]:
    """A conditional spectrum is an extrapolation at a level that its earthquake does not give."""
    rows = [
        (abs(each["epsilon"]), each["epsilon"] > 0, each["source"], level["level"])
        for level in site["levels"]
        for each in level["sources"]
        if each["waves"] and "epsilon" in each
    ]
    if not rows or max(rows)[0] <= site["attenuation"]["truncation"]:
        return []
    size, above, source, level = max(rows)
    advice = "larger or nearer" if above else "smaller or farther"
    return [
        f"{shown(level, site['measure'])} is {size:.1f} σ {'above' if above else 'below'} the median of "
        f"'{source}', beyond the cut-off of {site['attenuation']['truncation']:g} σ, so its conditional "
        "spectrum is extrapolated"
        + (f"; give that level a {advice} earthquake" if site["given_by"] == "curve" else "")
    ]


def period_warnings(period: float, sites: Sequence[Document], level2: Document) -> list[str]:
    generated = level2["bundled"] or any(site["given_by"] != "records" for site in sites)
    if period <= _LONGEST_PERIOD or not generated:
        return []
    return [
        f"Generated waves hold little beyond {_LONGEST_PERIOD:g} s, so they understate the response at "
        f"{period:.3g} s; give records of your own, for the site and for Level 2."
    ]
