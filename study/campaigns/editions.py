"""Which edition of the highway specification each rule behind a result is from."""

from collections.abc import Iterable

from study.campaigns.campaign import Document
from study.motions.bundled_waves import bundled_wave
from study.motions.design_spectra import HIGHWAY, DesignSpectrum
from study.motions.record import Record

_OLDER, _SPECTRA = "Part V, 1996 and 2002", "Part V, 2017"
_RULES = {
    "coefficients": ("khc, khe and their floors", _OLDER),
    "abutments": ("the ductility in an abutment's khe", "Part V, 2002"),
    "sections": ("piers' materials, yield and shear", _OLDER),
    "ultimate 2002": ("piers' ultimate state and plastic hinge", _OLDER),
    "ultimate 2012": ("piers' ultimate state and plastic hinge", "Part V, 2012"),
    "safety": ("the safety factor on ductility", _OLDER),
    "piles": ("piles' springs", "Part IV, 2002"),
    "rubber": ("rubber bearings' limits", "edition not confirmed"),
    "spectrum": ("the design spectrum", _SPECTRA),
    "waves": ("the spectrum that the bundled waves match", _SPECTRA),
}


def editions(
    used: dict[str, bool], records: Iterable[Record], spectrum: DesignSpectrum | None = None
) -> list[Document]:
    """A row for each of the rules that `used` marks, and for the motions that come from the specification."""
    used = used | {
        "spectrum": spectrum is not None and spectrum.source.startswith(HIGHWAY),
        "waves": any(record.name.startswith("type2") and bundled_wave(record.name) for record in records),
    }
    return [{"rule": rule, "edition": edition} for key, (rule, edition) in _RULES.items() if used.get(key)]
