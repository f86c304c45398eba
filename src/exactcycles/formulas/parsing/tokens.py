"""From plain text to numbers, names, functions and signs."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from exactcycles.errors import InputError, quoted
from exactcycles.formulas.names import LETTER, NAME, plain_name
from exactcycles.formulas.tree import FUNCTIONS

VULGAR_FRACTIONS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"

COMPARISONS = ("<", "≤", ">", "≥")
KEYWORDS = ("if", "else", "and", "or", "not")
KEYWORD = rf"(?<![A-Za-z])(?:{'|'.join(KEYWORDS)})(?![A-Za-z])"
_KEYWORD = re.compile(f"(?P<sign>{KEYWORD})")

_SYNONYMS = {
    "ln": "log",
    "arctan": "atan",
    "fabs": "abs",
    "minimum": "min",
    "maximum": "max",
    "fmin": "min",
    "fmax": "max",
    "power": "pow",
    "√": "sqrt",
}
# These need a bracket after them, since their letters could be a product.
_CALLED = "min(?:imum)?|max(?:imum)?|fmin|fmax|pow(?:er)?|fabs|conj|sech?|csch?|erf|round"
_FUNCTION = "(?:arc|a)?(?:sinh?|cosh?|tanh?|coth?)|exp|log|ln|sqrt|cbrt|abs|sgn|sign|floor|ceil"

_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[{VULGAR_FRACTIONS}])"
    r"|(?P<frac>\\[dt]?frac(?![A-Za-z]))"
    r"|(?P<mod>\\[pb]?mod(?![A-Za-z])|[Mm]od(?:ulo)?(?![A-Za-z]{2}))"
    # One more letter may follow, as in sinx; with more it is some other word.
    rf"|(?P<function>\\?(?i:{_FUNCTION}|(?:{_CALLED})(?= *[({{\[]))(?![A-Za-z]{{2}})|[√∛])"
    rf"|(?P<name>{NAME})"
    r"|(?P<sign>[-+*/^()\[\]{}|,%<≤>≥])"
)

# What to say where no token starts: the first pattern that matches there.
_ADVICE = (
    (r";", "give each equation its left side, as in x' = ..., y' = ..."),
    (r"'", "a prime marks the next value of a state, and needs an equation of its own"),
    (r"_", "a subscript is digits or one letter, straight after a name, as in a_1 or x_n"),
    (r"\.", "write * for a product and 0.5 for a decimal"),
    (r"&", "write cases as in '2x if 0 <= x and x < 1/2 else 2x - 1'"),
    (r"\\\\", "write each backslash once"),
    (r"\\", r"of TeX, use only Greek letters, functions, \frac, \cdot, brackets and spacing"),
)


@dataclass(frozen=True)
class Token:
    """One word of a formula, and where it stands in the text."""

    kind: str
    """One of "number", "name", "function", "frac", "mod" and "end", or the sign or keyword."""
    text: str
    start: int
    end: int


def has_cases(text: str) -> bool:
    """Whether the text has an `else`. Without one, `if` and `or` are letters like any others."""
    return "else" in re.findall(KEYWORD, text)


def tokens_of(text: str, known: Iterable[Token] = ()) -> list[Token]:
    """The tokens of `text`, the last of kind "end". Letters that spell no name stand alone.

    >>> [token.text for token in tokens_of("4rx^2 - mux ln x")]
    ['4', 'r', 'x', '^', '2', '-', 'mu', 'x', 'log', 'x', '']

    `known` are tokens that the caller has found already, in order, such as terms of a recurrence.
    """
    tokens, reads_keywords = [], has_cases(text)
    position = 0
    for stop in (*known, Token("end", "", len(text), len(text))):
        while position < stop.start:
            if text[position].isspace():
                position += 1
                continue
            keyword = _KEYWORD.match(text, position, stop.start) if reads_keywords else None
            match = keyword or _TOKEN.match(text, position, stop.start)
            if match is None:
                raise _unreadable(text, position)
            tokens.append(_token(match))
            position = match.end()
        tokens.append(stop)
        position = stop.end
    return tokens


def names_in(text: str) -> set[str]:
    """The names in plain text, passing over whatever cannot be read."""
    return {plain_name(match[0]) or "" for match in _TOKEN.finditer(text) if match["name"]}


def _token(match: re.Match[str]) -> Token:
    kind, text = str(match.lastgroup), match[0]
    if kind == "function":
        text = text.lstrip("\\").lower()
        text = _SYNONYMS.get(text, text)
    if kind == "name":
        run_on = re.compile(f"{NAME}(?<=_{LETTER})[^\\W_]+")
        if word := run_on.match(match.string, match.start(), match.endpos):
            raise InputError(
                f"It is ambiguous where the subscript of {quoted(word[0])} ends; keep a subscript "
                "to digits or one letter, with a space or * after it."
            )
        text = plain_name(text) or text
    return Token(text if kind == "sign" else kind, text, *match.span())


def _unreadable(text: str, position: int) -> InputError:
    for name in re.finditer(r"[A-Za-z]\w+(?:\.[A-Za-z]\w*)+", text):
        if name.start() < position < name.end():
            return InputError(
                f"The name {quoted(name[0])} is not known; use pi, {', '.join(FUNCTIONS)} and "
                "powers, with no prefix."
            )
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
