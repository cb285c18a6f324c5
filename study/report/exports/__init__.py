"""Each kind of campaign as tables: the module of its name has `sheets(saved, store)`, the main one first.

Values are in kN, m, s and t, and columns are named as in the JSON.
"""

import importlib

from study.campaigns.campaign import saved_result
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store


def campaign_sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    return importlib.import_module(f"{__name__}.{saved_result(saved)['kind']}").sheets(saved, store)
