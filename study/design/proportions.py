"""The proportions of bearings that makers usually supply. The default range is recalled."""

import math
from dataclasses import dataclass

from study.structure.lead_rubber import LeadRubberBearing
from study.structure.rubber import RubberBearing, RubberRules


@dataclass(frozen=True)
class PlugProportion:
    ratio: float  # of the lead core's diameter to the bearing's
    rules: RubberRules
    is_round: bool

    @property
    def utilisation(self) -> float:
        """Rounded, so that a core of exactly a third, such as 20 cm in 60 cm, is within the range."""
        rules = self.rules
        return round(max(self.ratio / rules.greatest_plug_ratio, rules.least_plug_ratio / self.ratio), 9)

    @property
    def warnings(self) -> list[str]:
        if self.utilisation <= 1:
            return []
        least, greatest = self.rules.least_plug_ratio, self.rules.greatest_plug_ratio
        if self.is_round:
            text = (
                f"The lead core's diameter is {self.ratio:.1%} of the bearing's, outside the usual range of "
                f"{least:.1%} to {greatest:.1%} (not confirmed against the standard)."
            )
        else:
            text = (
                f"The lead that gives qd takes {self.ratio**2:.1%} of the pads' area, outside the usual "
                f"range of {least**2:.1%} to {greatest**2:.1%} (not confirmed against the standard)."
            )
        if not self.rules.enforce_proportions:
            text += " To enforce that range, set rules.rubber.enforce_proportions = true."
        return [text]


def plug_proportion(bearing: object, strength: float | None) -> PlugProportion | None:
    """None unless it is a rubber bearing with lead. `strength` is Qd.

    Rectangular pads do not give their plugs, so they count as a round bearing with the same share of lead.
    """
    if isinstance(bearing, LeadRubberBearing):
        return PlugProportion(bearing.plug_diameter / bearing.diameter, bearing.rules, is_round=True)
    if isinstance(bearing, RubberBearing) and strength:
        lead_area = strength / bearing.rules.lead_stress
        return PlugProportion(math.sqrt(lead_area / bearing.area), bearing.rules, is_round=False)
    return None
