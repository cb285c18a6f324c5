"""Which of Windows' code pages a file that is not Unicode was saved in.

A file may hold one name of two characters, which is too little for general detectors. Here each reading is
charged, roughly in bits, for how unusual its characters are, and the cheapest wins. The Asian standards help:
they put their common characters in one block.
"""

import logging
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import islice

_SAMPLE = 200  # words
_COMMON_HANGUL = (
    "가각간감강개거건검게결경계고곡공과관광괴교구국군권규그근금기김길나남내년노높는능다단당대더덕데도독동되두된"
    "등라란량러력령로록론료류률르를름리림마만말망면명모목무문물미민바박반받발방배번범법변별보복본부북분비사산삼"
    "상새생서석선설성세소속송수순스시식신실심아안암압약양어업에여역연열영예오온와완요용우운울원월위유율으은을음"
    "응의이인일임입자작장재저적전점접정제조종주준중지직진차창천철청체초최추축출충측층치침콘크탄태터토통트파판평"
    "폭포표프하한할함합항해행향험현형호화확환황회효후흥"
)
_USUAL_FINALS = (0, 1, 4, 8, 16, 17, 21)  # of a Hangul syllable: none, ㄱ, ㄴ, ㄹ, ㅁ, ㅂ and ㅇ
_COMMON_HANZI = (
    "一二三四五上下中大小东西南北京海江河湖山川州省市县区站台场地震波桥梁墩柱桩基础支座跨号第时间加速度位移力量"
    "重高长宽水平竖向方分记录数据单工程设计算析结构模型钢筋混凝土路公铁线新港口门安成都天津广深武汉唐汶阳黄的例"
    "東縣區場橋樑樁礎號時間長寬記錄數據單設計結構鋼鐵線臺灣集花蓮雄測"
)

_log = logging.getLogger(__name__)


def _in_blocks(encoding: str, blocks: dict[tuple[int, int], float], common: str, text: str) -> float:
    cost = 0.0
    for character in re.findall(r"[^\x00-\x7f]", text):
        code = int.from_bytes(character.encode(encoding, "replace"))
        is_extension = encoding in ("gb18030", "cp949") and code & 0xFF < 0xA1
        costs = (bits for (first, last), bits in blocks.items() if first <= code <= last and not is_extension)
        cost += 8 if character in common and not is_extension else next(costs, 22)
    finals = [(ord(syllable) - ord("가")) % 28 for syllable in re.findall("[가-힣]", text)]
    cost += 4 * sum(final not in _USUAL_FINALS for final in finals)
    return cost + _by_patterns(_ASIAN, text)


def _by_patterns(patterns: dict[str, float], text: str) -> float:
    return sum(bits * len(re.findall(pattern, text)) for pattern, bits in patterns.items())


_JAPANESE = {
    (0xA1, 0xDF): 7.5,
    (0x8140, 0x8396): 7.0,
    (0x8397, 0x879C): 11.0,
    (0x889F, 0x9872): 10.5,
    (0x9873, 0xEAA4): 17.0,
}
_CHINESE = {(0xA1A1, 0xA3FE): 10.0, (0xB0A1, 0xD7F9): 12.5, (0xD8A1, 0xF7FE): 17.0}
_KOREAN = {(0xA1A1, 0xA3FE): 10.0, (0xA7A1, 0xA7EF): 11.0, (0xB0A1, 0xC8FE): 15.0, (0xCAA1, 0xFDFE): 18.0}
_TAIWANESE = {(0xA140, 0xA3BF): 11.0, (0xA440, 0xC67E): 13.0, (0xC940, 0xF9D5): 19.0}
# A character is charged for each pattern that it matches.
_ASIAN = {
    r"(?<=[a-z])[^\x00-\x7f]|[^\x00-\x7f](?=[a-z])": 5.0,  # misread Western text has ideographs inside words
    r"(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ|(?<![ｷｼﾁﾆﾋﾐﾘﾃﾌﾞﾟ])[ｬｭｮ]|[｡-ｫ]": 6.0,  # kana that cannot be spoken
    r"[ｲｳｶｷｸｼｽﾀﾄﾘﾙﾝ]": -2.0,
    r"[ﾞﾟ]": -5.0,
}
_WESTERN = {
    r"[^\x00-\x7f]": 7.0,
    r"[^\x00-\x7fß-ïñ-ýÄÅÇÉÖØÜ²³°µ±×·–’]": 4.0,
    r"[^\x00-\x7fÀ-ÿ²³°µ±×·–—‘’“”«»€£§½¼ºª\xa0]": 4.0,
    r"(?<=[^\x00-\x7f])[^\x00-\x7f]": 2.0,
    r"(?<![A-Za-z])[À-ÖØ-öø-ÿ](?![A-Za-z])": 3.0,
}
_CYRILLIC = {
    r"[^\x00-\x7f]": 4.0,
    r"(?i)[^\x00-\x7fоеаинтсрвлкмдп]": 2.0,
    r"[^\x00-\x7fА-яёіїє№«»°–]": 7.0,
    r"[А-Я]": 1.5,
    r"[а-я][А-Я]|[А-Я]{2}[а-я]|[A-Za-z][А-ё]|[А-ё][A-Za-z]|№[А-ё]|\b[ЪЫЬъыь]": 8.0,
}
# The code page's usual name, what it is charged from the start, and what its text is charged.
_CODE_PAGES: dict[str, tuple[str, float, Callable[[str], float]]] = {
    "cp932": ("Shift_JIS", 0, partial(_in_blocks, "cp932", _JAPANESE, "")),
    "cp1252": ("Windows-1252", 0, partial(_by_patterns, _WESTERN)),
    "gb18030": ("GBK", 1, partial(_in_blocks, "gb18030", _CHINESE, _COMMON_HANZI)),
    "cp949": ("CP949", 1, partial(_in_blocks, "cp949", _KOREAN, _COMMON_HANGUL)),
    "cp950": ("Big5", 3, partial(_in_blocks, "cp950", _TAIWANESE, _COMMON_HANZI)),
    "cp1251": ("Windows-1251", 3, partial(_by_patterns, _CYRILLIC)),
}


def likeliest_code_page(data: bytes, name: str) -> str | None:
    """None if the bytes are text in none of them. A close call is warned of."""
    if not re.search(rb"[\x81-\x9f]|[\x80-\xff]{2}", data):
        return "cp1252"  # only a lone ² or é
    # No code page has a space or a line end inside a character, so words can be taken out whole.
    words = (found[0] for found in re.finditer(rb"\S+", data) if not found[0].isascii())
    sample = b" ".join(word for word in islice(words, _SAMPLE) if len(word) < 10_000)
    readings = []
    for encoding, (_, handicap, charge) in _CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            data.decode(encoding)
            text = sample.decode(encoding)
            readings.append((handicap + charge(text), encoding, text))
    if not readings:
        return None
    (least, best, text), *others = sorted(readings)
    is_usual = best in ("cp932", "cp1252") and not re.search("[｡-ﾝ]", text)
    close = 2 if is_usual else 6  # bits
    rivals = [(encoding, other) for cost, encoding, other in others if cost < least + close and other != text]
    if rivals and not re.search(rb"[\x00-\x08]", data):
        _log.warning(
            "%s is read as %s (%r), but may be %s (%r); save it as UTF-8 to be sure",
            *(name, _CODE_PAGES[best][0], text[:30], _CODE_PAGES[rivals[0][0]][0], rivals[0][1][:30]),
        )
    return best
