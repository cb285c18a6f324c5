"""What a reader finds of one spectrum, before the user's options are applied."""

import re
from dataclasses import dataclass

from study.base.arrays import Floats


@dataclass(frozen=True, eq=False)
class ListedSpectrum:
    names: tuple[str, ...]  # what tells it from the file's other spectra
    periods: Floats  # s
    values: Floats  # NaN after its end, where others go on
    heading: str = ""  # of the values
    titles: tuple[str, ...] = ()
    unit: str | None = None  # that of its provider, who does not write it
    is_pseudo: bool = False

    @property
    def name(self) -> str:
        return " ".join(filter(None, self.names))

    @property
    def spellings(self) -> set[str]:
        """Each part of its name in lower case, also without a unit in brackets, and each word."""
        parts = [part.casefold() for part in self.names]
        bare = [re.sub(r"\s*[(\[].*", "", part) for part in parts]
        return {*parts, *bare, *(word for part in bare for word in part.split())}
