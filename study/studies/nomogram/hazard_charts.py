import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from sqlalchemy import select

from study.campaigns.campaign import saved_result
from study.motions.hazard.waves import bedrock_wave
from study.motions.spectra import response_spectrum
from study.report import figures
from study.report.blocks import Block, Chart, Heading, Result, under, warning_blocks
from study.report.units import labelled, shown, unit
from study.store.analyses import load_record
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.store.tables.nomogram import StoredWave
from study.studies.nomogram.hazard_export import view_rows
from study.studies.nomogram.hazard_summary import UNITS, level_axis
from study.studies.nomogram.method_summary import is_nonlinear
from study.studies.nomogram.waves import recipe_of

_SAMPLES = 3
_PERIODS = np.geomspace(0.1, 5, 120)


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    return [*under("Warnings", warning_blocks(saved_result(saved))), *hazard_charts(saved, store)]


def hazard_charts(saved: SavedCampaign, store: Store) -> list[Block]:
    result = saved_result(saved)
    blocks: list[Block] = []
    if curved := [site for site in result["sites"] if site["levels"]]:
        blocks += [Heading("Hazard"), _curves(curved, result["years"]), _shares(curved)]
    waves = view_rows(store, "hazard_waves", saved.id, "site, wave")
    for number, site in enumerate(result["sites"], 1):
        if own := [wave for wave in waves if wave["site"] == site["name"]]:
            blocks += [Heading(f"Waves at {site['name']}"), _samples(site, own, store, number)]
            if site["ground"]:
                blocks.append(_site_response(site, own, number))
    return blocks


def _curves(sites: list[Result], years: float) -> Chart:
    measures = list(dict.fromkeys(site["measure"] for site in sites))
    figure, panels = figures.new_figure(1, len(measures), 3.8)
    for axes, measure in zip(panels, measures, strict=True):
        same, lines = [site for site in sites if site["measure"] == measure], []
        metric = UNITS[measure]
        for site in same:
            curve = np.array([(p["level"], p["exceedance"]) for p in site["curve"] if p["exceedance"] > 0])
            lines += axes.plot(shown(curve[:, 0], metric), curve[:, 1])
            steps = np.array(
                [(p["edge"], p["edge_exceedance"]) for p in site["levels"] if p["edge_exceedance"] > 0]
            )
            axes.plot(shown(steps[:, 0], metric), steps[:, 1], "o", color=lines[-1].get_color(), markersize=4)
        least = min(p["edge_exceedance"] for site in same for p in site["levels"] if p["edge_exceedance"] > 0)
        top = max(site["levels"][-1]["level"] for site in same)
        axes.set(yscale="log", ylim=(max(least / 3, 1e-9), 1.3), xlim=(0, shown(1.05 * top, metric)))
        axes.set(
            xlabel=f"{level_axis(same[0])} on bedrock", ylabel=f"probability of exceedance in {years:g} years"
        )
        axes.yaxis.set_major_formatter(
            ticker.FuncFormatter(lambda value, _: np.format_float_positional(value, 10, trim="-"))
        )
        axes.yaxis.set_minor_formatter(ticker.NullFormatter())
        axes.legend(lines, [site["name"] for site in same])
    return Chart("hazard", "Hazard curves (figure 4 of the paper). Dots are the levels' edges.", figure)


