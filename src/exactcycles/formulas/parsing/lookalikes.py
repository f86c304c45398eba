"""Symbols that mean one thing in their own notation, and would become another in plain text."""

import re
from collections.abc import Collection

from exactcycles.errors import InputError, quoted
from exactcycles.formulas.characters import letter_shape, plain_text
from exactcycles.formulas.names import LETTER
from exactcycles.formulas.parsing.tokens import names_in, tokens_of

_CURLY = r"\\\[Curly[A-Z][a-z]+\]"
_SPARE_LETTERS = "ΞΨΩΛΣξψζ"
_BRACED = r"(?:\\left)?\\\{(?:(?!\\[{}])[^,;=])*\\\}"

# The first group is what is quoted.
_REFUSED = (
    (r"(ϖ|\\\[CurlyPi\])", "is not the constant pi; use another letter"),
    (
        r"((?<=[\w)])[³⁴-⁹ⁿ]+√|(?<![\w)])[²³⁴-⁹ⁿ]+√)",
        "may be a root of that order; write a power, as in x^(1/3), or * before the root",
    ),
    (r"(\\sqrt *[0-9][0-9.]+)", r"is the root of one digit in TeX; write braces, as in \sqrt{23}"),
    (
        rf"(?:^\$*|=|\\mapsto|\\to|[→↦])\s*({_BRACED})[\s.,$]*$",
        "may be a fractional part; write mod 1 after it, or leave out the braces",
    ),
    (
        r"(?:^|[-+=(] *)(([^-+=()\[\] ][^-+=()\[\]]{0,40}?) *[-−] *\[ *\2 *\])",
        "may subtract a whole part; write mod 1 after the component",
    ),
    (r"(?<![\w.^])(1(?:\.0*)?[dDf][-+][0-9]+)", "may be one number; write its exponent with e"),
)

_MATHEMATICA = r"(?:Sin|Cos|Tan|Exp|Log|Sqrt|Abs|Min|Max|Mod)h?\[|_\] *:?=|\\\[[A-Z][a-z]\w*\]"
# Before an exponent that is more than a whole number, the grammar decides what e is.
_EULER = r"(?<!_)(?<!_\{)(?:[ⅇℯ]|\\mathrm\{e\})(?: *\^ *(?:[{(]-?[0-9]+[})]|-?[0-9])|(?! *\^))"
_CONSTANTS = (
    (_EULER, "e", "Euler's number; write exp(1)"),
    (_MATHEMATICA, "E", "Euler's number; write exp(1)"),
    (_MATHEMATICA, "I", "the imaginary unit; write a parameter and give it with --at"),
    ("ⅈ", "i", "the imaginary unit; write a parameter and give it with --at"),
)


def refuse_lookalikes(typed: str) -> None:
    """Refuse a symbol that plain text would turn into another."""
    shapes = "".join(map(letter_shape, typed))
    for pattern, cause in _REFUSED:
        if match := re.search(pattern, typed) or re.search(pattern, shapes):
            raise InputError(f"{quoted(match[1])} {cause}.")
    for name in re.findall(r"\\operatorname *\{ *([A-Za-z]+) *\}", typed):
        if name != "e" and tokens_of(f"{name}(")[0].kind == "name":
            raise InputError(f"The function {quoted(name)} is not known; write it out.")
    _refuse_merged_letters(shapes)


def _refuse_merged_letters(text: str) -> None:
    """ϕ alone is read as φ, and a bold r as r. Beside that letter it is another symbol."""
    spare = next((letter for letter in _SPARE_LETTERS if letter not in text), _SPARE_LETTERS[0])
    for variant in dict.fromkeys(re.findall(rf"{_CURLY}|(?!{LETTER}|[ⅇℯ])[^\W\d_]", text)):
        plain = plain_text(variant).lstrip("\\")
        names = names_in(plain_text(text.replace(variant, spare)))
        if any(spare in name and name.replace(spare, plain) in names for name in names):
            raise InputError(
                f"The formula has {quoted(variant)} and another form of {plain}, which would be "
                "one name; give one of them another letter."
            )


def refuse_constants_as_parameters(typed: str, free: Collection[str]) -> None:
    """Refuse a free parameter that is a constant in the notation of the text."""
    for notation, name, meaning in _CONSTANTS:
        if name in free and re.search(notation, typed):
            raise InputError(f"In this notation {name} is no parameter, but {meaning}.")
