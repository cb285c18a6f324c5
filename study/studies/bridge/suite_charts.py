"""A suite's spectra beside its target."""

import numpy as np

from study.inputs.motions import Suite
from study.motions.spectra import response_spectrum
from study.report import figures
from study.report.blocks import Chart


def spectra(suite: Suite) -> Chart:
    periods = np.geomspace(0.05, 6, 160)
    figure, [axes] = figures.new_figure()
    for record in suite.records:
        axes.loglog(periods, response_spectrum(record, periods), linewidth=1, label=f" {record.name}")
    target = suite.target
    if target:
        axes.loglog(periods, target(periods), "k--", label=f" target: {target.name}")
    axes.set(xlabel="period (s)", ylabel="acceleration (m/s²)")
    figures.plain_numbers(axes.xaxis, axes.yaxis)
    figure.legend(loc="outside right upper")
    hint = (
        ""
        if target
        else ' To draw a design spectrum too, set motions.target = "highway-type2-ground2" or another.'
    )
    return Chart("spectra", f"Acceleration response spectra at 5% damping.{hint}", figure)
