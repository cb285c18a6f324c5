from study.base.figures import significant
from study.report.blocks import Block, Heading, Paragraph, Result, Table, percent
from study.report.units import labelled, shown
from study.studies.nomogram.method_summary import (
    CONDITIONED,
    NONLINEAR,
    ground_tables,
    is_conditioned,
    is_nonlinear,
)

UNITS = {"pga": "gal", "pgv": "cm/s"}
_GIVEN_BY = {
    "sources": "from its sources",
    "curve": "from a curve",
    "records": "from your own records",
}


def summary(result: Result) -> list[Block]:
    blocks: list[Block] = [Heading(f"{result['name']}: hazard in {result['years']:g} years")]
    for site in result["sites"]:
        blocks += [Heading(site["name"]), about_site(site), *level_tables(site), *ground_tables(site)]
    if "wave_list" in result:
        blocks.append(
            Paragraph(f"The surface waves are listed, with their probabilities, in {result['wave_list']}.")
        )
    return blocks + assumptions(result)


def chance(probability: float) -> str:
    return f"{probability:.4f}" if probability >= 1e-2 else "0" if not probability else f"{probability:.2e}"


def level_axis(site: Result) -> str:
    return labelled(site["measure"].upper(), UNITS[site["measure"]])


def about_site(site: Result) -> Paragraph:
    waves, ground = site["waves"], site["ground"]
    text = f"Hazard {_GIVEN_BY[site['given_by']]}" + (
        f": {site['credit'].rstrip('.')}." if site["credit"] else "."
    )
    if site.get("curve_reading"):
        text += f" Read as {site['curve_reading']}."
    if waves:
        text += f" {waves['count']:,} waves"
        if waves["mean_misfit"] is not None:
            text += f", within {percent(waves['mean_misfit'])} of their spectra on average"
        kind = "nonlinear ground" if is_nonlinear(site) else "ground"
        text += (
            f", through {kind} with a period of {ground['period']:.2f} s."
            if ground
            else ", with no site response."
        )
        if waves["over_strain_limit"]:
            limit = f"{100 * ground['strain_limit']:g}%" if is_nonlinear(site) else "the method's range"
            text += f" {waves['over_strain_limit']:,} strain it beyond {limit}."
    if not site["levels"]:
        text += f" What their probabilities leave, {chance(site['probability_below'])}, does no damage."
    return Paragraph(text)


def level_tables(site: Result) -> list[Block]:
    if not site["levels"]:
        return []
    levels, metric = site["levels"], UNITS[site["measure"]]
    rows = [["less", "0", "", chance(1), chance(site["probability_below"])]]
    rows += [
        [significant(shown(level["level"], metric), 4), significant(shown(level["edge"], metric), 4)]
        + [chance(level[key]) for key in ("exceedance", "edge_exceedance", "probability")]
        for level in levels
    ]
    columns = [level_axis(site), "from edge", "level exceeded", "edge exceeded", "probability"]
    shares = [
        [
            "" if position else significant(shown(level["level"], metric), 4),
            source["source"],
            percent(source["share"]),
            f"{source['magnitude']:.1f}",
            significant(source["distance_km"], 3) + (" deep" if source["deep"] else ""),
            str(source["waves"]),
            *([f"{source['epsilon']:+.1f}"] if "epsilon" in source else []),
        ]
        for level in levels
        for position, source in enumerate(each for each in level["sources"] if each["share"] >= 0.0005)
    ]
    share_columns = [level_axis(site), "source", "share", "magnitude", "distance (km)", "waves"]
    share_columns += ["σ over its median"] if is_conditioned(site) else []
    computed = site["given_by"] == "sources"
    if not computed and all(level["sources"] == levels[0]["sources"] for level in levels):
        shares = [row[1:] for row in shares[: len(shares) // len(levels)]]
        by_source = Table(
            "Earthquakes that shape the waves at every level, as given", share_columns[1:], shares
        )
    else:
        title = (
            "Each source's share of the exceedance"
            if computed
            else "Earthquakes that shape the waves, as given"
        )
        by_source = Table(title, share_columns, shares, left=(1,))
    return [
        Table("Levels on bedrock; the top one takes all above its edge", columns, rows, left=()),
        by_source,
    ]


def assumptions(result: Result) -> list[Block]:
    sites, texts = result["sites"], []
    if any(site["given_by"] == "sources" for site in sites):
        model = next(site["attenuation"] for site in sites if site["given_by"] == "sources")
        factor = model["component_factor"]
        texts.append(
            f"Sources are Poisson processes, with the scatter cut off at {model['truncation']:g} σ. The "
            "motion is "
            + (
                "the vector sum of both horizontal components, which is larger than one component."
                if factor == 1
                else f"{factor:g} of the vector sum of both horizontal components."
            )
        )
    if any(site["curve_years"] not in (None, result["years"]) for site in sites):
        texts.append(f"Curves are carried to {result['years']:g} years as if earthquakes were Poisson.")
    conditioned = any(is_conditioned(site) for site in sites)
    if models := [site["attenuation"] for site in sites if site["attenuation"]]:
        speeds = " or ".join(dict.fromkeys(f"{model['vs30']:g}" for model in models))
        texts.append(
            f"Waves have the {'spectra' if conditioned else 'median spectral shape'} of Kanno et al. (2006; "
            f"seen) at Vs30 = {speeds} m/s and the duration of Noda et al. (2002; recalled)"
            + (f". {CONDITIONED}" if conditioned else ", scaled to each level.")
        )
    if not conditioned and any(site["measure"] == "pgv" for site in sites):
        texts.append("They have no velocity pulse, so at a given PGV they shake harder than that model says.")
    if any(map(is_nonlinear, sites)):
        texts.append(NONLINEAR)
    if any(site["ground"] and site["waves"] and not is_nonlinear(site) for site in sites):
        soil = "Other soil" if any(map(is_nonlinear, sites)) else "The soil"
        texts.append(f"{soil} is equivalent-linear, and its sand and clay curves are recalled.")
    return [Paragraph("Assumed: " + " ".join(texts), "note")] if texts else []
