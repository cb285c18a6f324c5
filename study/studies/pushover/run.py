"""Peak displacements by pushover, beside the full time history (Ozaki, Nariyuki, Hirao and Matsumoto)."""

from dataclasses import dataclass

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document, warn
from study.campaigns.loadings import Loading
from study.dynamics.modes import natural_modes
from study.inputs.source import Source
from study.store import keys
from study.studies.bridge.doubts import warn_if_changed, warn_of_nominal_only
from study.studies.bridge.editions import editions
from study.studies.pushover.cautions import cautions
from study.studies.pushover.curves import Curve, Pattern, adaptive_pattern, find_curve, mass_pattern
from study.studies.pushover.estimates import estimate, shaken
from study.studies.pushover.file import PushoverStudy, read_pushover
from study.studies.pushover.model import PushedBridge
from study.studies.pushover.results import RecordRun, describe
from study.studies.pushover.rows import campaign_rows
from study.studies.pushover.steps import SETTLED, settle


@dataclass(frozen=True)
class Prepared:
    bridge: PushedBridge
    loadings: list[Loading]
    patterns: list[Pattern]  # the adaptive one, for each loading


def prepare(source: Source, options: Document) -> Prepared:
    bridge = PushedBridge(read_pushover(source))
    if not bridge.study.step_is_set:
        # Options are in a campaign's key, so the rows of one that was run at a fixed step are not taken up.
        options["settled_within"] = SETTLED
    warn_if_changed(bridge.study.designs, source, options)
    warn_of_nominal_only(bridge.study.problem, "pushover")
    loadings = bridge.study.problem.loadings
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
    bridge, evaluator, keep_step = prepared.bridge, campaign.evaluator, prepared.bridge.study.step_is_set
    curves: list[tuple[Curve, Curve]] = []  # for each record
    model = ""

    def analyse(loadings: dict[int, Loading]) -> list[RecordRun]:
        nonlocal model
        total = len(prepared.loadings)
        campaign.progress("Time histories", total - len(loadings), total)
        truth = shaken(evaluator, bridge.models, list(loadings.values()), "the bridge")
        [model] = truth.model_keys
        if not curves:
            fixed = find_curve(bridge, model, mass_pattern(bridge), campaign.store)
            for pattern in prepared.patterns:
                campaign.progress("Pushovers", len(curves), total)
                curves.append((find_curve(bridge, model, pattern, campaign.store), fixed))
        return [
            RecordRun(
                loading,
                keys.analysis_keys([model], loading.hashed)[0],
                peaks,
                {curve.pattern: estimate(curve, loading, evaluator) for curve in curves[n]},
            )
            for (n, loading), peaks in zip(loadings.items(), truth.peaks[0], strict=True)
        ]

    stepped = settle(bridge, prepared.loadings, analyse, keep_step)
    result = describe(bridge, [each.run for each in stepped])
    for record, each in zip(result["by_record"], stepped, strict=True):
        record["step"] = each.facts
    result |= {"step_is_set": keep_step, "editions": _editions(bridge.study)}
    campaign.store.add(campaign_rows(campaign.key, result))
    return result | {"model": model, "warnings": warn(cautions(bridge, result))}


def _editions(study: PushoverStudy) -> list[Document]:
    members = [member.real for support in study.supports for member in support.members.values()]
    return editions(members, study.problem.bridge.suite.records, study.spectrum, safety=True)
