from pathlib import Path
from typing import Any

from sqlalchemy import literal_column, select, table, text

from study.campaigns.campaign import saved_result
from study.motions.generation import wave_csv
from study.report.files import replacing
from study.report.spreadsheets import Sheet, write_sheets
from study.store.analyses import load_record
from study.store.campaigns import SavedCampaign
from study.store.database import Store

_FLAGS = ("deep", "converged", "extrapolated", "passed")  # SQLite gives these as 0 and 1


def view_rows(store: Store, view: str, campaign: int, order: str) -> list[dict[str, Any]]:
    """A campaign's rows of one of our views."""
    query = select(text("*")).select_from(table(view)).where(literal_column("campaign_id") == campaign)
    return [
        {
            name: bool(value) if name in _FLAGS else value
            for name, value in row._asdict().items()
            if name != "campaign_id"
        }
        for row in store.rows(query.order_by(text(order)))
    ]


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    sites = saved_result(saved)["sites"]
    tables = {
        "levels": view_rows(store, "hazard_levels", saved.id, "site, level"),
        "shares": view_rows(store, "hazard_shares", saved.id, "site, level, source"),
        "layers": [
            {"site": site["name"], **layer}
            for site in sites
            for layer in (site["ground"] or {}).get("layers", ())
        ],
        "curves": [{"site": site["name"], **point} for site in sites for point in site["curve"]],
        "waves": view_rows(store, "hazard_waves", saved.id, "site, wave"),
    }
    if epsilons := _epsilons(sites):
        for row in tables["shares"]:
            row["epsilon"] = epsilons.get((row["site"], row["level"], row["source"]))
    return [Sheet.of(name, rows) for name, rows in tables.items() if rows or name == "waves"]


def _epsilons(sites: list[dict[str, Any]]) -> dict[tuple[str, float, str], float]:
    return {
        (site["name"], level["level"], each["source"]): each["epsilon"]
        for site in sites
        for level in site["levels"]
        for each in level["sources"]
        if "epsilon" in each
    }


def write_waves(campaign: int, db: str, folder: Path) -> Path:
    """A CSV file for each surface wave, and a list of them, whose path is returned."""
    with Store(db, create=False) as store:
        waves = view_rows(store, "hazard_waves", campaign, "site, wave")
        sites = list(dict.fromkeys(wave["site"] for wave in waves))
        for wave in waves:
            # Numbered, since two names may differ only in what a file name cannot hold.
            name = "".join(letter if letter.isalnum() else "-" for letter in wave["site"][:40])
            wave["file"] = f"{sites.index(wave['site']) + 1}-{name}-{wave['wave']:04}.csv"
            note = (
                f"Surface motion at {wave['site']}, from {wave['source']}. Its probability is in waves.csv."
            )
            content = wave_csv(load_record(store, wave["record_key"]), [note])
            with replacing(folder / wave["file"], store) as draft:
                draft.write_text(content, encoding="ascii" if content.isascii() else "utf-8-sig")
        write_sheets(
            folder / "waves.csv",
            [Sheet.of("waves", [{"file": each["file"]} | each for each in waves])],
            store,
        )
    return folder / "waves.csv"
