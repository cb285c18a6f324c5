import json
from collections.abc import Iterator
from typing import Any

from sqlalchemy import select

from study.campaigns.campaign import saved_result
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.store.tables.campaigns import Sample, SampleColumn
from study.studies.bridge.export import limit_rows

_PLAIN = ("design", "feasible", "initial_cost", "repair_cost", "total_cost")


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    def names(list_name: str) -> list[str]:
        mine = (SampleColumn.campaign_key == saved.key) & (SampleColumn.list_name == list_name)
        return [
            name
            for (name,) in store.rows(select(SampleColumn.name).where(mine).order_by(SampleColumn.position))
        ]

    variables, responses = names("variables"), names("peaks")

    def rows() -> Iterator[list[Any]]:
        query = select(Sample.__table__).where(Sample.campaign_key == saved.key).order_by(Sample.design)
        with store.connect() as connection:
            for row in connection.execution_options(yield_per=5000).execute(query):
                peaks = json.loads(row.peaks) if row.peaks else [None] * len(responses)
                yield [
                    *(getattr(row, name) for name in _PLAIN),
                    *json.loads(row.variables),
                    *peaks,
                    row.model_key,
                ]

    designs = Sheet("designs", [*_PLAIN, *variables, *responses, "model_key"], rows())
    return [designs, *Sheet.several(limits=limit_rows(saved_result(saved)["cheapest"] or {}))]
