from study.campaigns.campaign import saved_result
from study.report import figures
from study.report.blocks import Block, Chart, Heading, under, warning_blocks
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.nomogram.charts import draw_nomogram, finish_axes


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    result, nomogram = saved_result(saved), saved.submission.options["nomogram"]
    structure = result["structure"]
    figure, [axes] = figures.new_figure(height=5.4)
    keys = draw_nomogram(axes, nomogram["points"], spread=False)
    label = f"the structure, μM = {structure['ductility']:.3g}"
    keys += axes.plot(structure["period"], structure["khy"], "k*", markersize=15, label=label)
    figure.legend(handles=keys, loc="outside right upper")
    finish_axes(axes)
    caption = "The structure is recoverable if it lies on or above the curve of its own ductility."
    if result["level2"] != nomogram["level2"]:
        caption += " The dashed curves are for the nomogram's Level 2 wave, not for this check's."
    return [
        *under("Warnings", warning_blocks(result)),
        Heading(f"On the nomogram for {nomogram['site']}"),
        Chart("check", caption, figure),
    ]
