"""Comparing, cancelling and deleting campaigns. Each function returns the JSON of its command."""

from typing import Any

from study.api.stored import File, database
from study.store.database import Store
from study.studies import comparison, managing


def compare(first: int | str, second: int | str, *, db: File | None = None) -> dict[str, Any]:
    """`differences` lists the inputs that differ, and `results` the results, each with `key` and `values`."""
    with Store(database(db), create=False) as store:
        return comparison.compare(store, first, second)


def cancel(campaign: int | str, *, db: File | None = None, wait: float = 30.0) -> dict[str, Any]:
    """Stop a running campaign, wherever it runs. `state` is still "running" if that takes over `wait` s."""
    return managing.cancel(database(db), campaign, wait)


def delete(campaign: int | str, *, db: File | None = None) -> dict[str, Any]:
    """Remove a campaign for good, without asking. What another campaign uses is kept."""
    return managing.delete(database(db), campaign)


def reclaim(*, db: File | None = None, deep: bool = False, dry_run: bool = False) -> dict[str, Any]:
    """Remove the analyses that no campaign uses; with `deep`, all that no finished campaign names."""
    return managing.reclaim(database(db), deep, dry_run)
