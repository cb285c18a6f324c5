"""`study section` beside 400 tested columns: python -m benchmarks.members_columns

Writes docs/tested-columns.csv and docs/tested-columns.png, and prints the validation page's tables.
The CSV holds our results alone. The specimens and their measurements are other people's, and are not copied.
"""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import study
from benchmarks.common import PROJECT, shared_folder
from study.base.errors import InputError

SHAPES = ("rectangular", "circular")
MODES = {"flexure": "flexure", "flexure-shear": "shear after yielding", "shear": "shear"}
_COMMON_KEYS = ("height", "axial_load", "concrete_strength", "steel_strength", "hoop_strength", "cover")
_KEYS = {
    "rectangular": ("width_along", "width_across", "steel_area", "bar_spacing", "hoop_area", "hoop_length"),
    "circular": ("diameter", "bar", "bars_per_layer", "hoop"),
}
_SLENDERNESS = {"up to 3": (0, 3), "3 to 6": (3, 6), "over 6": (6, np.inf)}


def read_tests(folder: Path) -> pd.DataFrame:
    """The usable ones, by their number in the database."""
    tests = pd.concat(pd.read_csv(folder / f"{shape}.csv").assign(shape=shape) for shape in SHAPES)
    return tests[tests.data_problem.isna()].set_index("peer_id")


def pier_file(test: pd.Series) -> str:
    """The specimen as measured."""
    keys = (*_COMMON_KEYS, "hoop_spacing", *_KEYS[test["shape"]])
    return "[pier]\n" + "".join(f"{key} = {float(test[key])!r}\n" for key in keys)


def _predict(file: Path) -> dict[str, Any]:
    def capacity(**rules: Any) -> dict[str, Any]:
        settings = {f"rules.pier.{name}": value for name, value in rules.items()}
        result = study.section(file, settings=settings, db=file.with_suffix(".db"), jobs=1)
        return result.document["piers"]["pier"]["longitudinal"]

    default, penetrating = capacity(), capacity(strain_penetration=True)
    try:
        ultimate_2012 = capacity(edition=2012)["ultimate_displacement"]
    except InputError:  # under a very high axial load, its larger strain may leave no bending strength
        ultimate_2012 = np.nan
    forces = ("ultimate_strength", "peak_strength", "lateral_capacity")
    return {
        **{key: default[key] for key in (*forces, "yield_displacement", "ultimate_displacement")},
        "yield_displacement_with_penetration": penetrating["yield_displacement"],
        "ultimate_displacement_with_penetration": penetrating["ultimate_displacement"],
        "ultimate_displacement_2012": ultimate_2012,
        "failure_mode": default["failure_mode"],
        "failure_mode_at_peak": default["failure_mode_at_peak"],
    }


