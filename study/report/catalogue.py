"""English templates and their translations, and finding the one that a text was made from.

A language is a folder of TOML files in `languages/`, all read as one. An entry is one sentence or phrase:

    "The {what} of {name} is {n} times its limit." = "{name} の{what}は制限値の {n} 倍である。"

`{name}`, `{name2}`... hold the user's own text, which is copied. `{n}`, `{n2}`... hold one number. Any other
placeholder holds nothing, a quantity, a name, or a phrase that has an entry of its own. If it holds other
English the entry does not apply, so that no sentence is half translated. The first letter's case is ignored.
"""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

PLACEHOLDER = re.compile(r"\{([a-z][a-z_0-9]*)\}")
_NUMBER = re.compile(r"[-+−±]?(\d[\d,]*\.?\d*(e[-+]?\d+)?|inf)%?|-")
_WORD = re.compile(
    r"(?<![\w./\\=\[-])([A-Za-z][a-z]+(?:['-][a-z]+)*|[A-Z]{4,}|NOT?)(?![\w/\\=\]]|[.-]\w)", re.ASCII
)
_SYMBOLS = re.compile(r"(?i:[^aeiou]+)|in|kips?|[kp]si|gal|rad|khe|Pa|Pu|Mu|Sa|Teq|te|Ne|du|inf|AASHTO")
_LETTERS = re.compile(
    r"(?<![\w.])[A-Za-z]{2,}(?!\w|\.\w)", re.ASCII
)  # without them there is nothing to look up
_SENTENCE_END = re.compile(r"(?<=[.?!]) +(?=\S)")
_LONGEST_SENTENCE = 4  # in pieces between full stops, which an abbreviation may hold
_PRIVATE_USE = 0x100000  # the letters that stand in for the user's names


@dataclass(frozen=True)
class Entry:
    literals: tuple[str, ...]  # the English around the placeholders
    places: tuple[str, ...]
    translation: str
    clue: str  # the longest literal, less a letter that may change case


def entries(language: str) -> Iterator[tuple[str, str, str]]:
    """The file, the English and the translation of each."""
    for file in sorted((files("study.report") / "languages" / language).iterdir(), key=lambda f: f.name):
        if file.name.endswith(".toml"):
            for english, translation in tomllib.loads(file.read_text(encoding="utf-8")).items():
                yield file.name, english, translation


def uncapitalised(text: str) -> str:
    return text[:1].lower() + text[1:]


def english_words(text: str) -> list[str]:
    """Not units, symbols, or paths such as P1.bearing.qd."""
    return [word for word in _WORD.findall(text) if not _SYMBOLS.fullmatch(word)]


@cache
def _read(language: str) -> tuple[dict[str, str], list[Entry]]:
    phrases, templates = {}, []
    for _, english, translation in entries(language):
        # The full stop has an entry of its own, since one sentence may be quoted in another without it.
        stopped = english.endswith(".") and translation.endswith("。") and english != "{a}."
        parts = PLACEHOLDER.split(uncapitalised(english[:-1] if stopped else english))
        translation = translation[:-1] if stopped else translation
        if len(parts) == 1:
            phrases[parts[0] + "." * stopped] = translation + "。" * stopped
            phrases.setdefault(parts[0], translation)
        else:
            clue = max([parts[0][1:], *parts[2::2]], key=len)
            templates.append(Entry(tuple(parts[::2]), tuple(parts[1::2]), translation, clue))
    return phrases, sorted(templates, key=lambda entry: -len("".join(entry.literals)))


