"""The rows that describe an analysed bridge or an optimum."""

from collections.abc import Callable

from study.campaigns.campaign import Document, saved_result
from study.design.checked_values import checked_values
from study.inputs.settings import flatten
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.store.designs import FIGURES, design_rows
from study.store.optima import force_rows
from study.store.risks import risk_rows
from study.studies.bridge.assurance import doubts
from study.studies.bridge.schedule_tables import schedule_rows


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    result = saved_result(saved)
    cases = [case | {"cell": {"case": name}} for name, case in result.get("cases", {}).items()]
    members = result.get("real_members", {}).items()
    return Sheet.several(
        optima=[optimum_row(optimum) for optimum in (result, *cases) if "design" in optimum],
        peaks=peak_rows(result),
        records=[
            {
                "record": name,
                **{key: value for key, value in own.items() if key not in ("peaks", "forces")},
                **own["peaks"],
                **own.get("forces", {}),
            }
            for name, own in zip(result["records"], result["by_record"], strict=True)
        ],
        members=[
            {"member": path, "direction": way, "description": member["description"]} | flatten(member[way])
            for path, member in members
            for way in result["directions"]
        ],
        quantities=[{"member": path} | item for path, member in members for item in member["bill"]],
        pile_yielding=[flatten(check) for check in result.get("pile_yielding", ())],
        limits=limit_rows(result),
        forces=force_rows(result),
        devices=[{"device": path} | own for path, own in result.get("devices", {}).items()],
        **risk_rows(result),
        hand_checks=result.get("hand_checks", ()),
        warnings=_with_cases(warning_rows, result),
        bearing_schedule=_with_cases(schedule_rows, result),
        alternatives=_with_cases(alternative_rows, result),
        analysed_designs=design_rows(store, saved.key),
    )


def _with_cases(rows_of: Callable[[Document], list[Document]], result: Document) -> list[Document]:
    """The rows of the study as written, then those of its cases with their names."""
    cases = result.get("cases", {})
    return rows_of(result) + [row | {"case": name} for name, case in cases.items() for row in rows_of(case)]


def alternative_rows(result: Document) -> list[Document]:
    """Numbered as in the table `analysed_designs`."""
    others = [("alternative", design) for design in result.get("alternatives", ())]
    others += [("identical supports", alike)] if "number" in (alike := result.get("alike") or {}) else []
    return [
        {"kind": kind, "design": design["number"]}
        | {name: design[name] for name in FIGURES}
        | design["design"]
        for kind, design in others
    ]


def warning_rows(result: Document) -> list[Document]:
    return [{"warning": text} for text in [*result.get("warnings", ()), *doubts(result)]]


def limit_rows(result: Document) -> list[Document]:
    return [
        {"unseen": unseen} | check
        for unseen, own in ((False, result), (True, result.get("verified", {})))
        for check in own.get("limit_checks", ())
    ]


def peak_rows(result: Document) -> list[Document]:
    checked = checked_values(result)
    return [
        {"response": name, "peak": peak, "limit": result["limits"].get(name)}
        | result["members"].get(name, {})
        | {"standard_error": result.get("standard_errors", {}).get(name), "checked": checked.get(name)}
        for name, peak in result["peaks"].items()
    ]


def optimum_row(optimum: Document) -> Document:
    """A setting's column is named `cell.KEY`, since its key may also be a variable's or a response's."""
    return {
        **{
            f"cell.{setting}": value if isinstance(value, str | int | float) else str(value)
            for setting, value in optimum.get("cell", {}).items()
        },
        **{name: optimum.get(name) for name in ("feasible", "initial_cost", "repair_cost", "total_cost")},
        **optimum["design"],
        **optimum["peaks"],
        "governing_limits": " ".join(optimum["governing_limits"]),
        "broken_limits": " ".join(optimum["broken_limits"]),
        "key": optimum["key"],
        **({"verified": optimum["verified"]["passed"]} if "verified" in optimum else {}),
        **optimum.get("forces", {}),
        **optimum.get("check_values", {}),
        **{
            key: optimum[key] for key in ("annual_loss", "life_cycle_cost", "collapse_rate") if key in optimum
        },
        **{f"checked.{name}": value for name, value in checked_values(optimum).items()},
    }
