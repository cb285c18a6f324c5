"""The oscillator's ductilities over a grid, through the evaluator."""

from collections.abc import Sequence

from study.base.arrays import Floats
from study.base.errors import StudyError
from study.campaigns.campaign import Campaign
from study.campaigns.loadings import Loading
from study.studies.nomogram.file import OscillatorTable


def ductilities(
    oscillator: OscillatorTable,
    periods: Sequence[float],
    khy: Sequence[float],
    loadings: Sequence[Loading],
    campaign: Campaign,
    stage: str,
) -> Floats:
    """By (period, khy, loading). A failed analysis has no damage level, so it stops the work."""
    models = oscillator.models(periods, khy)
    found = campaign.evaluator.analyse(
        models, loadings, lambda done, total: campaign.progress(stage, done, total)
    )
    for (model, loading), reason in found.failures.items():
        raise StudyError(
            f"{len(found.failures):,} analyses failed, such as the oscillator of {models['period'][model]:g} "
            f"s and khy {models['khy'][model]:g} under {loadings[loading].record.name} ({reason}); try a "
            "smaller oscillator.dt"
        )
    return found.peaks[:, :, found.responses.index("ductility")].reshape(
        len(periods), len(khy), len(loadings)
    )
