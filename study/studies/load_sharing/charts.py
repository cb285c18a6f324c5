import numpy as np
from matplotlib.ticker import MaxNLocator

from study.campaigns.campaign import saved_result
from study.report import figures
from study.report.blocks import Block, Chart, Heading, Paragraph, Result
from study.report.units import labelled, shown
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.load_sharing.method import CONSTRAINTS
from study.studies.load_sharing.summary import all_cases
from study.studies.load_sharing.tables import words


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    cases = all_cases(saved_result(saved))
    blocks: list[Block] = [
        Paragraph(f"Case {name}: {text}" if n else text, "bad")
        for n, (name, result) in enumerate(cases)
        for text in result["warnings"]
    ]
    if any(len(result.get("trade_off", ())) > 1 for _, result in cases):
        blocks += [Heading("The trade-off"), trade_off(cases)]
    for number, (name, result) in enumerate(cases, 1):
        own = [shares(result), constraints(result)]
        own += [displacements(result["dynamic"])] if "dynamic" in result else []
        own += [generations(result)] if "generations" in result else []
        blocks.append(Heading(f"Charts: {name}" if len(cases) > 1 else "Charts"))
        blocks += [Chart(f"{chart.name}-{number}", chart.caption, chart.figure) for chart in own]
    return blocks


def trade_off(cases: list[tuple[str, Result]]) -> Chart:
    figure, [axes] = figures.new_figure()
    drawn: list[list[Result]] = []
    for n, (name, result) in enumerate(cases):
        colour, front = figures.COLOURS[n % len(figures.COLOURS)], result["trade_off"]
        if front and front not in drawn:
            drawn.append(front)
            errors, coefficients = [100 * own["share_error"] for own in front], [own["khc"] for own in front]
            axes.plot(errors, coefficients, ".-", color=colour, linewidth=0.8, markersize=4)
        if result["feasible"]:
            point = (100 * result["share_error"], result["khc"])
            axes.plot(*point, "D", color=colour, markeredgecolor="black", clip_on=False, label=f" {name}")
    axes.set(xlabel="share error (points, rms)", ylabel="design coefficient khc", xlim=0)
    axes.legend()
    caption = "The lowest design coefficient for each share error. Diamonds are the chosen designs."
    return Chart("trade-off", caption, figure)


def shares(result: Result) -> Chart:
    series = {"target": (result["targets"], figures.GREY), "static": (result["shares"], figures.BLUE)}
    if "dynamic" in result:
        series["peak force in the time histories"] = (result["dynamic"]["shares"], figures.ORANGE)
    figure, [axes] = figures.new_figure(height=2.8)
    places, width = np.arange(len(result["supports"])), 0.8 / len(series)
    for n, (label, (values, colour)) in enumerate(series.items()):
        bars = axes.bar(
            places - 0.4 + (n + 0.5) * width, 100 * np.array(values), width, color=colour, label=label
        )
        if len(places) <= 8:
            axes.bar_label(bars, fmt="%.1f", fontsize=8)
    axes.set_xticks(places, [own["name"] for own in result["supports"]])
    axes.set(ylabel="share of the load (%)", ymargin=0.12)
    axes.grid(False, axis="x")
    figure.legend(loc="outside upper right", ncols=3)
    return Chart("shares", "Each support's share of the load.", figure)


def constraints(result: Result) -> Chart:
    supports = result["supports"]
    figure, axes = figures.new_figure(1, len(CONSTRAINTS), 1.2 + 0.24 * len(supports), sharey=True)
    for panel, name in zip(axes, CONSTRAINTS, strict=True):
        for n, own in enumerate(supports):
            if check := own["constraints"].get(name):
                colour = (figures.SKY if check["met"] else figures.RED) if check["enforced"] else "#cccccc"
                panel.barh(n, 100 * (1 - check["margin"]), color=colour)
        panel.axvline(100, color=figures.RED, linewidth=1)
        panel.set(title=words(name), xlabel="used (%)", xlim=(0, max(110, panel.get_xlim()[1])))
    axes[0].set_yticks(range(len(supports)), [own["name"] for own in supports])
    axes[0].set_ylim(len(supports) - 0.4, -0.6)
    return Chart("constraints", "Demand over capacity. A grey constraint is switched off.", figure)


def displacements(check: Result) -> Chart:
    names = list(check["peaks"])
    places = np.arange(len(names))
    figure, [axes] = figures.new_figure(height=1.2 + 0.3 * len(names))
    for side, label, offset in (("static_peaks", "static", -0.2), ("peaks", "dynamic", 0.2)):
        axes.barh(places + offset, [shown(check[side][name], "cm") for name in names], 0.4, label=label)
    for record in check["by_record"]:
        axes.plot(
            [shown(record["peaks"][name], "cm") for name in names],
            places + 0.2,
            ".",
            color="black",
            markersize=3,
        )
    allowed = [shown(check["limits"].get(name, np.nan), "cm") for name in names]
    axes.plot(allowed, places, "|", color=figures.RED, markersize=16, markeredgewidth=2, label="allowed")
    axes.set_yticks(places, names)
    axes.set(xlabel=labelled("peak displacement", "cm"), ylim=(len(names) - 0.4, -0.6))
    figure.legend(loc="outside upper right", ncols=3)
    return Chart("displacements", "Static and dynamic displacements. Dots are the single records.", figure)


def generations(result: Result) -> Chart:
    def column(key: str) -> np.ndarray:
        return np.array([own[key] for own in result["generations"]])

    figure, axes = figures.new_figure(2, 2, height=2.6, sharex=True)
    fitness, feasible, coefficient, share = axes
    steps = column("generation")
    for key in ("mean", "best"):
        fitness.semilogy(steps, column(f"{key}_fitness"), label=key)
    fitness.set(ylabel="fitness (equation 10)")
    figures.plain_numbers(fitness.yaxis)
    fitness.legend()
    feasible.plot(steps, column("feasible_individuals"))
    feasible.set(ylabel="feasible individuals", ylim=(0, result["genetic"]["population"]))
    coefficient.plot(steps, column("khc"))
    coefficient.set(xlabel="generation", ylabel="khc of the fittest")
    for own, values in zip(result["supports"], column("shares").T, strict=True):
        [line] = share.plot(steps, 100 * values, label=f" {own['name']}")
        share.axhline(100 * own["target"], color=line.get_color(), linestyle=":", linewidth=0.8)
    share.set(xlabel="generation", ylabel="shares of the fittest (%)")
    share.xaxis.set_major_locator(MaxNLocator(integer=True))
    share.legend(loc="center left", bbox_to_anchor=(1, 0.5), ncols=1 + len(result["supports"]) // 10)
    return Chart("generations", "The genetic algorithm by generation. Dotted lines are the targets.", figure)
