"""The file of a lone pier, in the JSON Schema."""

from study.studies.members.file import SectionFile

FILES = {"section": (SectionFile, ("pier.axial_load",))}
