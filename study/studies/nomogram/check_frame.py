"""The opening and the ending of the report of a check against a nomogram."""

from study.campaigns.campaign import saved_result
from study.report.blocks import Paragraph
from study.report.frame import Frame
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.nomogram.check_summary import assumptions, conclusion


def frame(saved: SavedCampaign, store: Store) -> Frame:
    result = saved_result(saved)
    safety, recovery, nomogram = result["safety"], result["recoverability"], result["nomogram"]
    bound = {"at most": "≤ ", "more than": "> ", None: ""}[recovery["bound"]]
    governs = [
        f"Level 2 safety asks for a ductility of {safety['response_ductility']:.2f}, and "
        f"{safety['allowed_ductility']:.2f} is allowed.",
        f"Recoverability asks for a ductility of {bound}{recovery['demanded_ductility']:.2f}, and the "
        f"structure has {result['structure']['ductility']:.2f}.",
    ]
    sureness = [
        "Level 2 safety rests on one record.",
        "Recoverability is read between the nomogram's points, and is no surer than they are.",
    ]
    sureness += ["The structure lies off its curves, so that demand is only a bound."] * bool(bound)
    return Frame(
        conclusion(result).text,
        result["passed"],
        ["A check has no cost of its own; the nomogram's costs set its demand."],
        governs,
        sureness,
        cautions=result["warnings"],
        records=[
            Paragraph("To repeat it, the database must hold the campaigns whose keys are below.", "note")
        ],
        assumptions=[assumptions(result)],
        keys={
            "Nomogram": nomogram["key"],
            "Pushover": (result["pushover"] or {}).get("key"),
            "Level 2 record": result["level2"]["record_key"],
        },
        flags=(),
    )
