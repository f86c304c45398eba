"""From plain text to numbers, names and signs."""

import re
import unicodedata
from dataclasses import dataclass

from exactcycles.errors import InputError, quoted
from exactcycles.formulas.names import LETTER, NAME, plain_name

VULGAR_FRACTIONS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"

_FUNCTION = "(?:arc)?(?:sinh?|cosh?|tanh?|cot)|exp|log|ln|sqrt|cbrt|abs|sgn|sign|floor|ceil|mod"

_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[{VULGAR_FRACTIONS}])"
    r"|(?P<frac>\\[dt]?frac(?![A-Za-z]))"
    # One more letter may follow, as in sinx; with more it is some other word.
    rf"|(?P<function>\\?(?i:{_FUNCTION}|(?:min|max|conj)(?= *[({{]))(?![A-Za-z]{{2}})|[√∛|])"
    rf"|(?P<name>{NAME})"
    r"|(?P<sign>[-+*/^()\[\]{}])"
)

# What to say where no token starts: the first pattern that matches there.
_ADVICE = (
    (r"(?<=[0-9]),[0-9]", "write decimals with a point, as in 0.5, and no other separator"),
    (r"[,;]", "give one formula in one state, or the name henon, and fix parameters with --set"),
    (r"_", "a subscript is digits or one letter, straight after a name, as in a_1 or x_n"),
    (r"\.", "write * for a product and 0.5 for a decimal"),
    (r"\\", r"of TeX, use only Greek letters, \frac, \cdot, \times, brackets and spacing"),
)


@dataclass(frozen=True)
class Token:
    kind: str
    """One of "number", "name", "frac" and "end", or the sign itself."""
    text: str
    start: int
    end: int


def tokens_of(text: str) -> list[Token]:
    """The tokens of `text`, the last of kind "end". Letters that spell no name stand alone.

    >>> [token.text for token in tokens_of("4rx^2 - mux")]
    ['4', 'r', 'x', '^', '2', '-', 'mu', 'x', '']
    """
    tokens = []
    position = 0
    while position < len(text):
        if text[position] == " ":
            position += 1
            continue
        match = _TOKEN.match(text, position)
        if match is None:
            raise _unreadable(text, position)
        tokens.append(_token(match))
        position = match.end()
    return [*tokens, Token("end", "", position, position)]


def _token(match: re.Match[str]) -> Token:
    kind, text = str(match.lastgroup), match[0]
    if kind == "function":
        raise InputError(
            f"A formula with {quoted(text)} is not a polynomial; use only +, -, *, / and whole "
            "powers."
        )
    if kind == "name":
        if word := re.compile(f"{NAME}(?<=_{LETTER})[^\\W_]+").match(match.string, match.start()):
            raise InputError(
                f"It is ambiguous where the subscript of {quoted(word[0])} ends; keep a subscript "
                "to digits or one letter, with a space or * after it."
            )
        text = plain_name(text) or text
    return Token(text if kind == "sign" else kind, text, *match.span())


def _unreadable(text: str, position: int) -> InputError:
    for pattern, advice in _ADVICE:
        if re.compile(pattern).match(text, position):
            nearby = text[max(position - 10, 0) : position + 12]
            return InputError(
                f"Cannot read {quoted(text[position])} in {quoted(nearby)}; {advice}."
            )
    character = text[position]
    # The Unicode name shows up look-alikes, such as the Cyrillic х.
    described = unicodedata.name(character, "no printable character").lower()
    return InputError(
        f"Cannot read {quoted(character)} ({described}) in a formula; use numbers, Latin or Greek "
        "letters, brackets, +, -, *, / and ^."
    )
