"""The records of each case as they are read today, compared with its stored dynamic check."""

from study.campaigns.rereading import Kept
from study.studies.bridge.optimize import cases_of
from study.studies.bridge.rereading import has_same_records
from study.studies.load_sharing.candidates import read_share


def is_read_alike(kept: Kept) -> bool:
    stored = {None: kept.result, **kept.result.get("cases", {})}
    return all(
        has_same_records(read_share(source).problem.loadings, stored[name].get("dynamic", {}))
        for name, source in cases_of(kept.source).items()
        if name in stored
    )
