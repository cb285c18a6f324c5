"""The Level 2 wave: what a result says of it, and its required-yield spectra."""

import numpy as np

from study.campaigns.campaign import Campaign, Document
from study.campaigns.loadings import Loading
from study.inputs.motions import RecordEntry
from study.inputs.numbers import preferred_numbers
from study.studies.nomogram.file import LEVEL2_WAVE, NomogramFile
from study.studies.nomogram.method import required_khy
from study.studies.nomogram.oscillators import ductilities

# Wider than a nomogram's grid, which is cheap under one wave.
_KHY = preferred_numbers(0.01, 10.0)
_G3_PERIODS = (0.25, 0.5)  # s; recalled


def describe_level2(entry: RecordEntry, loading: Loading) -> Document:
    """`bundled` says that it is the default wave, which is matched to Spectrum II for G3 ground."""
    bundled = entry.file.casefold() == LEVEL2_WAVE
    return {
        "record": loading.record.name,
        "scale": entry.scale,
        "bundled": bundled,
        "record_key": loading.record_key,
    }


def level2_warnings(site: str, ground: Document | None, level2: Document) -> list[str]:
    if not (level2["bundled"] and ground) or _G3_PERIODS[0] <= round(ground["period"], 9) <= _G3_PERIODS[1]:
        return []
    return [
        f"{site}: the ground's period is {ground['period']:.2f} s, but the Level 2 wave is for G3 ground "
        f"({_G3_PERIODS[0]} to {_G3_PERIODS[1]} s); give level2.record, which `study records generate` can "
        "make."
    ]


def required_yield(
    study: NomogramFile, loading: Loading, campaign: Campaign
) -> dict[tuple[float, float], float | None]:
    """By period and ductility."""
    grids = study.nomogram
    responses = ductilities(study.oscillator, grids.periods, _KHY, [loading], campaign, "Level 2")
    return {
        (period, ductility): required_khy(np.array(_KHY), by_khy[:, 0], ductility)
        for period, by_khy in zip(grids.periods, responses, strict=True)
        for ductility in grids.ductilities
    }
