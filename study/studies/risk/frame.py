"""The opening and the ending of a risk report."""

from study.campaigns.campaign import saved_result, saved_source
from study.report.blocks import Paragraph, Result, percent
from study.report.frame import Frame
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge import frame as one
from study.studies.bridge import member_tables
from study.studies.bridge.elevation import elevation
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.risk_tables import rate
from study.studies.bridge.uses import Use


def frame(saved: SavedCampaign, store: Store) -> Frame:
    result, problem = saved_result(saved), BridgeProblem.read(saved_source(saved), dynamic=False)
    cap = result["limits"].get("collapse_rate")
    verdict, governs = (
        "No limit is set on the rate of collapse, so nothing is passed or failed.",
        _governing(result),
    )
    if cap:
        verdict = (
            f"The rate of collapse {'is within' if result['passed'] else 'BREAKS'} its limit of {rate(cap)}."
        )
        use = Use("collapse_rate", result["collapse_rate"] / cap, not result["passed"], "collapse_rate")
        governs.append(f"The rate of collapse is {use.shown} of its limit.")
    about = ["Over a hazard a member has no one peak, so no use of its limit is drawn."]
    about += ["How often each limit is passed is given below."] * bool(result["annual_rates"])
    drawing = elevation(problem.build_one(), [], about)
    return Frame(
        verdict,
        result.get("passed"),
        one.life_cycle_costs(result),
        governs,
        _sureness(result),
        result["currency"],
        result["cautions"],
        drawing,
        [
            Paragraph("Each record is scaled further, to every level of the hazard.", "note"),
            *one.records(problem),
        ],
        member_tables.assumptions(result),
    )


def _governing(result: Result) -> list[str]:
    losses, rates = result["risk"]["loss_by_member"], result["annual_rates"]
    texts = ["No loss was found at any level."]
    if result["annual_loss"]:
        name = max(losses, key=losses.get)
        share = percent(losses[name] / result["annual_loss"], 0)
        texts = [f"The largest part of the annual loss, {share}, is from {name}."]
    if any(rates.values()):
        name = max(rates, key=rates.get)
        texts.append(f"The limit that is passed most often is that on {name}: {rate(rates[name])} a year.")
    return texts


def _sureness(result: Result) -> list[str]:
    count, error = len(result["records"]), result["risk"]["sampling_errors"]["collapse_rate"]
    texts = (
        [f"It rests on {count} records, each scaled to every level."]
        if count > 1
        else one.record_sureness(result)
    )
    if error:
        texts.append(f"The rate of collapse has a standard error of {rate(error)} a year.")
    return [*texts, "The hazard and the model are taken as exact.", *one.scope(result)]
