"""Seismic cost studies of bridges. The names in `__all__` are the public API; all else is internal."""

import importlib
from typing import TYPE_CHECKING, Any

from study.base.errors import InputError, StudyError

if TYPE_CHECKING:
    from study.api.managing import cancel, compare, delete, reclaim
    from study.api.records import read_record
    from study.api.results import (
        Analysis,
        Check,
        Nomogram,
        Optimum,
        Pushover,
        Result,
        Risk,
        Sample,
        Sharing,
        Sweep,
    )
    from study.api.stored import list_campaigns, load, sql, write_report
    from study.api.verbs import (
        analyze,
        calibrate,
        catalog,
        check,
        hazard,
        nomogram,
        optimize,
        pushover,
        resume,
        risk,
        sample,
        section,
        share,
        sweep,
    )

__all__ = [
    "Analysis",
    "Check",
    "InputError",
    "Nomogram",
    "Optimum",
    "Pushover",
    "Result",
    "Risk",
    "Sample",
    "Sharing",
    "StudyError",
    "Sweep",
    "analyze",
    "calibrate",
    "cancel",
    "catalog",
    "check",
    "compare",
    "delete",
    "hazard",
    "list_campaigns",
    "load",
    "nomogram",
    "optimize",
    "pushover",
    "read_record",
    "reclaim",
    "resume",
    "risk",
    "sample",
    "section",
    "share",
    "sql",
    "sweep",
    "write_report",
]


def __getattr__(name: str) -> Any:
    """On first use, so that `study --help` need not wait for the numerical libraries."""
    if name in __all__:
        for part in ("results", "records", "stored", "verbs", "managing"):
            if found := getattr(importlib.import_module(f"study.api.{part}"), name, None):
                return found
    raise AttributeError(f"module 'study' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