class Translator:
    def __init__(self, language: str, own: frozenset[str] = frozenset()) -> None:
        """`own` are the user's texts, which stay as they are even where they spell an entry."""
        self.language, self.own = language, own
        self._phrases, self._templates = _read(language)
        self._known: dict[str, str | None] = {}
        # A name of several words is hidden behind one letter, so that no template cuts it in two.
        long = sorted((name for name in own if " " in name.strip()), key=len, reverse=True)
        self._stand_ins = {name: chr(_PRIVATE_USE + n) for n, name in enumerate(long[:0xFFFD])}
        self._hidden = {ord(letter): name for name, letter in self._stand_ins.items()}
        self._long_names = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, self._stand_ins))})(?!\w)")

    def text(self, text: str) -> str:
        """Sentence by sentence. One that has no entry is kept."""
        if text in self.own or not _LETTERS.search(text) or any(ord(each) in self._hidden for each in text):
            return text
        body = text.lstrip(" ")
        said = text.removesuffix(body)
        if self._stand_ins:
            body = self._long_names.sub(lambda name: self._stand_ins[name[0]], body)
        pieces, gaps, start = _SENTENCE_END.split(body), [*_SENTENCE_END.findall(body), ""], 0
        while start < len(pieces):
            sentence, found, end = "", None, start
            while found is None and end < min(len(pieces), start + _LONGEST_SENTENCE):
                sentence += pieces[end]
                found = self._sentence(sentence)
                sentence, end = sentence + gaps[end], end + 1
            if found is None:
                found, end = pieces[start], start + 1
            said, start = said + found + ("" if found.endswith("。") else gaps[end - 1]), end
        return said.translate(self._hidden)

    def _sentence(self, text: str) -> str | None:
        try:
            found = self._phrase(text)
            if found is None:  # what was hidden may be the sentence's own words
                found = self._phrase(text := text.translate(self._hidden))
        except RecursionError:  # a list of hundreds of phrases
            return None
        return None if found == text else found

    def _phrase(self, text: str) -> str | None:
        """None, unless all of it can be translated."""
        if text in self.own or not _LETTERS.search(text):
            return text
        if text not in self._known:
            self._known[text] = None  # a template cannot hold itself
            self._known[text] = self._look_up(text)
        return self._known[text]

    def _look_up(self, text: str) -> str | None:
        if (lowered := uncapitalised(text)) in self._phrases:
            return self._phrases[lowered]
        for entry in self._templates:
            first, last = entry.literals[0], entry.literals[-1]
            if entry.clue not in text or not lowered.startswith(first) or not text.endswith(last):
                continue
            if (held := self._fill(entry, 0, text[len(first) :])) is None:
                continue
            if not _LETTERS.search(" ".join(entry.literals)) and all(each in text for each in held.values()):
                return text  # only its punctuation would change
            return entry.translation.format_map(held)
        return None if english_words(text) else text

    def _fill(self, entry: Entry, index: int, rest: str) -> dict[str, str] | None:
        """What the placeholders hold from this one on, trying each place where its text could end."""
        place, before, after = entry.places[index], entry.literals[index], entry.literals[index + 1]
        if index == len(entry.places) - 1:
            text = rest.removesuffix(after)
            if not rest.endswith(after) or (not after and text.endswith(".") and text not in self.own):
                return None
            return None if (value := self._held(place, text, before)) is None else {place: value}
        for end in _ends(rest, after):
            value = self._held(place, rest[:end], before)
            if value is not None and (others := self._fill(entry, index + 1, rest[end + len(after) :])):
                return {place: value, **others}
        return None

    def _held(self, place: str, text: str, before: str) -> str | None:
        kind = place.rstrip("0123456789")
        if kind == "name":  # it must not swallow a lead such as "Case A: ", nor what follows one
            return text if text and (": " not in text or before.endswith(": ")) else None
        if kind == "n":
            return text if _NUMBER.fullmatch(text) else None
        return self._phrase(text)


def _ends(text: str, literal: str) -> list[int]:
    """Of two placeholders that touch, the second is empty or starts a clause: a number is never cut."""
    if literal:
        return [found.start() for found in re.finditer(f"(?={re.escape(literal)})", text)]
    return [found.start() for found in re.finditer("[,;:]? |$", text)][::-1]
