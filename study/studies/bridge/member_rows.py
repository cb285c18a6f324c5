"""The rows that describe real members, their quantities and their pile checks."""

from study.inputs.settings import flatten
from study.report.spreadsheets import Sheet
from study.studies.bridge.rows import Result


def member_sheets(result: Result) -> list[Sheet]:
    members = result.get("real_members", {})
    sheets = {
        "members": [
            {"member": path, "direction": way, "description": member["description"]} | flatten(member[way])
            for path, member in members.items()
            for way in result["directions"]
        ],
        "quantities": [
            {"member": path} | item for path, member in members.items() for item in member["bill"]
        ],
        "pile_yielding": [flatten(check) for check in result.get("pile_yielding", ())],
        "warnings": [{"warning": text} for text in result.get("warnings", ()) if members],
    }
    return [Sheet.of(name, rows) for name, rows in sheets.items() if rows]
