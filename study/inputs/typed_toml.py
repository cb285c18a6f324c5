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
# What a TOML writer escapes in a path. Any other backslash is a path's: "records\tak090.AT2" holds no tab.
_PATH_ESCAPE = re.compile(r'\\(["\\]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})')
_TEXT_ESCAPE = re.compile(rf"{_PATH_ESCAPE.pattern}|\\[btnfr]")
TEXT_KEYS = ("name", "credit", "currency", "shared", "cost", "extra_cost")  # their values are never paths
_TEXT_KEY = re.compile(rf"""(?<![\w-])({"|".join(TEXT_KEYS)})["']?\s*[=＝]\s*$""")
# No path holds a quotation mark, but a folder's may end in a backslash.
_INNER_QUOTE = re.compile(r'\\"(?!\s*[,}\]#])')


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
    if "\\" not in _PATH_ESCAPE.sub("", inside):
        return f'"{inside}"'
    before = token.string[max(0, token.start() - 80) : token.start()]
    if not (_TEXT_KEY.search(before) or _INNER_QUOTE.search(inside)):
        inside = inside.replace("\\", "\\\\")
    elif "\\" in _TEXT_ESCAPE.sub("", inside):  # it is not valid TOML, so its backslashes are meant as such
        inside = re.sub(r'\\(?!")', r"\\\\", inside)
    return f'"{inside}"'
