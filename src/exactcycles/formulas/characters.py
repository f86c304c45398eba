"""From the characters that people paste to the few that the tokens are made of."""

import re
import unicodedata
from itertools import groupby

_SIGNS = {
    "-": "−–—‐‑‒",
    "*": "·⋅∙•×✕⨯∗\N{INVISIBLE TIMES}",
    "/": "÷∕⁄",
    "^": "ˆ",
    "'": "′’",
    "->": "→↦⟶⟼",
    ":=": "≔",
    " ": "$\N{ZERO WIDTH SPACE}\N{WORD JOINER}\N{FUNCTION APPLICATION}\N{BYTE ORDER MARK}",
}
_PLAIN_SIGN = str.maketrans({sign: plain for plain, signs in _SIGNS.items() for sign in signs})

# Applied in order, once the characters are plain.
_REWRITES = (
    (r"\s", " "),
    (r"^ *\{\\(?:display|text)style(.*)\} *$", r"\1"),
    (r"\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z])", ""),
    (r"\\(?:[,;:! ()\[\]]|(?:q?quad|displaystyle)(?![A-Za-z]))", " "),
    (r"\\([{}])", r"\1"),
    (r"\\(?:cdot|times|ast)(?![A-Za-z])", "*"),
    (r"\\div(?![A-Za-z])", "/"),
    (r"\\(?:to|(?:long)?(?:mapsto|rightarrow))(?![A-Za-z])|\|?--?>|=>", "->"),
    (r"\*\*", "^"),
    (r"\.([*/^])", r"\1"),
    (r":=", "="),
    (r"[.,;] *$", ""),
)


def plain_text(text: str) -> str:
    r"""`text` with one spelling for each sign, and without TeX's spacing and sizing.

    >>> plain_text(r"$𝑟\cdot xₙ² − 1$")
    'r* x_{n}^{2} - 1'
    """
    # NFKC alone would flatten x² to x2, so raised and lowered runs are marked first.
    runs = ((mark, "".join(map(_plain_character, run))) for mark, run in groupby(text, _level))
    text = "".join(f"{mark}{{{run}}}" if mark else run for mark, run in runs)
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return text.strip()


def _form(character: str) -> str:
    """Unicode's tag for a variant of a plainer character, such as <super> or <font>."""
    return unicodedata.decomposition(character).partition(" ")[0]


def _level(character: str) -> str:
    return {"<super>": "^", "<sub>": "_"}.get(_form(character), "")


def _plain_character(character: str) -> str:
    form = _form(character)
    is_variant = form in ("<super>", "<sub>", "<font>", "<wide>", "<small>")
    if is_variant or (form == "<compat>" and character.isalpha()):
        character = unicodedata.normalize("NFKC", character)
    return character.translate(_PLAIN_SIGN)
