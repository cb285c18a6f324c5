from study.campaigns.campaign import saved_result
from study.report.blocks import Result
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.pushover.results import ERRORS, METHODS, PEAKS


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    result = saved_result(saved)
    records, piers = result["by_record"], result["piers"]
    curves = [({"curve": key, "pattern": each["pattern"]}, each) for key, each in result["curves"].items()]
    tables = {
        "peaks": _peaks(result),
        "records": [{"record": record["record"]} | row for record in records for row in _peaks(record)],
        "nodes": result["nodes"],
        "piers": [
            {"pier": name, "method": method, **pier[method]}
            | {key: pier[key] for key in ("yield_displacement", "ultimate_displacement", "failure_mode")}
            | {"tension_strain": pier.get("tension_strain")}
            for name, pier in piers.items()
            for method in METHODS
        ],
        "segments": [{"pier": name} | row for name, pier in piers.items() for row in pier["segments"]],
        "estimates": [
            {"record": record["record"], "pattern": pattern}
            | {key: value for key, value in record[pattern].items() if key != "piers"}
            | result["curves"][record[pattern]["curve"]]["oscillator"]
            for record in records
            for pattern in ERRORS
        ],
        "curves": [
            own | {"point": n} | dict(zip(curve["points"], values, strict=True))
            for own, curve in curves
            for n, values in enumerate(zip(*curve["points"].values(), strict=True))
        ],
        "events": [own | e | {"members": ", ".join(e["members"])} for own, c in curves for e in c["events"]],
        "modes": [
            {"curve": own["curve"]}
            | {key: value for key, value in mode.items() if not key.endswith("_shape")}
            for own, curve in curves
            for mode in curve["modes"]
        ],
        "steps": [{"record": record["record"]} | record["step"] for record in records if "step" in record],
        "editions": result.get("editions", []),
    }
    return Sheet.several(**tables)


def _peaks(owner: Result) -> list[Result]:
    """A column is named as the JSON's table of them, in the singular: peak, mass_peak, error."""
    keys = [*PEAKS.values(), *ERRORS.values()]
    return [
        {"response": name} | {key.removesuffix("s"): owner[key][name] for key in keys}
        for name in owner["peaks"]
    ]
