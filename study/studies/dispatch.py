"""Running and showing a campaign of any kind, through the parts that its verb names."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from study.base.errors import InputError
from study.campaigns.campaign import Document, Resources, run_campaign, saved_result, saved_source, warn
from study.campaigns.rereading import READ_DIFFERENTLY, rereading_warnings, without_inputs
from study.inputs.notices import NOTES, WARNINGS, silently
from study.inputs.settings import flatten
from study.inputs.source import Source
from study.report.blocks import Block, Paragraph
from study.report.frame import Frame, framed, stored_frame
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign, load_campaign
from study.store.database import Store
from study.store.lookup import find_optimum
from study.studies import part

_LEFT_OUT = (
    "This report shows the stored results only. It leaves out what would be worked out again from the "
    "inputs, such as the elevation, time histories and spectra."
)


def start(verb: str, source: Source, options: Document, resources: Resources) -> Document:
    """An option that is None was not given. `design` is a stored optimum's handle."""
    recipe, options = part(verb, "run"), {name: value for name, value in options.items() if value is not None}
    if options.get("effort") == 1:  # so that a campaign has one key, whether or not that is given
        del options["effort"]
    if "design" in options:
        source, options["design"], seed = _with_design(source, str(options["design"]), resources)
        options.setdefault("seed", seed)  # so that generated waves are those that it was found under
    if hasattr(recipe, "look_up"):  # what it takes from other campaigns becomes part of its own
        options = options | recipe.look_up(source, resources.db)
    return run_campaign(verb, recipe, source, options, resources)


def _with_design(source: Source, handle: str, resources: Resources) -> tuple[Source, Document, int]:
    """The values go into the file's [design] table, so the campaign no longer needs the optimum."""
    with Store(resources.db, create=False) as store:
        optimum = find_optimum(store, handle)
    if not optimum["feasible"]:
        what = f"Design {optimum['number']} of the optimum" if "number" in optimum else "The optimum"
        warn([f"{what} {optimum['key']} does not meet its own limits."])
    own = source.document.get("design", {})
    if not isinstance(own, dict):
        raise InputError(f"{source.name}: design: must be a table")
    if own:
        warn([f"The optimum's values give way to those under [design]: {', '.join(flatten(own))}."])
    values = flatten(optimum["fixed"]) | optimum["design"] | flatten(own)
    models = [optimum.get("dynamic", optimum).get(key) for key in ("model", "transverse_model")]
    origin = {"key": optimum["key"], "models": models}
    origin |= {key: optimum[key] for key in optimum.keys() & {"life_cycle_cost", "number"}}
    return source.changed({"design": values}), origin, optimum["seed"]


def resume(handle: int | str, resources: Resources) -> Document:
    with Store(resources.db, create=False) as store:
        saved = load_campaign(store, handle)
    verb, options = saved.submission.kind, saved.submission.options
    return run_campaign(verb, part(verb, "run"), saved_source(saved), options, resources, saved.key)


def summarise(result: Document) -> list[Block]:
    counts = result["analyses"]
    work = f"{counts['computed']:,} analyses computed, {counts['reused']:,} reused"
    work += f" ({counts['earlier']:,} from earlier runs)" if "earlier" in counts else ""
    work += f"; {counts['failed']:,} of them failed" if "failed" in counts else ""
    origin = f" Its variables are from the optimum {key}." if (key := result.get("design_from")) else ""
    if number := result.get("design_number"):
        origin = f" Its variables are from design {number} of the optimum {key}."
    footer = Paragraph(f"Campaign {result['campaign']}: {work}.{origin}", "note")
    warnings = [Paragraph(text, "bad") for text in result.get(WARNINGS, ())]
    notes = [Paragraph(text, "note") for text in result.get(NOTES, ())]
    return [*part(result["kind"], "summary").summary(result), *warnings, *notes, footer]


def campaign_sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    warn([f"Campaign {saved.id}: {text}" for text in rereading_warnings(saved, store, part)])
    return part(saved_result(saved)["kind"], "export").sheets(saved, store)


def report_blocks(saved: SavedCampaign, store: Store) -> list[Block]:
    """All that a report holds, in its order, in the units that are shown and the language that is spoken."""
    from study.report import figures
    from study.report.ending import ending
    from study.report.language import keeping_names, translated

    result = saved_result(saved)
    kind = result["kind"]
    with figures.chart_style(), keeping_names(saved.submission.study, result), silently():
        summary = part(kind, "summary").summary(result)
        if rereading_warnings(saved, store, part):
            frame, charts = _from_result_alone(saved, store, summary)
        else:
            frame, charts = part(kind, "frame").frame(saved, store), part(kind, "charts").charts(saved, store)
        frame = replace(
            frame,
            cautions=[*result.get(WARNINGS, ()), *frame.cautions],
            sureness=[*frame.sureness, *result.get(NOTES, ())],
        )
        return translated([*framed(frame, summary, charts), *ending(saved, frame)])


def _from_result_alone(saved: SavedCampaign, store: Store, summary: list[Block]) -> tuple[Frame, list[Block]]:
    """The parts are not given the inputs, so none can draw from them. A part that needs them is left out."""
    kind, bare = saved.submission.kind, without_inputs(saved)
    frame, charts = stored_frame(saved_result(saved), summary), []
    with suppress(InputError):
        frame = part(kind, "frame").frame(bare, store)
    with suppress(InputError):
        charts = part(kind, "charts").charts(bare, store)
    return replace(
        frame, verdict=READ_DIFFERENTLY, passed=False, cautions=[_LEFT_OUT, *frame.cautions]
    ), charts


def report_page(saved: SavedCampaign, store: Store) -> str:
    """The whole page, which needs no other file."""
    from study.report import page

    return page.page_html(report_blocks(saved, store))


def write_report(
    saved: SavedCampaign, store: Store, out: Path, charts_to: Path | None = None, chart_format: str = "svg"
) -> list[Path]:
    from study.report import figures, page

    with figures.chart_style():
        return page.write_page(report_blocks(saved, store), store, out, charts_to, chart_format)
