"""One-dimensional, equivalent-linear response of level ground, from bedrock to the surface."""

from study.motions.site_response.equivalent_linear import SiteResponse, site_response, transfer_function
from study.motions.site_response.ground import SOILS, Ground, HardinDrnevich, Layer, SoilTable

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
