"""The catalogue of examples/catalog.toml beside Ohkubo, Tanaka and Kadota's, and the second paper's table 1.

python -m benchmarks.members
"""

import numpy as np

from benchmarks.common import PROJECT
from study.design.members import RcPier
from study.inputs.builders import Builder
from study.inputs.source import open_source
from study.structure.sections import BAR_AREAS
from study.studies.bridge.catalogs import catalog_of
from study.studies.bridge.problem import BridgeProblem

# The optimum's yield moment (table 5), and the width and bar that it was mapped to (table 6).
TABLE_6 = [(89_427, 2.75, "D38"), (70_584, 2.5, "D35"), (69_767, 2.5, "D35")]
# Its rocking stiffness, and the spacing of the ten piles of 1 m (table 7).
TABLE_7 = [(5.460e7, 3.0), (4.725e7, 2.7), (6.888e7, 3.3)]
EQUATION_2 = [(0.0827, 6576.0), (0.0718, 7059.7), (0.0636, 7536.2), (0.0570, 8016.9), (0.0517, 8500.8)]
EQUATION_3 = (-1.792e-13, 1.079e-4, 8403)
# Yen; sway, rocking along and across the axis, coupling; weight.
TABLE_1 = [
    (13_466e3, (2212657, 23604414, 23604414, -3001351), 3001.3),
    (16_544e3, (2762476, 38430822, 38430822, -4437599), 4321.8),
    (17_965e3, (2950210, 31472551, 49511633, -4001802), 4073.1),
]


def _example(name: str) -> Builder:
    return BridgeProblem.read(open_source(PROJECT / "examples" / f"{name}.toml")).builder


def _beside(ours: float, theirs: float) -> str:
    return f"{ours:,.0f} against {theirs:,.0f} ({ours / theirs - 1:+.1%})"


def compare_members(builder: Builder) -> None:
    for moment, width, bar in TABLE_6:
        sizes = {"P1.pier.width_along": width, "P1.pier.bar": BAR_AREAS[bar]}
        pier = builder.variant("P1.pier", sizes).real
        assert isinstance(pier, RcPier)
        capacity = pier.capacity("longitudinal")
        print(f"table 6, {width} m with {bar}: My {_beside(capacity.yield_moment, moment)};", end=" ")
        print(f"first yield {_beside(capacity.curve.first_yield.moment, moment)}")
    for rocking, spacing in TABLE_7:
        layout = {"pile_diameter": 1.0, "piles": 10, "spacing_ratio_along": spacing}
        built = builder.variant("P1.foundation", {f"P1.foundation.{k}": v for k, v in layout.items()})
        print(f"table 7, ten piles at {spacing} D: rocking {_beside(built.along['rocking'], rocking)}")


def compare_costs(builder: Builder) -> None:
    piers, piles = (catalog_of(builder, f"P1.{kind}").curves["cost"] for kind in ("pier", "foundation"))
    for moment in (40e3, 70e3, 100e3):
        theirs = min(slope * moment + constant for slope, constant in EQUATION_2)
        print(f"equation 2 at {moment:,.0f} kN*m: {_beside(piers(np.array(moment)).item(), theirs)}")
    for rocking in (1e7, 5e7, 1e8, 1.5e8):
        theirs = float(np.polyval(EQUATION_3, rocking))
        print(f"equation 3 at {rocking:.1e} kN*m/rad: {_beside(piles(np.array(rocking)).item(), theirs)}")


def compare_table_1(builder: Builder) -> None:
    for rank, (cost, springs, weight) in enumerate(TABLE_1, 1):
        built = builder.variant("P1.foundation", {"foundation": rank})
        along, across = built.along, built.values["transverse"]
        ours = np.array([along["sway"], along["rocking"], across["rocking"], along["coupling"]])
        print(
            f"table 1, row {rank}: springs within {np.abs(ours / springs - 1).max():.2%}; "
            f"{along['weight']:,.2f} kN against {weight:,}; {built.cost:,.0f} yen against {cost:,.0f}"
        )


if __name__ == "__main__":
    compare_members(_example("catalog"))
    compare_costs(_example("catalog"))
    compare_table_1(_example("discrete_design"))
