"""A site's surface waves: looked up by the hash of how they are made, and made if they are missing."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from sqlalchemy import select

from study.campaigns.campaign import Campaign
from study.motions.design_spectra import Tabulated
from study.motions.hazard.attenuation import Earthquake
from study.motions.hazard.waves import Recipe, bedrock_wave, peak
from study.motions.record import Record
from study.motions.site_response import Ground, site_response
from study.store import keys
from study.store.analyses import record_row
from study.store.database import Store
from study.store.tables.analyses import StoredRecord
from study.store.tables.nomogram import SiteWave, StoredWave
from study.studies.nomogram.sites import Site

# Part of every wave's key. Raise it whenever a recipe would give other samples, and SEARCH_VERSION with it,
# since that is what tells one release's campaigns from another's.
WAVE_VERSION = 1
_WAVES_A_WORKER = 12  # in one transaction: about a second's work, and the most that a crash can lose
_SECONDS_A_WAVE = 0.06


@dataclass(frozen=True)
class Wave:
    """A row of the table `waves`."""

    key: str
    record_key: str
    input_pga: float
    input_pgv: float
    misfit: float | None
    surface_pga: float
    surface_pgv: float
    peak_strain: float | None
    converged: bool
    hashed: str

    def strains_beyond(self, limit: float | None) -> bool:
        return limit is not None and (self.peak_strain or 0.0) > limit


def _fields(made_of: Recipe | Ground, choice: str) -> dict[str, Any]:
    """Without `choice` where it is the default, so that waves stored before there was one keep their keys."""
    fields = asdict(made_of)
    if fields[choice] == getattr(type(made_of), choice):
        del fields[choice]
    return fields


def _hashed(motion: Recipe | Record, ground: Ground | None) -> str:
    made_of = (
        {"recipe": _fields(motion, "conditioned")}
        if isinstance(motion, Recipe)
        else {"record": keys.record_key(keys.rounded_record(motion))}
    )
    return keys.canonical(made_of | {"ground": ground and _fields(ground, "method"), "version": WAVE_VERSION})


def recipe_of(hashed: str) -> Recipe | None:
    """What a stored wave was generated from; None for a user's record."""
    fields = json.loads(hashed).get("recipe")
    if fields is None:
        return None
    spectrum = Tabulated(*(tuple(fields["spectrum"][name]) for name in ("periods", "values")))
    return Recipe(**fields | {"earthquake": Earthquake(**fields["earthquake"]), "spectrum": spectrum})


def make_wave(motion: Recipe | Record, ground: Ground | None, hashed: str) -> tuple[Wave, Record]:
    below, misfit = (
        bedrock_wave(motion) if isinstance(motion, Recipe) else (keys.rounded_record(motion), None)
    )
    response = site_response(ground, below) if ground else None
    surface = keys.rounded_record(response.surface if response else below)
    wave = Wave(
        key=keys.digest(hashed.encode()),
        record_key=keys.record_key(surface),
        input_pga=below.pga,
        input_pgv=peak(below, "pgv"),
        misfit=misfit,
        surface_pga=surface.pga,
        surface_pgv=peak(surface, "pgv"),
        peak_strain=float(response.peak_strains.max()) if response else None,
        converged=response.converged if response else True,
        hashed=hashed,
    )
    return wave, surface


def _find(store: Store, wanted: Sequence[str]) -> dict[str, Wave]:
    return {
        row.key: Wave(*row)
        for row in store.rows(select(StoredWave.__table__).where(StoredWave.key.in_(wanted)))
    }


def site_waves(site: Site, campaign: Campaign) -> list[Wave]:
    """One for each of `site.waves`. They are stored, and tied to the campaign."""
    hashed = [_hashed(each.motion, site.ground) for each in site.waves]
    wanted = [keys.digest(text.encode()) for text in hashed]
    found = _find(campaign.store, wanted)
    missing = list(
        {
            key: (each.motion, site.ground, text)
            for key, each, text in zip(wanted, site.waves, hashed, strict=True)
            if key not in found
        }.values()
    )
    size = _WAVES_A_WORKER * campaign.workers.jobs
    for start in range(0, len(missing), size):
        campaign.progress(f"Waves for {site.name}", start, len(missing))
        # The guess is of all that is left, so that workers are started at once for a long job.
        made = campaign.workers.map(
            make_wave, missing[start : start + size], _SECONDS_A_WAVE * (len(missing) - start)
        )
        records = [record_row(wave.record_key, record) for wave, record in made]
        campaign.store.add([(StoredRecord, records), (StoredWave, [asdict(wave) for wave, _ in made])])
        found |= {wave.key: wave for wave, _ in made}

    links: list[dict[str, Any]] = [
        {"campaign_key": campaign.key, "site": site.name, "wave": number, "wave_key": key}
        | {
            "level": getattr(each.motion, "level", None),
            "source": each.source,
            "probability": each.probability,
        }
        for number, (each, key) in enumerate(zip(site.waves, wanted, strict=True), 1)
    ]
    campaign.store.add([(SiteWave, links)])
    return [found[key] for key in wanted]