def _shares(sites: list[Result]) -> Chart:
    figure, panels = figures.panels(len(sites), across=2, height=3.4, sharey=True)
    names = list(
        dict.fromkeys(each["source"] for site in sites for p in site["levels"] for each in p["sources"])
    )
    bars = {}
    for axes, site in zip(panels, sites, strict=True):
        levels, metric = site["levels"], UNITS[site["measure"]]
        below = np.zeros(len(levels))
        for index, name in enumerate(names):
            shares = np.array(
                [100 * sum(s["share"] for s in p["sources"] if s["source"] == name) for p in levels]
            )
            turn, colour = divmod(index, len(figures.COLOURS))
            look = {"color": figures.COLOURS[colour], "hatch": ("", "//", "..", "xx")[turn % 4]}
            bars[name] = axes.bar(range(len(levels)), shares, bottom=below, **look)
            below += shares
        ticks = range(0, len(levels), -(-len(levels) // 8))
        axes.set_xticks(ticks, [f"{shown(levels[n]['level'], metric):.4g}" for n in ticks])
        axes.set(title=site["name"], xlabel=level_axis(site), ylabel="share (%)", ylim=(0, 100))
        axes.grid(False)
    figure.legend(
        list(bars.values())[:24], list(bars)[:24], loc="outside lower center", ncols=min(len(bars), 3)
    )
    given = [site["name"] for site in sites if site["given_by"] == "curve"]
    caption = "Each source's share at each level."
    if given:
        caption += f" For {', '.join(given)} they are the study file's assumptions."
    return Chart("shares", caption, figure)


def _chosen(waves: list[Result]) -> list[Result]:
    """From low, middle and high levels, and from different sources where there are any."""
    ranked = sorted(waves, key=lambda wave: wave["level"] or wave["input_pga"])
    chosen: list[Result] = []
    for part in np.array_split(np.arange(len(ranked)), min(_SAMPLES, len(ranked))):
        seen = [wave["source"] for wave in chosen]
        near = sorted(part, key=lambda n: (ranked[n]["source"] in seen, abs(n - part.mean())))
        chosen.append(ranked[near[0]])
    return chosen


def _samples(site: Result, waves: list[Result], store: Store, number: int) -> Chart:
    chosen, metric = _chosen(waves), UNITS.get(site["measure"], "")
    figure, panels = figures.new_figure(len(chosen), 2, 1.9, sharex="col")
    panels[0].get_gridspec().set_width_ratios([2, 1])
    for history, spectra, wave in zip(panels[::2], panels[1::2], chosen, strict=True):
        surface = load_record(store, wave["record_key"])
        history.plot(
            surface.dt * np.arange(surface.points), shown(surface.acceleration, "gal"), linewidth=0.4
        )
        level = f", {shown(wave['level'], metric):.4g} {unit(metric)}" if wave["level"] else ""
        history.set(ylabel=unit("gal"), xmargin=0)
        history.set_title(f"{wave['source']}{level}, probability {wave['probability']:.2g}", loc="left")
        _spectra(spectra, wave, store)
        spectra.loglog(
            _PERIODS, shown(response_spectrum(surface, _PERIODS), "gal"), color=figures.BLUE, label="surface"
        )
        spectra.set(ylabel=labelled("Sa", "gal"))
        figures.plain_numbers(spectra.xaxis, spectra.yaxis)
    panels[1].legend(fontsize=7, loc="lower left")
    panels[-2].set(xlabel="time (s)")
    panels[-1].set(xlabel="period (s)")
    caption = "Sample waves at the surface (figure 5 of the paper), and their spectra at 5% damping."
    return Chart(f"waves-{number}", caption, figure)


def _spectra(axes: Axes, wave: Result, store: Store) -> None:
    """A generated wave on the bedrock, made again from its recipe, over what it was matched to."""
    if recipe := recipe_of(
        store.rows(select(StoredWave.hashed).where(StoredWave.key == wave["wave_key"]))[0][0]
    ):
        found = shown(response_spectrum(bedrock_wave(recipe)[0], _PERIODS), "gal")
        shape = recipe.spectrum(_PERIODS)
        axes.loglog(_PERIODS, found, color=figures.ORANGE, linewidth=1, label="bedrock")
        target = shown(shape, "gal") if recipe.conditioned else shape * np.mean(found / shape)
        label = "conditional mean" if recipe.conditioned else "target shape"
        axes.loglog(_PERIODS, target, "k--", linewidth=0.7, label=label)


def _site_response(site: Result, waves: list[Result], number: int) -> Chart:
    figure, (motion, strain) = figures.new_figure(1, 2, 3.0)
    below, above = (
        shown(np.array([wave[key] for wave in waves]), "gal") for key in ("input_pga", "surface_pga")
    )
    motion.plot(below, above, ".", markersize=3)
    motion.axline((0, 0), slope=1, color=figures.GREY, linewidth=0.7)
    motion.set(
        xlabel=labelled("PGA on bedrock", "gal"), ylabel=labelled("PGA at the surface", "gal"), xlim=0, ylim=0
    )
    strain.plot(
        [shown(wave["input_pgv"], "cm/s") for wave in waves],
        [100 * wave["peak_strain"] for wave in waves],
        ".",
        markersize=3,
    )
    label = "the soil's strength decides" if is_nonlinear(site) else "the method's range ends"
    strain.axhline(100 * site["ground"]["strain_limit"], color=figures.RED, label=label)
    strain.set(
        xlabel=labelled("PGV on bedrock", "cm/s"),
        ylabel="greatest shear strain in the soil (%)",
        xlim=0,
        ylim=0,
    )
    strain.legend(loc="upper left")
    return Chart(f"site-response-{number}", "The site response of every wave.", figure)
