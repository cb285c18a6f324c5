"""Record files, recognised by their content. A unit, a step or a component is never guessed."""

from study.motions.readers.options import ReadOptions
from study.motions.readers.reading import Reading, parse_record, read_record

__all__ = ["ReadOptions", "Reading", "parse_record", "read_record"]
