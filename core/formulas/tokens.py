"""Cutting a text into numbers, names and signs. The many ways to write each one end here."""

import math
import re
import string
from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple

from core.formulas.errors import FormulaError
from core.formulas.operations import CONSTANTS, FUNCTIONS, OPERATORS, VARIABLES

# Room for a mixture of half a dozen bumps, in a link that is still short enough to send.
MAX_LENGTH = 400
BRACKETS = {"(": ")", "[": "]", "{": "}"}

# Each character is replaced by exactly one, so that positions stay those of the user's text.
_PLAIN = str.maketrans(string.ascii_uppercase + "−–—‐‑×·⋅∙•∗÷∕⁄Πˆ（）", string.ascii_lowercase + "-----******///π^()")
_FROM_SUPERSCRIPT = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_SYNONYMS = {
    **{"**": "^", "≤": "<=", "≥": ">=", "≠": "!=", "&&": "and", "&": "and", "π": "pi"},
    **{"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "sgn": "sign"},
    **{"minimum": "min", "maximum": "max", "where": "if", "ifelse": "if"},
}
_WORDS = [*FUNCTIONS, *CONSTANTS, *VARIABLES, "and", "or", *filter(str.isalpha, _SYNONYMS)]
# What to write in place of a sign or a name that people bring from other languages.
_HINTS = {
    "=": "Write == to compare two values.",
    "%": "Write mod(a, b) for a remainder.",
    "\\": "Leave out the backslashes of LaTeX, and write a fraction as (a)/(b).",
    "_": "The variables are x, y and z.",
    "else": "Write a choice as if(x < 0.5, 1, 2).",
    "then": "Write a choice as if(x < 0.5, 1, 2).",
    "pow": "Write a power as x^2.",
}

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_NUMBER_WITH_COMMA = r"[0-9]+,[0-9]+(?:e[-+]?[0-9]+)?"
_SIGN = r"\*\*|&&|[<>=!]=|[-+*/^<>≤≥≠&|√π,;()\[\]{}]"
# Spaces, also those of no width, and the prefixes of a formula that was pasted from Python.
_SKIPPED = r"[\s\u200b\ufeff]+|(?:np|numpy|math)\."
# Either a name with its variables, as in "f(x, y) =", or a name alone, as in "y =".
_HEADING = r"\s*(?:[a-z]+\s*\(\s*(?P<variables>x(?:\s*[,;]\s*y(?:\s*[,;]\s*z)?)?)\s*\)|(?P<name>[a-z]+))\s*:?=(?!=)"


class Token(NamedTuple):
    """`kind` is "number", "superscript", "end", or the plain spelling of a name or sign. It is text[start:stop]."""

    kind: str
    start: int
    stop: int
    value: float = 0.0


class Heading(NamedTuple):
    """What stands before the formula itself, as in "f(x, y) =" or "y =". Without one, `stop` is 0."""

    stop: int
    variables: int  # how many it declares, or 0
    name: str  # the name on its own, as in "y =", or ""


def heading_of(text: str) -> Heading:
    """The heading that the text starts with, or an empty one."""
    match = re.match(_HEADING, text.translate(_PLAIN))
    if match is None:
        return Heading(0, 0, "")
    return Heading(match.end(), sum(name in (match["variables"] or "") for name in VARIABLES), match["name"] or "")


def tokens_of(text: str, start: int) -> list[Token]:
    """The tokens from `start` on, and then one of kind "end"."""
    text = text.translate(_PLAIN)
    tokens: list[Token] = []
    takes_list = [False]  # for each open bracket, whether it holds the several arguments of a function
    while start < len(text):
        if skipped := re.match(_SKIPPED, text[start:]):
            start += skipped.end()
            continue
        # Those who write decimal commas separate arguments by semicolons.
        found = _next_tokens(text, start, decimal_comma=";" in text or not takes_list[-1])
        if found[0].kind in BRACKETS:
            function = FUNCTIONS.get(tokens[-1].kind) if tokens else None
            takes_list.append(function is not None and function.arguments > 1)
        elif found[0].kind in BRACKETS.values() and len(takes_list) > 1:
            takes_list.pop()
        tokens += found
        start = tokens[-1].stop
    return [*tokens, Token("end", len(text), len(text))]


def _next_tokens(text: str, start: int, decimal_comma: bool) -> list[Token]:
    """The token at `start`, or all those of the run of letters there."""
    rest = text[start:]
    if match := (decimal_comma and re.match(_NUMBER_WITH_COMMA, rest)) or re.match(_NUMBER, rest):
        return [Token("number", start, start + match.end(), _number(match[0], start))]
    if match := re.match("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", rest):
        exponent = _number(match[0].translate(_FROM_SUPERSCRIPT), start)
        return [Token("superscript", start, start + match.end(), exponent)]
    if match := re.match("[a-z]*log(?:2|10)(?![0-9.,])|[a-z]+", rest):
        return list(_names(match[0], start))
    if match := re.match(_SIGN, rest):
        return [Token(_SYNONYMS.get(match[0], match[0]), start, start + match.end())]
    shown = f"“{rest[0]}”" if rest[0].isprintable() else f"The character U+{ord(rest[0]):04X}"
    operators = " ".join(sign for sign in OPERATORS if not sign.isalpha())
    raise FormulaError(f"{shown} has no meaning here. {_HINTS.get(rest[0], f'The signs are {operators}.')}", start)


def _number(digits: str, start: int) -> float:
    """A comma before exactly three digits may separate thousands, so such a number is refused."""
    if re.fullmatch("[1-9][0-9]{0,2},[0-9]{3}", digits):
        whole = digits.replace(",", "")
        decimal = digits.replace(",", ".")
        raise FormulaError(f"{digits} could mean {whole} or {decimal}. Write one of those.", start)
    value = float(digits.replace(",", "."))
    if math.isinf(value):
        raise FormulaError("This number is too large.", start)
    return value


def _names(letters: str, start: int) -> Iterator[Token]:
    """The names that a run of letters is made of, as in "pix" or "xsiny". The longest name is read first."""
    done = 0
    while done < len(letters):
        word = max((word for word in _WORDS if letters.startswith(word, done)), key=len, default=None)
        if word is None:
            raise FormulaError(f"“{letters}” is not a known name. {_advice_on(letters)}", start)
        yield Token(_SYNONYMS.get(word, word), start + done, start + done + len(word))
        done += len(word)


def _advice_on(unknown: str) -> str:
    if unknown in _HINTS:
        return _HINTS[unknown]
    if close := get_close_matches(unknown, _WORDS, n=1, cutoff=0.7):
        return f"Did you mean {close[0]}?"
    return f"The variables are x, y and z, the constants pi and e, and the functions {', '.join(FUNCTIONS)}."
