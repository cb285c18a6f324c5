"""One-dimensional response of level ground, from bedrock to the surface: equivalent-linear, or nonlinear."""

from study.motions.record import Record
from study.motions.site_response.equivalent_linear import equivalent_linear_response, transfer_function
from study.motions.site_response.ground import SOILS, Ground, HardinDrnevich, Layer, SiteResponse, SoilTable
from study.motions.site_response.nonlinear import nonlinear_response

__all__ = [
    "SOILS",
    "Ground",
    "HardinDrnevich",
    "Layer",
    "SiteResponse",
    "SoilTable",
    "site_response",
    "transfer_function",
]


def site_response(ground: Ground, outcrop: Record) -> SiteResponse:
    """By the ground's method. `outcrop` is the motion that the bedrock would have if it were bare (2E)."""
    respond = nonlinear_response if ground.method == "nonlinear" else equivalent_linear_response
    return respond(ground, outcrop)
