"""Peak displacements by pushover, beside the full time history (Ozaki, Nariyuki, Hirao and Matsumoto)."""

from dataclasses import dataclass

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document
from study.campaigns.loadings import Loading
from study.campaigns.nomograms.sites import warn
from study.campaigns.pushovers.cautions import cautions
from study.campaigns.pushovers.curves import Pattern, adaptive_pattern, find_curve, mass_pattern
from study.campaigns.pushovers.estimates import estimate, shaken
from study.campaigns.pushovers.model import PushedBridge
from study.campaigns.pushovers.results import RecordRun, describe
from study.campaigns.pushovers.rows import campaign_rows
from study.dynamics.modes import natural_modes
from study.inputs.pushover import read_pushover
from study.inputs.source import Source
from study.store import keys


@dataclass(frozen=True)
class Prepared:
    bridge: PushedBridge
    loadings: list[Loading]
    patterns: list[Pattern]  # the adaptive one, for each loading


def prepare(source: Source, options: Document) -> Prepared:
    bridge = PushedBridge(read_pushover(source))
    motions = bridge.study.design.bridge
    loadings = [Loading.of(record, motions.longest_step) for record in motions.records]
    prepared = Prepared(bridge, loadings, [adaptive_pattern(bridge, loading) for loading in loadings])
    _require_excited_modes(prepared, source.name)
    return prepared


def _require_excited_modes(prepared: Prepared, file: str) -> None:
    matrices, wanted = prepared.bridge.matrices, prepared.bridge.study.table.modes
    if wanted and wanted > len(matrices.masses):
        raise InputError(f"{file}: pushover.modes: this bridge has only {len(matrices.masses)} modes")
    for n, loading in enumerate(prepared.loadings, 1):
        if not loading.record.acceleration[1:].any():
            raise InputError(f"{file}: motions.records[{n}]: {loading.record.name} holds no motion")
    if wanted:
        modes = natural_modes(matrices, matrices.solver(matrices.elastic), wanted)
        if not modes.excitation.any():
            raise InputError(
                f"{file}: pushover.modes: the ground does not excite the first {wanted}, "
                "whose participation factors are zero; take more"
            )


def run(prepared: Prepared, campaign: Campaign) -> Document:
    bridge, loadings, evaluator = prepared.bridge, prepared.loadings, campaign.evaluator
    campaign.progress("Time histories", 0, len(loadings))
    truth = shaken(evaluator, bridge.models, loadings, "the bridge")
    [model] = truth.model_keys
    fixed = find_curve(bridge, model, mass_pattern(bridge), campaign.store)
    runs: list[RecordRun] = []
    for loading, pattern, peaks in zip(loadings, prepared.patterns, truth.peaks[0], strict=True):
        campaign.progress("Pushovers", len(runs), len(loadings))
        curves = (find_curve(bridge, model, pattern, campaign.store), fixed)
        estimates = {c.pattern: estimate(c, loading, evaluator) for c in curves}
        runs.append(RecordRun(loading, keys.analysis_keys([model], loading.hashed)[0], peaks, estimates))
    result = describe(bridge, runs)
    campaign.store.add(campaign_rows(campaign.key, result))
    return result | {"model": model, "warnings": warn(cautions(bridge, result))}
