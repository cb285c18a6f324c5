"""`study section` beside 89 tested columns: python -m benchmarks.members_columns

Writes docs/tested-columns.csv and docs/tested-columns.png, and prints the validation page's tables.
"""

import tempfile
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import study
from benchmarks.common import PROJECT, shared_folder

MODES = {"flexure": "flexure", "flexure-shear": "shear after yielding", "shear": "shear"}


def pier_file(test: pd.Series) -> str:
    """The specimen as measured. The spiral is taken to touch the bars."""
    return f"""[pier]
diameter = "{test.diameter_mm} mm"
height = "{test.height_mm} mm"
axial_load = {test.axial_load_kn}
concrete_strength = "{test.concrete_mpa} MPa"
bar = "{test.bar_mm} mm"
bars_per_layer = {test.bars}
steel_strength = "{test.bar_yield_mpa} MPa"
cover = "{test.cover_to_spiral_centre_mm + (test.spiral_mm + test.bar_mm) / 2:g} mm"
hoop = "{test.spiral_mm} mm"
hoop_spacing = "{test.spiral_pitch_mm} mm"
hoop_strength = "{test.spiral_yield_mpa} MPa"
"""


def compare(tests: Path, folder: Path) -> pd.DataFrame:
    rows, file = [], folder / "column.toml"
    for _, test in pd.read_csv(tests, skiprows=1).iterrows():
        file.write_text(pier_file(test), encoding="utf-8")
        own = study.section(file, db=folder / "columns.db", jobs=1).document["piers"]["pier"]["longitudinal"]
        rows.append(
            {
                "specimen": test.specimen,
                "measured": test.peak_moment_knm,
                "Mu": own["yield_moment"],
                "greatest": own["peak_moment"],
                "capacity": own["lateral_capacity"] * test.height_mm / 1000,
                "failed in": MODES[test.failure],
                "predicted": own["failure_mode"],
                "with the greatest": own["failure_mode_at_peak"],
            }
        )
    return pd.DataFrame(rows)


def as_csv(results: pd.DataFrame) -> str:
    """Moments are in kN·m, to three digits."""
    return results.to_csv(index=False, lineterminator="\n", float_format=lambda m: f"{float(f'{m:.3g}'):g}")


def markdown(table: pd.DataFrame) -> str:
    rows = [list(table.columns), ["---"] * table.shape[1], *table.itertuples(index=False)]
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)


def summary(results: pd.DataFrame) -> str:
    strengths, modes = [], []
    for mode in MODES.values():
        own = results[results["failed in"] == mode]
        ratios = {f"{key} / measured": own[key] / own.measured for key in ("Mu", "greatest", "capacity")}
        spans = {key: f"{r.median():.2f} ({r.min():.2f} to {r.max():.2f})" for key, r in ratios.items()}
        strengths.append({"failed in": mode, "columns": len(own)} | spans)
        counts = {
            f"called {called}": f"{sum(own.predicted == called)} ({sum(own['with the greatest'] == called)})"
            for called in MODES.values()
        }
        modes.append({"failed in": mode} | counts)
    return markdown(pd.DataFrame(strengths)) + "\n" + markdown(pd.DataFrame(modes))


def plot(results: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    titles = {"Mu": "ultimate moment Mu", "greatest": "greatest moment", "capacity": "Mu, or Ps0 h if less"}
    panels = figure.subplots(1, 3, sharey=True)
    for axes, (key, title) in zip(panels, titles.items(), strict=True):
        axes.axhline(1, color="grey", linewidth=0.8)
        for mode, marker, colour in zip(
            MODES.values(), "os^", ("#0072b2", "#e69f00", "#cc3311"), strict=True
        ):
            own = results[results["failed in"] == mode]
            style = {"color": colour, "markerfacecolor": "none", "label": f"failed in {mode}"}
            axes.plot(own.measured, own[key] / own.measured, marker, **style)  # type: ignore[arg-type]
        axes.set(title=title, xscale="log", xlabel="measured moment (kN·m)")
    panels[0].set(ylabel="predicted / measured", ylim=0)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return figure


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        results = compare(shared_folder() / "reference" / "column_tests.csv", Path(folder))
    (PROJECT / "docs" / "tested-columns.csv").write_text(as_csv(results), encoding="utf-8")
    plot(results).savefig(PROJECT / "docs" / "tested-columns.png", dpi=100)
    print(summary(results))


if __name__ == "__main__":
    main()
