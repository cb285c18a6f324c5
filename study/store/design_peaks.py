"""The peaks of a reported design under each record, in each property variant and at each earthquake level."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from study.store.database import Additions
from study.store.tables.campaigns import CellAnalysis, CellResponse

Facts = Mapping[str, Any]


def design_peak_additions(campaign_key: str, results: Sequence[Facts]) -> Additions:
    """The rows behind the view `design_peaks`. The results are numbered as the campaign's cells are."""
    analyses, responses = [], []
    for cell, result in enumerate(results, 1):
        for direction in result.get("analysis_keys", ()):
            place = {"campaign_key": campaign_key, "cell": cell, "direction": direction}
            names = _responses(result, direction)
            responses += [place | {"position": n, "response": name} for n, name in enumerate(names)]
            analyses += [place | row for row in _analyses(result, direction, names)]
    return [(CellAnalysis, analyses), (CellResponse, responses)]


def _responses(result: Facts, direction: str) -> list[str]:
    """The displacements, and the forces that have a limit."""
    limited = {check["response"] for check in result["limit_checks"]}
    names = [*result["peaks"], *(name for name in result["forces"] if name in limited)]
    return [name for name in names if name.startswith("transverse.") == (direction == "transverse")]


def _analyses(result: Facts, direction: str, names: list[str]) -> Iterator[dict[str, Any]]:
    by_record = [record["peaks"] | record["forces"] for record in result["by_record"]]
    main = {**result, "record_peaks": {name: [record[name] for record in by_record] for name in names}}
    for demand, level in {"": main, **result.get("demands", {})}.items():
        for variant, responses in {"nominal": level, **level.get("variants", {})}.items():
            for n, key in enumerate(responses["analysis_keys"][direction]):
                yield {
                    "demand": demand,
                    "variant": variant,
                    "record_number": n + 1,
                    "record": level["records"][n],
                    "analysis_key": key,
                    "peaks": json.dumps([responses["record_peaks"][name][n] for name in names]),
                }
