"""Where a site's optima rest on the ends of the grid or the levels, or on soil past the method's range."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Document
from study.motions.hazard.curve import shown
from study.motions.hazard.levels import Hazard, Level
from study.studies.nomogram.costs import damage_levels
from study.studies.nomogram.file import NomogramFile
from study.studies.nomogram.method import NEAR
from study.studies.nomogram.sites import Site
from study.studies.nomogram.waves import Wave


def point_warnings(
    study: NomogramFile, site: Site, waves: Sequence[Wave], points: Sequence[Document], responses: Floats
) -> list[str]:
    """`responses` are ductilities by (period, khy, wave)."""
    found = [
        f"{count} of {len(points)} optima are on the {edge} edge of the grid; extend nomogram.khy {advice}"
        for edge, advice in (("lower", "downwards"), ("upper", "upwards"))
        if (count := sum(point["edge"] == edge for point in points))
    ]
    found += _strained(study, site, waves, points, responses)
    if site.hazard:
        found += _above_the_levels(study, site, site.hazard, points, responses)
        found += _below_the_levels(study, site, site.hazard, points, responses)
    return [f"{site.name}: {text}." for text in found]


def _losses(study: NomogramFile, point: Document, responses: Floats, scale: float = 1.0) -> Floats:
    """What each wave, times `scale`, would cost the optimum.

    A weaker wave does what the whole one does to a stronger oscillator; the next one down the grid is taken.
    """
    grids = study.nomogram
    stronger = int(np.searchsorted(grids.khy, point["khy"] / scale, side="right")) - 1
    levels = damage_levels(
        responses[grids.periods.index(point["period"]), stronger], point["ductility"], grids.ultimate_ratio
    )
    return _loss_by_level(study, point)[levels - 1]


def _loss_by_level(study: NomogramFile, point: Document) -> Floats:
    return study.costs.build().losses(point["khy"], point["period"], point["ductility"])


def _waves_of(site: Site, level: Level) -> list[int]:
    return [n for n, each in enumerate(site.waves) if each.group == level.value]


def _strained(
    study: NomogramFile, site: Site, waves: Sequence[Wave], points: Sequence[Document], responses: Floats
) -> list[str]:
    """Such waves are rare, but it is rare waves that decide the optimum."""
    chances = np.array(
        [
            planned.probability if wave.strains_beyond(site.strain_limit) else 0.0
            for planned, wave in zip(site.waves, waves, strict=True)
        ]
    )
    shares = [
        float((chances * _losses(study, point, responses)).sum()) / point["expected_loss"]
        for point in points
        if point["expected_loss"] > 0
    ]
    if not shares or max(shares) <= NEAR:
        return []
    nonlinear = site.ground and site.ground.method == "nonlinear"
    limit = f"{100 * (site.strain_limit or 0):g}%" if nonlinear else "the method's range"
    return [
        f"waves that strain the soil beyond {limit} cause {median(shares):.0%} of an optimum's "
        f"expected loss (median; at most {max(shares):.0%})"
    ]


def _above_the_levels(
    study: NomogramFile, site: Site, hazard: Hazard, points: Sequence[Document], responses: Floats
) -> list[str]:
    top = hazard.levels[-1]
    waves = _waves_of(site, top)
    hidden = top.exceedance * max(
        (_loss_by_level(study, point)[-1] - _losses(study, point, responses)[waves].mean())
        / point["total_cost"]
        for point in points
    )
    if hidden <= NEAR:
        return []
    return [
        f"motion above the top level, {shown(top.value, hazard.measure)}, has a probability of "
        f"{top.exceedance:.2g} and is counted as that level; were its damage level 4, total costs would be "
        f"up to {hidden:.1%} higher, and the optima may be too weak. Add higher levels if the hazard "
        "reaches them"
    ]


def _below_the_levels(
    study: NomogramFile, site: Site, hazard: Hazard, points: Sequence[Document], responses: Floats
) -> list[str]:
    lowest = hazard.levels[0]
    waves, scale = _waves_of(site, lowest), lowest.edge / lowest.value
    count = sum(
        hazard.below * _losses(study, point, responses, scale)[waves].mean() > NEAR * point["total_cost"]
        for point in points
    )
    if not count:
        return []
    return [
        f"motion below {shown(lowest.edge, hazard.measure)}, with a probability of {hazard.below:.2g}, is "
        f"taken to do no damage, but motion of that size damages {count} of {len(points)} optima, whose "
        "costs and yield coefficients may thus be too low. Add lower levels"
    ]
