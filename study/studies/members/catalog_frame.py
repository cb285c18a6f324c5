"""The opening and the ending of a catalogue's report."""

from study.campaigns.campaign import saved_result, saved_source
from study.report.blocks import money, percent
from study.report.frame import Frame, listed
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge.elevation import example_elevation
from study.studies.bridge.problem import BridgeProblem
from study.studies.members.catalog_summary import assumptions, distinct


def frame(saved: SavedCampaign, store: Store) -> Frame:
    result = saved_result(saved)
    catalogs, costs, governs = distinct(result), [], []
    for title, catalog in catalogs.items():
        own = [entry["cost"] for entry in catalog["frontier"]]
        costs.append(f"For {title}, it runs from {money(min(own), max(own))} to {money(max(own), max(own))}.")
        what = "yield moment" if catalog["key"] == "yield_moment" else "rocking stiffness"
        governs.append(
            f"For {title}, {len(own):,} of {catalog['candidates']:,} candidates are the cheapest "
            f"for their {what}."
        )
    errors = [curve["worst_error"] for catalog in catalogs.values() for curve in catalog["curves"].values()]
    warned = [title for title, catalog in catalogs.items() if catalog.get("warnings")]
    problem = BridgeProblem.read(saved_source(saved), dynamic=False)
    return Frame(
        "These are the cheapest members among the choices. "
        "No earthquake is applied, so nothing is passed or failed.",
        None,
        costs,
        governs,
        ["Each member is priced from its own quantities."]
        + [f"The fitted curves miss those members by up to {percent(max(errors, default=0))}."]
        * bool(errors),
        result["currency"],
        [f"See the warnings below for {listed(warned)}."] * bool(warned),
        example_elevation(problem, "No earthquake is applied, so no use of a limit is drawn."),
        assumptions=assumptions(result),
        title=f"{result['name']}: cheapest piers and piles",
        flags=(),
    )
