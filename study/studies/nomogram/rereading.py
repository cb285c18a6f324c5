"""Whether the sites' files are still read, and their hazard curves as before."""

from study.campaigns.rereading import Kept
from study.studies.bridge.rereading import has_multiplier
from study.studies.nomogram import hazard


def is_read_alike(kept: Kept) -> bool:
    if kept.kind == "check":  # it rests on a stored nomogram, and reads no curve
        return True
    sites = hazard.prepare(kept.source, kept.options).sites
    return not (kept.is_before_0_3 and any(has_multiplier(site.curve_reading) for site in sites))
