"""A pushover campaign's result as rows of the store."""

from study.campaigns.campaign import Document
from study.store.database import Additions
from study.store.tables.pushover import (
    CampaignPushover,
    CampaignPushoverEvent,
    CampaignPushoverPeak,
    CampaignPushoverPier,
)
from study.studies.pushover.results import ERRORS, METHODS, PEAKS


def campaign_rows(campaign_key: str, result: Document) -> Additions:
    runs, peaks, piers = [], [], []  # type: list[Document], list[Document], list[Document]
    for position, record in enumerate(result["by_record"], 1):
        own = {"campaign_key": campaign_key, "position": position}
        for pattern in ERRORS:
            run = record[pattern]
            runs.append(
                own
                | {"pattern": pattern, "record": record["record"], "pushover_key": run["curve"]}
                | {"oscillator_analysis_key": run["analysis"]}
                | {"dynamic_analysis_key": record["dynamic"]["analysis"]}
                | {key: run[key] for key in ("demand", "within_curve", "control_displacement")}
            )
        peaks += [
            own | {"response": response} | {method: record[key][response] for method, key in PEAKS.items()}
            for response in record["peaks"]
        ]
        piers += [
            own | {"pier": name, "method": method} | state
            for method in METHODS
            for name, state in record[method]["piers"].items()
        ]
    events = [
        {"campaign_key": campaign_key, "pushover_key": key, "position": position}
        | {"point": event["point"], "event": event["event"], "members": ", ".join(event["members"])}
        for key, curve in result["curves"].items()
        for position, event in enumerate(curve["events"], 1)
    ]
    return [
        (CampaignPushover, runs),
        (CampaignPushoverPeak, peaks),
        (CampaignPushoverPier, piers),
        (CampaignPushoverEvent, events),
    ]
