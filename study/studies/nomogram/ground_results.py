"""What a result says of a site's ground."""

from study.base.units import GRAVITY
from study.campaigns.campaign import Document
from study.motions.site_response import Ground
from study.motions.site_response.backbone import backbone
from study.motions.site_response.column import slice_counts


def describe_ground(ground: Ground, strain_limit: float) -> Document:
    """It goes into a check's key, so equivalent-linear ground must gain nothing."""
    described: Document = {"period": ground.period, "strain_limit": strain_limit}
    if ground.method == "nonlinear":
        described |= {"method": ground.method, "layers": _layers(ground, strain_limit)}
    return described


def _layers(ground: Ground, strain_limit: float) -> list[Document]:
    """The strength that each layer's curve implies, which decides how hard the surface can shake."""
    layers, depth, weight = [], 0.0, 0.0
    for number, (layer, slices) in enumerate(zip(ground.layers, slice_counts(ground), strict=True), 1):
        depth += layer.thickness
        weight += layer.thickness * layer.unit_weight
        strength = layer.unit_weight / GRAVITY * layer.vs**2 * backbone(layer.soil)(strain_limit)
        layers.append(
            {"layer": number, "base_depth": depth, "vs": layer.vs, "slices": slices}
            | {"damping": layer.soil(0.0)[1], "strength": strength, "strength_ratio": strength / weight}
        )
    return layers
