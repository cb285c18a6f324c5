"""A report's elevation: the drawing, what in it is to scale, and the limit that each member uses most of."""

from collections.abc import Sequence

import numpy as np

from study.inputs.designs import Designs
from study.report.blocks import Block, Chart, Heading, Paragraph, Result, Table
from study.search.sampling import sobol
from study.studies.bridge.elevation_chart import elevation_figures
from study.studies.bridge.outline import Outline, outline_of
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.uses import Use, by_member

_EXAMPLES_TRIED = 256
GREATEST_USE = "Each figure is the greatest use of any limit or check on that member."


def designs_of(problem: BridgeProblem, result: Result) -> Designs:
    return problem.build_one([result["design"][variable.name] for variable in problem.variables])


def elevation(
    designs: Designs, uses: Sequence[Use], about: Sequence[str], name: str = "elevation"
) -> list[Block]:
    """`about` says which design it is, and what its uses are. `name` is that of its chart's file."""
    outline, supports = outline_of(designs), [each.name for each in designs.builder.bridge.supports]
    members = by_member(uses, supports)
    *first, last = elevation_figures(outline, members)
    blocks: list[Block] = [Heading("Elevation"), *[Paragraph(" ".join(about))] * bool(about)]
    blocks += [Chart(f"{name}-part-{n}", "It continues below.", own) for n, own in enumerate(first, 1)]
    blocks.append(Chart(name, " ".join(_caption(outline)), last))
    rows = [
        [f"{support}.{part}" if support else part, use.label, use.shown, "BROKEN" * use.broken]
        for owner in (None, *supports)
        for (support, part), use in members.items()
        if support == owner
    ]
    # Where each member has one limit of its own name, the drawing has said it all.
    if any(row[0] != row[1] for row in rows):
        columns = ["member", "limit or check", "use", ""]
        blocks.append(Table("What each member uses most of", columns, rows, left=(0, 1, 3)))
    return blocks


def example_elevation(problem: BridgeProblem, why: str) -> list[Block]:
    """Of a study that ends with no one design. `why` says so."""
    size = len(problem.variables)
    positions = (
        np.vstack([np.full((1, size), 0.5), sobol(size, _EXAMPLES_TRIED, 0)]) if size else np.zeros((1, 0))
    )
    for position in positions:
        if designs := problem.build(problem.points_at(position[None])):
            example = "A size that is a variable is drawn at one of its values, which is not a result."
            return elevation(designs, [], [why, *[example] * bool(size)])
    return [Paragraph("No elevation is drawn, since no whole bridge was found that can be built.", "note")]


def _caption(outline: Outline) -> list[str]:
    stations = outline.stations
    columns = [each.column for each in stations if each.column]
    bearings = {each.bearing for each in stations}
    texts = {
        "The spans are to scale.": outline.has_spans,
        "The spans are NOT to scale: the file has no deck.spans for these supports.": not outline.has_spans,
        "The file does not place its supports, so they are drawn as listed.": not outline.has_order,
        "Piers' heights and footings' thicknesses are to scale.": columns,
        "So is every pier, footing and pile that has a solid outline.": any(
            own.width or own.piles for own in columns
        ),
        "A dashed pier has no section in the file, so its width is nominal.": not all(
            own.width for own in columns
        ),
        "A dashed footing is given as springs, so its width is nominal and no piles are drawn.": not all(
            own.piles for own in columns
        ),
        "The deck is drawn level, at a nominal depth.": True,
        "Abutments are symbols, and are rigid in the model.": len(columns) < len(stations),
        "Bearings are enlarged symbols: layered if elastic, and with a core if they yield.": bearings
        & {"rubber", "lead"},
        "A sliding bearing is an enlarged symbol, dished if it is a pendulum.": bearings
        & {"slider", "pendulum"},
        "A damper is shown as a cylinder on a rod.": any(each.damper for each in stations),
        "A stopper is shown as two blocks with a gap.": any(each.stopper for each in stations),
        "A prime (′) marks the mirror of a support in the file.": any(each.mirror for each in stations),
    }
    return [text for text, holds in texts.items() if holds]
