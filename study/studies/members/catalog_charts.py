from typing import Any

import numpy as np

from study.campaigns.campaign import saved_result
from study.design.catalog import Curve
from study.report import figures
from study.report.blocks import Block, Chart, Heading, Result, with_unit
from study.report.units import labelled, shown
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.members.catalog_summary import distinct

# Each value's label, and its metric unit.
_AXES = {
    "yield_moment": ("yield moment", "MN·m"),
    "yield_displacement": ("yield displacement", "cm"),
    "ultimate_displacement": ("ultimate displacement", "cm"),
    "rocking": ("rocking stiffness", "GN·m/rad"),
    "sway": ("sway stiffness", "MN/m"),
    "weight": ("footing's weight", "kN"),
}
_DRAWN = {
    "yield_moment": ("cost", "yield_displacement", "ultimate_displacement"),
    "rocking": ("cost", "sway", "weight"),
}


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    return [Heading("Least-cost curves"), overview(saved_result(saved))]


def overview(result: Result) -> Chart:
    catalogs = distinct(result)
    figure, axes = figures.new_figure(len(catalogs), 3, height=2.9)
    labels = _AXES | {"cost": (with_unit("cost", result["currency"]), "")}
    for (title, catalog), row in zip(catalogs.items(), axes.reshape(-1, 3), strict=True):
        for panel, value in zip(row, _DRAWN[catalog["key"]], strict=True):
            _draw(panel, catalog, value, labels)
        row[1].set(title=title)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    return Chart(
        "catalog",
        "Every candidate that can be built, the cheapest ones, and the curves through those.",
        figure,
    )


def _draw(axes: Any, catalog: Result, value: str, labels: dict[str, tuple[str, str]]) -> None:
    key = catalog["key"]
    (x_label, x_unit), (y_label, y_unit) = labels[key], labels[value]
    for part, colour, size, label in (
        ("entries", "#bbbbbb", 3, "candidates"),
        ("frontier", figures.BLUE, 6, "cheapest"),
    ):
        x, y = np.array([(entry[key], entry[value]) for entry in catalog[part]]).T
        axes.plot(shown(x, x_unit), shown(y, y_unit), ".", color=colour, markersize=size, label=label)
    fitted = catalog["curves"][value]
    curve = Curve(key, tuple(fitted["coefficients"]), fitted["form"] == "power", fitted["worst_error"])
    along = np.linspace(x[0], x[-1], 100)
    axes.plot(
        shown(along, x_unit), shown(curve(along), y_unit), color=figures.RED, linewidth=1.2, label="curve"
    )
    axes.set(xlabel=labelled(x_label, x_unit), ylabel=labelled(y_label, y_unit))
    figures.plain_numbers(axes.yaxis)
