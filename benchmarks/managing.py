"""What it costs a campaign to note its uses, and to reclaim its analyses, as shares of running it."""

import time
from collections.abc import Callable
from typing import Any
from unittest.mock import patch

import study
from benchmarks.common import five_span, new_database
from study.store.uses import UseLog

DESIGNS = 4096


def main() -> None:
    noting: list[float] = []

    def timed(method: Callable[..., None]) -> Callable[..., None]:
        def call(*arguments: Any) -> None:
            started = time.process_time()
            method(*arguments)
            noting.append(time.process_time() - started)

        return call

    methods: dict[str, Any] = {name: timed(getattr(UseLog, name)) for name in ("note", "write")}
    with new_database() as database:
        study.delete(
            study.sample(five_span(), designs=64, db=database, jobs=1).campaign, db=database
        )  # to load
        with patch.multiple(UseLog, **methods):
            started = time.process_time()
            sample = study.sample(five_span(), designs=DESIGNS, db=database, jobs=1)
            running = time.process_time() - started
        started = time.process_time()
        study.delete(sample.campaign, db=database)
        removed = study.reclaim(db=database)["analyses"]["removed"]
        reclaiming = time.process_time() - started
    print(f"Of the processor time of a sample of {removed:,} analyses, on SQLite:")
    print(f"  noting its uses          {sum(noting) / running:.2%}")
    print(f"  deleting and reclaiming  {reclaiming / running:.1%}")


if __name__ == "__main__":
    main()
