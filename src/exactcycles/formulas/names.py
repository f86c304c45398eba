"""What counts as the name of a state or a parameter."""

import re

from exactcycles.formulas.characters import plain_text

_GREEK = (
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|omicron|pi|rho|"
    "sigma|tau|upsilon|phi|chi|psi|omega|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Phi|Psi|Omega|"
    "varepsilon|vartheta|varrho|varphi|lam|eps"
)
LETTER = "[A-Za-zΑ-ΡΣ-Ωα-ω]"

# Spelled-out names are tried before single letters, and "lambda" before "lam".
STEM = rf"(?:\\?(?:{_GREEK})|{LETTER})"
SUBSCRIPT = rf"(?:[0-9]{{1,9}}|{LETTER})"
NAME = rf"{STEM}(?:_{SUBSCRIPT}|_\{{ *{SUBSCRIPT} *\}})?"

CIRCLE_CONSTANT = ("pi", "π", "Pi")


def plain_name(text: object) -> str | None:
    r"""The one spelling of a name under which it is stored, or None if `text` is not a name.

    >>> [plain_name(text) for text in (r"\mu", "a_{1}", "a₁", "rx")]
    ['mu', 'a_1', 'a_1', None]
    """
    if not isinstance(text, str) or not re.fullmatch(NAME, plain := plain_text(text)):
        return None
    return re.sub(r"[\\{} ]", "", plain)


def is_parameter_name(text: object) -> bool:
    """Whether a map's free parameter can have exactly this name.

    >>> [is_parameter_name(text) for text in ("r", "μ", "lambda", "a_1", "rx", "pi", "a_{1}")]
    [True, True, True, True, False, False, False]
    """
    return isinstance(text, str) and plain_name(text) == text and text not in CIRCLE_CONSTANT