def predict(tests: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """In kN and m. A column that is refused is printed with the reason, and has no row."""
    rows, file = {}, folder / "column.toml"
    for number, test in tests.iterrows():
        file.write_text(pier_file(test), encoding="utf-8")
        try:
            rows[number] = _predict(file)
        except InputError as refusal:
            print(f"Column {number} is refused: {refusal}")
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("peer_id")


def as_csv(predicted: pd.DataFrame) -> str:
    """To three digits."""
    return predicted.to_csv(lineterminator="\n", float_format=lambda value: f"{float(f'{value:.3g}'):g}")


def ratios(tests: pd.DataFrame, predicted: pd.DataFrame) -> pd.DataFrame:
    """Predicted over measured. A test that was stopped early has no ultimate displacement."""
    tests = tests.loc[predicted.index]
    stiffness = tests.peak_force_kn / tests.yield_displacement_m
    ultimate = tests.ultimate_displacement_m.where(tests.ultimate_reached == 1)
    strength = predicted.ultimate_strength
    return pd.DataFrame(
        {
            "shape": tests["shape"],
            "failed in": tests.failure.map(MODES),
            "h / D": tests.height / tests.diameter.fillna(tests.width_along),
            "strength Pu": strength / tests.peak_force_kn,
            "greatest moment": predicted.peak_strength / tests.peak_force_kn,
            "lateral capacity Pa": predicted.lateral_capacity / tests.peak_force_kn,
            "stiffness": strength / predicted.yield_displacement / stiffness,
            "stiffness with strain penetration": (
                strength / predicted.yield_displacement_with_penetration / stiffness
            ),
            "δu": predicted.ultimate_displacement / ultimate,
            "δu with strain penetration": predicted.ultimate_displacement_with_penetration / ultimate,
            "δu by the 2012 rule": predicted.ultimate_displacement_2012 / ultimate,
        }
    )


def _median_and_scatter(values: pd.Series) -> str:
    return f"{values.median():.2f} ({np.log(values).std():.2f})"


def _markdown(corner: str, columns: dict[str, dict[str, str]]) -> str:
    table = pd.DataFrame(columns)
    rows = [[corner, *table.columns], ["---"] * (1 + len(columns)), *table.itertuples()]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _ratio_table(corner: str, groups: dict[str, pd.DataFrame], quantities: list[str]) -> str:
    columns = {}
    for name, group in groups.items():
        counted = f"{name} ({group[quantities[0]].count()})"
        columns[counted] = {quantity: _median_and_scatter(group[quantity]) for quantity in quantities}
    return _markdown(corner, columns)


def _mode_table(measured: pd.Series, predicted: pd.DataFrame) -> str:
    columns: dict[str, dict[str, str]] = {}
    for called in MODES.values():
        counts = columns[f"predicted: {called}"] = {}
        for mode in MODES.values():
            found = predicted.loc[measured == mode, ["failure_mode", "failure_mode_at_peak"]] == called
            counts[mode] = "{} ({})".format(*found.sum())
    return _markdown("failed in", columns)


def summary(tests: pd.DataFrame, predicted: pd.DataFrame) -> str:
    every = ratios(tests, predicted)
    flexural = every[every["failed in"] == "flexure"]
    by_shape = {shape: flexural[flexural["shape"] == shape] for shape in SHAPES}
    by_mode = {mode: every[every["failed in"] == mode] for mode in MODES.values()}
    by_slenderness = {
        name: flexural[flexural["h / D"].round(6).between(low, high, inclusive="right")]
        for name, (low, high) in _SLENDERNESS.items()
    }
    strengths, stiffnesses = ["strength Pu", "greatest moment"], list(every.filter(like="stiffness"))
    reached = flexural["δu"].dropna()
    return "\n".join(
        [
            f"{len(predicted)} of {len(tests)} columns were analysed, and "
            f"{predicted.ultimate_displacement_2012.count()} by the 2012 rule.\n",
            _ratio_table("failed in flexure", by_shape, strengths + stiffnesses),
            _ratio_table("h / D", by_slenderness, stiffnesses),
            _ratio_table("failed in flexure", by_shape, list(every.filter(like="δu"))),
            f"δu is above the measured one in {sum(reached > 1)} of {len(reached)} columns, and by the 2012 "
            f"rule in {sum(flexural['δu by the 2012 rule'] > 1)}.\n",
            _ratio_table("failed in", by_mode, [*strengths, "lateral capacity Pa"]),
            _mode_table(every["failed in"], predicted),
        ]
    )


def plot(every: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(10, 6.4), layout="constrained")
    panels = figure.subplots(2, 2, sharex=True, sharey=True).ravel()
    styles = list(zip(MODES.values(), "os^", ("#0072b2", "#e69f00", "#cc3311"), strict=True))
    quantities = ("strength Pu", "δu", "stiffness", "stiffness with strain penetration")
    for axes, quantity in zip(panels, quantities, strict=True):
        axes.axhline(1, color="grey", linewidth=0.8)
        for mode, marker, colour in styles:
            group = every[every["failed in"] == mode]
            style = {
                "color": colour,
                "markerfacecolor": "none",
                "markersize": 4,
                "label": f"failed in {mode}",
            }
            axes.plot(group["h / D"], group[quantity], marker, **style)  # type: ignore[arg-type]
        axes.set(title=quantity, yscale="log", xlabel="height / depth", ylabel="predicted / measured")
        axes.set_yticks([0.1, 0.2, 0.5, 1, 2, 5, 10], ["0.1", "0.2", "0.5", "1", "2", "5", "10"])
        axes.label_outer()
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return figure


def main() -> None:
    tests = read_tests(shared_folder() / "reference" / "columns")
    with tempfile.TemporaryDirectory() as folder:
        predicted = predict(tests, Path(folder))
    (PROJECT / "docs" / "tested-columns.csv").write_text(as_csv(predicted), encoding="utf-8")
    plot(ratios(tests, predicted)).savefig(PROJECT / "docs" / "tested-columns.png", dpi=100)
    print(summary(tests, predicted))


if __name__ == "__main__":
    main()
