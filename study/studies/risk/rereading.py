"""The bridge and its site as they are read today, compared with a stored result."""

from study.campaigns.rereading import Kept
from study.studies.bridge.rereading import agrees, were_analysed
from study.studies.risk.run import prepare


def is_read_alike(kept: Kept) -> bool:
    problem = prepare(kept.source, kept.options)
    return were_analysed(problem.loadings, kept) and agrees(problem, kept.result | {"design": {}}, kept)
