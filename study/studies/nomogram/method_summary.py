"""What the user is told of nonlinear ground and of conditioned waves."""

from study.base.figures import significant
from study.report.blocks import Block, Result, Table, percent
from study.report.units import labelled, shown

NONLINEAR = (
    "Nonlinear soil follows its modulus curve (recalled, for sand and clay) up to the strength that this "
    "implies, which caps the surface's motion: a stronger soil would need a stronger structure. Its loops "
    "are Masing's, which damp more than tests show at large strain; of its damping curve only the start is "
    "used. It has no pore pressure, liquefaction or loss of strength, and the bedrock is elastic. Near its "
    "strength the strain gathers in one slice, and tells only that the soil slides."
)
CONDITIONED = (
    "Conditioned waves have their level's mean spectrum, by the correlations of Bradley (2011, 2012; seen) "
    "for crustal earthquakes, and a pulse that gives them their peak. Real spectra scatter about that mean; "
    "leaving this out understates the chance of rare damage."
)


def is_nonlinear(site: Result) -> bool:
    return (site["ground"] or {}).get("method") == "nonlinear"


def is_conditioned(site: Result) -> bool:
    return (site["attenuation"] or {}).get("spectrum") == "conditional"


def ground_tables(site: Result) -> list[Block]:
    if not is_nonlinear(site):
        return []
    rows = [
        [
            str(layer["layer"]),
            significant(shown(layer["base_depth"], "m"), 3),
            str(layer["slices"]),
            percent(layer["damping"]),
            significant(shown(layer["strength"], "kN/m2"), 3),
            f"{layer['strength_ratio']:.2f}",
        ]
        for layer in site["ground"]["layers"]
    ]
    columns = ["layer", labelled("down to", "m"), "slices", "damping", labelled("strength", "kN/m2")]
    limit = site["ground"]["strain_limit"]
    title = f"Nonlinear ground: the strength that its curves imply at {100 * limit:g}% strain"
    return [Table(title, [*columns, "over the weight above"], rows)]
