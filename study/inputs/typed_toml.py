"""TOML as people type it: full-width characters outside quotes, and Windows paths inside them."""

import re
import unicodedata

_TOKEN = re.compile(
    r"""(?P<kept>\"\"\".*?\"\"\"|'''.*?'''|'[^'\n]*'|\#[^\n]*)
      | (?P<quoted>"(?:[^"\\\n]|\\[^\n])*")
      | [“”＂](?P<curly>[^"“”＂\n]*)[“”＂"]
      | (?P<wide_comment>＃[^\n]*)
      | (?P<wide>[\u00a0\u2212\u3000\uff01-\uff5e])""",
    re.DOTALL | re.VERBOSE,
)
# What a TOML writer escapes. Any other backslash is a path's: "records\tak090.AT2" holds no tab.
_ESCAPE = re.compile(r'\\(["\\]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})')


def mend_toml(text: str) -> str:
    """The same lines, as strict TOML."""
    return _TOKEN.sub(_mend_token, text)


def _mend_token(token: re.Match[str]) -> str:
    if token["kept"]:
        return token["kept"]
    if token["wide_comment"]:
        return "#"
    if token["wide"]:
        return unicodedata.normalize("NFKC", token["wide"]).replace("\u2212", "-")
    inside = token["quoted"][1:-1] if token["quoted"] else token["curly"]
    if "\\" in _ESCAPE.sub("", inside):
        inside = inside.replace("\\", "\\\\")
    return f'"{inside}"'
