"""Finding a font that has Japanese letters."""

import logging
from functools import cache
from pathlib import Path

from matplotlib import font_manager, ft2font

ADVICE = "install Noto Sans CJK JP or IPAexGothic (on Debian or Ubuntu: apt install fonts-ipaexfont-gothic)"
_PREFERRED = ("Yu Gothic", "Meiryo", "Hiragino Sans", "Noto Sans CJK JP", "IPAexGothic", "IPAGothic")
_SAMPLE = "橋脚の塑性率とコスト、靱"

_log = logging.getLogger(__name__)


def known_japanese() -> list[str]:
    """The usual families, of those in matplotlib's list."""
    listed = {
        font.name
        for font in font_manager.fontManager.ttflist
        if font.name in _PREFERRED and Path(font.fname).exists()
    }
    return [name for name in _PREFERRED if name in listed]


@cache
def find_japanese() -> list[str]:
    """Any family that will do. matplotlib's list is made once, so it lacks a font installed since."""
    if known := known_japanese():
        return known
    families = set()
    for path in font_manager.findSystemFonts():
        try:
            font = ft2font.FT2Font(path)
            if all(font.get_char_index(ord(letter)) for letter in _SAMPLE) and "Last" not in font.family_name:
                font_manager.fontManager.addfont(path)  # a "Last Resort" font has a box for every letter
                families.add(font.family_name)
        except (OSError, RuntimeError):  # damaged, or of bitmaps
            continue
    if not families:
        _log.warning(f"No Japanese font was found, so a chart's labels may overlap or not show; {ADVICE}.")
    return known_japanese() or sorted(families)[:1]
