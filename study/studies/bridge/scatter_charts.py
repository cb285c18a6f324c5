"""Each response's scatter over the records, by variant, against its limit."""

import numpy as np

from study.design.checked_values import limited_response
from study.inputs.bounds import NOMINAL
from study.report import figures
from study.report.blocks import Chart, Result
from study.report.units import labelled, shown
from study.structure.responses import shown_unit


def scatter_charts(result: Result) -> list[Chart]:
    """One for each demand."""
    if "limit_checks" not in result:  # stored by release 0.1.0
        return []
    records = [each["peaks"] | each.get("forces", {}) for each in result["by_record"]]
    limited = {check["response"] for check in result["limit_checks"]}
    by_record = {
        name: [each[name] for each in records]
        for name in records[0]
        if name in result["peaks"] or name in limited
    }
    verified = result.get("verified", {})
    searched = {None: result | {"record_peaks": by_record}, **result.get("demands", {})}
    unseen = {None: verified, **verified.get("demands", {})}
    return [
        _scatter(name, own, unseen.get(name, {}), [c for c in result["limit_checks"] if c["demand"] == name])
        for name, own in searched.items()
        if len(own["records"]) > 1 or own.get("variants")
    ]


def _scatter(demand: str | None, searched: Result, unseen: Result, checks: list[Result]) -> Chart:
    variants = [NOMINAL, *searched.get("variants", ())]
    figure, axes = figures.panels(len(searched["record_peaks"]), across=4, height=2.2)
    sets = [(searched, figures.BLUE, "records"), (unseen, figures.ORANGE, "unseen records")]
    sets = [each for each in sets if "record_peaks" in each[0]]
    for panel, response in zip(axes, searched["record_peaks"], strict=True):
        scale = shown(1.0, shown_unit(response))
        for n, (facts, colour, label) in enumerate(sets):
            for place, variant in enumerate(variants):
                peaks = scale * np.array(
                    facts.get("variants", {}).get(variant, facts)["record_peaks"][response]
                )
                middle = place + 0.4 * (n - (len(sets) - 1) / 2)
                spread = middle + np.linspace(-0.12, 0.12, len(peaks)) * (len(peaks) > 1)
                panel.plot(spread, peaks, ".", color=colour, markersize=3, alpha=0.6, label=label)
                panel.plot(middle, peaks.mean(), "_", color="black", markersize=12, label="mean")
        for check in (check for check in checks if check["response"] == response):
            panel.axhline(scale * check["limit"], color=figures.RED, linewidth=1, label="limit")
            if searched["confidence"]:
                middle = variants.index(check["variant"]) - 0.2 * (len(sets) - 1)
                panel.plot(
                    middle,
                    scale * check["bound"],
                    "^",
                    color="black",
                    markersize=3,
                    label="bound on the mean",
                )
        for check in checks:  # such as the peak with the thermal movement, which has the same limit
            if limited_response(check["response"]) == response != check["response"]:
                middle = variants.index(check["variant"]) - 0.2 * (len(sets) - 1)
                style = {"color": figures.RED, "markersize": 4, "label": "also checked against the limit"}
                panel.plot(middle, scale * check["bound"], "x", **style)
        panel.set_xticks(range(len(variants)), variants, rotation=45 * (len(variants) > 3))
        panel.set(title=labelled(response, shown_unit(response)), xlim=(-0.6, len(variants) - 0.4), ylim=0)
    for panel in axes[::4]:
        panel.set(ylabel="peak")
    figures.shared_legend(figure)
    caption = f"Each record's peaks{f' under {demand}' if demand else ''}, in each variant."
    return Chart(" ".join(filter(None, ["scatter", demand])), caption, figure)
