"""A bridge's risk as rows, for SQL and exports alike."""

from collections.abc import Mapping, Sequence
from typing import Any

from study.store.database import Store
from study.store.rows import rows_of
from study.store.tables.base import Base
from study.store.tables.risks import CellLevel, CellLoss, CellRate, CellRisk

_TABLES: dict[str, type[Base]] = {
    "risk": CellRisk,
    "rates": CellRate,
    "losses": CellLoss,
    "levels": CellLevel,
}
_FITTED = ("median", "dispersion", "median_low", "median_high")


def risk_rows(result: Mapping[str, Any]) -> dict[str, list[dict[str, Any]]]:
    """By the export's names; none for a bridge that was not assessed."""
    if not (own := result.get("risk")):
        return {}
    errors, fits = own["sampling_errors"], result.get("fragility", {})
    whole = {key: result[key] for key in ("initial_cost", "annual_loss", "life_cycle_cost", "collapse_rate")}
    whole |= {
        "standard_error": errors["annual_loss"],
        "integration_error": own["integration_errors"]["annual_loss"],
    }
    rates = [
        {"response": name, "annual_rate": rate, "standard_error": errors.get(name, errors["collapse_rate"])}
        | {"chance": own["chances"][name], **{key: fits[name][key] for key in _FITTED if fits}}
        for name, rate in {"collapse": result["collapse_rate"], **result["annual_rates"]}.items()
    ]
    return {
        "risk": [
            whole
            | {key: own[key] for key in ("measure", "years", "discount_rate", "equivalent_repair_weight")}
        ],
        "rates": rates,
        "losses": [{"member": name, "annual_loss": loss} for name, loss in own["loss_by_member"].items()],
        "levels": own["loss_by_level"],
    }


def store_risks(store: Store, campaign_key: str, results: Sequence[Mapping[str, Any]]) -> None:
    """Of a campaign's bridges, numbered as its cells are."""
    store.add(
        [
            rows_of(
                _TABLES[name],
                (row | {"position": n} for n, row in enumerate(rows)),
                campaign_key=campaign_key,
                cell=cell,
            )
            for cell, result in enumerate(results, 1)
            for name, rows in risk_rows(result).items()
        ]
    )
