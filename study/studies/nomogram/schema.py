"""The files of hazard, nomograms and checks, in the JSON Schema."""

from study.studies.nomogram.check_file import CheckFile
from study.studies.nomogram.file import NomogramFile

FILES = {
    "nomogram": (NomogramFile, ("sites",)),
    "hazard": (NomogramFile, ()),
    "check": (CheckFile, ("structure", "pier.deck_load")),
}
