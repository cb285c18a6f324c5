"""A pushover's records and spectrum as they are read today, compared with a stored result."""

from study.campaigns.rereading import Kept
from study.studies.bridge.rereading import has_same_records, starts_with_ramp, were_analysed
from study.studies.pushover.file import read_pushover


def is_read_alike(kept: Kept) -> bool:
    study = read_pushover(kept.source)
    if kept.is_before_0_3 and starts_with_ramp(study.spectrum):
        return False
    return has_same_records(study.problem.loadings, kept.result) and were_analysed(
        study.problem.loadings, kept
    )
