"""Which edition of the highway specification each rule behind a result is from."""

from collections.abc import Iterable

from study.campaigns.campaign import Document
from study.design.members import RcPier
from study.motions.bundled_waves import bundled_wave
from study.motions.design_spectra import HIGHWAY, DesignSpectrum
from study.motions.record import Record
from study.structure.lead_rubber import LeadRubberBearing
from study.structure.piles import PileGroup
from study.structure.rubber import RubberBearing

_OLDER, _SPECTRA = "Part V, 1996 and 2002", "Part V, 2017"
_RULES = {
    "coefficients": ("khc, khe and their floors", _OLDER),
    "abutments": ("the ductility in an abutment's khe", "Part V, 2002"),
    "sections": ("piers' materials, yield and shear", _OLDER),
    "ultimate 2002": ("piers' ultimate state and plastic hinge", _OLDER),
    "ultimate 2012": ("piers' ultimate state and plastic hinge", "Part V, 2012"),
    "safety": ("the safety factor on ductility", _OLDER),
    "penetration": ("strain penetration in piers", "Priestley's formula, not in the specification"),
    "piles": ("piles' springs", "Part IV, 2002"),
    "yielding": ("the check of pile yielding", "Parts IV and V, 2002"),
    "rubber": ("rubber bearings' limits", "edition not confirmed"),
    "spectrum": ("the design spectrum", _SPECTRA),
    "waves": ("the spectrum that the bundled waves match", _SPECTRA),
}


def editions(
    members: Iterable[object],
    records: Iterable[Record],
    spectrum: DesignSpectrum | None = None,
    **rules: bool,
) -> list[Document]:
    """A row for each rule that these built members and motions follow, and for any further `rules`."""
    used = {rule for rule, is_used in rules.items() if is_used}
    for member in members:
        if isinstance(member, RcPier):
            used |= {"sections", "safety", f"ultimate {member.rules.edition}"}
            used |= {"penetration"} if member.rules.strain_penetration else set()
        used |= {"piles"} if isinstance(member, PileGroup) else set()
        used |= {"rubber"} if isinstance(member, RubberBearing | LeadRubberBearing) else set()
    if spectrum and spectrum.source.startswith(HIGHWAY):
        used.add("spectrum")
    if any(record.name.startswith("type2") and bundled_wave(record.name) for record in records):
        used.add("waves")
    return [{"rule": rule, "edition": edition} for key, (rule, edition) in _RULES.items() if key in used]
