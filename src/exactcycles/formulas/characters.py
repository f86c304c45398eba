"""From the characters that people paste to the few that the tokens are made of."""

import re
import unicodedata
from collections.abc import Callable
from itertools import groupby

_SIGNS = {
    "-": "−–—‐‑‒",
    "*": "·⋅∙•×✕⨯∗\N{INVISIBLE TIMES}",
    "/": "÷∕⁄",
    "^": "ˆ",
    "|": "∣│",
    "'": "′’",
    "->": "→↦⟶⟼",
    ":=": "≔",
    "≤": "⩽≦",
    "≥": "⩾≧",
    " ": "$\N{ZERO WIDTH SPACE}\N{WORD JOINER}\N{FUNCTION APPLICATION}\N{BYTE ORDER MARK}",
}
_PLAIN_SIGN = str.maketrans({sign: plain for plain, signs in _SIGNS.items() for sign in signs})

GAP = "\t"
r"""What plain text has for TeX's \quad. A line break, or TeX's \\, is a newline."""

_WORD_END = "(?![A-Za-z])"
_ENVIRONMENTS = "equation|align|aligned|alignat|gather|gathered|eqnarray|split|array|d?cases|math"
# What a library's prefix may stand before.
_IN_LIBRARIES = (
    r"(?:(?:arc|a)?(?:sin|cos|tan)h?|cot|sech?|csc|exp|log|ln|sqrt|f?abs|Abs|pow(?:er)?|[Mm]od"
    r"|M(?:in|ax)|f?m(?:in|ax)|m(?:in|ax)imum) *\(|pi\b"
)

# Applied in order, once the characters are plain.
_REWRITES: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"[^\S\n]", " "),
    (r"(?s)^\s*\{\\(?:display|text)style(.*)\}\s*$", r"\1"),
    # Before a Greek letter, \\ is an escaped backslash or a line break: neither is guessed.
    (r"\\\\(?:\[[0-9.]+(?:pt|mm|ex|em)\])?(?![A-Za-z]{2})", "\n"),
    (r"\\\[(?:Curly)?([A-Z][a-z]+)\]", lambda match: f"\\{match[1].lower()}"),
    (r"\\\[Capital([A-Z][a-z]+)\]", r"\\\1"),
    (r"(?s)\\begin\{[pb]matrix\}(.*?)\s*\\end\{[pb]matrix\}", lambda m: _column(m[1])),
    (rf"\\(?:begin|end)\{{(?:display)?(?:{_ENVIRONMENTS})\*?\}}(?:\{{[lcr]+\}})?", " "),
    (rf"\\(?:left|right)\.|\\(?:left|right|[bB]igg?[lr]?){_WORD_END}", ""),
    (rf"\\q?quad{_WORD_END}|\\hfill{_WORD_END}|\\hspace\*?\{{[^{{}}]*\}}", GAP),
    (rf"\\(?:[,;:! ()\[\]]|(?:displaystyle|nonumber|notag){_WORD_END})|~", " "),
    (r"\\(?:math(?:rm|it)|text(?:rm)?|mbox|operatorname) *\{( *[A-Za-z]+ *)\}", r"\1"),
    (r"\\([{}%])", r"\1"),
    (rf"\\[lr]?vert{_WORD_END}", "|"),
    (rf"\\(?:cdot|times|ast){_WORD_END}", "*"),
    (rf"\\div{_WORD_END}", "/"),
    # As single characters, they cannot be taken for the = of an equation.
    (rf"<=|\\le(?:q|qslant)?{_WORD_END}", "≤"),
    (rf">=|\\ge(?:q|qslant)?{_WORD_END}", "≥"),
    (r"\^ *(?:\\prime|\{ *\\prime *\})", "'"),
    (rf"\\(?:to|(?:long)?(?:mapsto|rightarrow)){_WORD_END}|\|?--?>|=>", "->"),
    (rf"\b(?:np|numpy|math|sympy|mpmath)\.(?={_IN_LIBRARIES})", ""),
    (r"\*\*", "^"),
    (r"\.([*/^])", r"\1"),
    (rf":=|==|\\(?:equiv|coloneqq){_WORD_END}|≡", "="),
    (r"(?m)& *(=|->)(?: *&)?|= *&|^[ \t]*&", lambda match: match[1] or "=" * ("=" in match[0])),
    # TeX takes the scripts of x^2_n in either order.
    (r"(?<=[^\W\d_])(\^(?:[0-9]+|\{[^{}]*\}))(_(?:[^\W\d_]|[0-9]+|\{[^{}]*\}))", r"\2\1"),
)


def _column(rows: str) -> str:
    return "(" + rows.replace("\n", ",") + ")"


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


def letter_shape(character: str) -> str:
    """The character, less what never makes it another symbol: italics, width and height.

    >>> [letter_shape(c) for c in "𝑟𝐫𝜙ϕφ"]
    ['r', '𝐫', 'ϕ', 'ϕ', 'φ']
    """
    name = unicodedata.name(character, "")
    is_same = name.startswith(("MATHEMATICAL ITALIC", "PLANCK CONSTANT", "MICRO SIGN"))
    if is_same or _form(character) in ("<super>", "<sub>", "<wide>"):
        return chr(int(unicodedata.decomposition(character).split()[1], 16))
    return character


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
