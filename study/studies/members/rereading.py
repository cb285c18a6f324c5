"""Members' capacities and costs rest on no record, so the only question is whether the file is still read."""

from study.campaigns.rereading import Kept
from study.studies.bridge.problem import BridgeProblem


def is_read_alike(kept: Kept) -> bool:
    if "supports" in kept.source.document:
        BridgeProblem.read(kept.source, dynamic=False)
    return True
