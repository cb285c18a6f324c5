"""The rows that describe analysed bridges and optima."""

from typing import Any

from study.report.spreadsheets import Sheet

Result = dict[str, Any]


def peak_sheet(result: Result) -> Sheet:
    rows = [
        {
            "response": name,
            "peak": peak,
            "limit": result["limits"].get(name),
            **result.get("members", {}).get(name, {}),
        }
        for name, peak in result["peaks"].items()
    ]
    return Sheet.of("peaks", rows)


def record_sheet(result: Result) -> Sheet:
    pairs = zip(result["records"], result["by_record"], strict=True)
    return Sheet.of(
        "records",
        [
            {"record": name, **{k: v for k, v in own.items() if k != "peaks"}, **own["peaks"]}
            for name, own in pairs
        ],
    )


def optimum_row(optimum: Result) -> Result:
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
    }
