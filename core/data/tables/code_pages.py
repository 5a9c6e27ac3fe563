"""Which Windows code page some words are in.

Often only a header is not ASCII, and a general detector needs more than its two or three words. So each page decodes
the words, and the text of the highest posterior probability wins. Its likelihood takes the characters as independent,
with their rough frequencies in the page's language, and has a penalty for each letter that stands where it cannot.
"""

import math
import re

from charset_normalizer.constant import FREQUENCIES  # not among the names that it promises to keep

_ALPHABETS = {"cp1251": "Russian", "cp1253": "Greek", "cp1255": "Hebrew", "cp1256": "Arabic"}
# Each standard keeps its few thousand everyday characters together, in this range of first bytes.
_EAST_ASIAN = {
    "cp932": ("Japanese", b"\x82", b"\x99"),
    "cp949": ("Korean", b"\xb0", b"\xc9"),
    "gb18030": ("Chinese", b"\xb0", b"\xd8"),
    "cp950": ("Chinese", b"\xa4", b"\xc7"),
}
_COMMON_WESTERN = "éèàáíóúñçãõâêîôëïäöüßåæø°µ²³€£’–"
_WESTERN_PRIOR = 5  # the Western page is the commonest, and is taken to be this many times as likely as any other
_MISPLACED_CHANCE = 0.01  # a name or an abbreviation may break a rule of spelling, so that does not rule a page out
_MISPLACED = re.compile(
    r"[ךםןףץς](?=\w)|\b[ъыь]"  # letters that end a word, or never start one
    r"|[a-zß-ÿа-яά-ώ](?=[À-ÞА-ЯΆ-Ϋ])|[А-Я]{2}[а-я]"  # a capital inside a word
    r"|[a-zA-Z](?=[Ά-ۿ])|[Ά-ۿ](?=[a-zA-ZÀ-ÿ])"  # two alphabets in one word
    r"|[À-ÿ](?=[À-ÿ]{2})"  # a run of accents
    r"|\b[Α-Ω]?[α-ω]{4,}\b"  # a Greek word without its accent
    r"|[a-z](?=[一-힣])"  # an accent and the next letter, taken for one character
)


def likeliest_page(words: bytes) -> str:
    """
    >>> likeliest_page("Größe".encode("cp1252")), likeliest_page("Скорость".encode("cp1251"))
    ('cp1252', 'cp1251')
    """
    return max(["cp1252", *_ALPHABETS, *_EAST_ASIAN], key=lambda page: _log_posterior(words, page))


def _log_posterior(words: bytes, page: str) -> float:
    text = words.decode(page, "replace")
    prior = math.log(_WESTERN_PRIOR) if page == "cp1252" else 0
    letters = sum(text.count(character) * math.log(_frequency(character, page)) for character in set(text))
    spelling = math.log(_MISPLACED_CHANCE) * len(_MISPLACED.findall(text))
    return prior + letters + spelling


def _frequency(character: str, page: str) -> float:
    """Roughly what share of a text in this code page the character makes up. Only the order of magnitude matters."""
    if character.isascii():
        return 0.04  # one letter of about 25
    if character == "\ufffd":
        return 1e-9  # the page has no character for these bytes
    if page in _EAST_ASIAN:
        return _east_asian_frequency(character, page)
    case = 0.5 if character.isupper() else 1
    if page == "cp1252":
        return case * (0.03 if character.lower() in _COMMON_WESTERN else 2e-3)
    by_frequency = FREQUENCIES[_ALPHABETS[page]]
    if character.lower() in by_frequency:
        # The commonest letter of an alphabet makes up a tenth of a text, and the shares fall about geometrically.
        return case * 0.1 * 0.92 ** by_frequency.index(character.lower())
    return case * (2e-3 if character.isalpha() else 3e-4)


def _east_asian_frequency(character: str, page: str) -> float:
    language, first, last = _EAST_ASIAN[page]
    if character in FREQUENCIES[language]:  # one of its hundred or so commonest characters
        return 1e-3
    code = character.encode(page, "replace")
    # In Korean and in simplified Chinese, a low second byte belongs to a later extension with rare characters.
    is_everyday = first <= code < last and (page in ("cp932", "cp950") or code[-1] > 0xA0)
    # Each first byte has about a hundred characters, and all the everyday ones are taken as equally common.
    return 0.01 / (last[0] - first[0]) if is_everyday else 1e-6
