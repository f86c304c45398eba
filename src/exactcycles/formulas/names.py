"""What counts as the name of a state or a parameter."""

import re
import unicodedata
from collections.abc import Collection, Iterable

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
USUAL_STATES = ("x", "z", "X", "Z")


def plain_name(text: object) -> str | None:
    r"""The one spelling of a name under which it is stored, or None if `text` is not a name.

    >>> [plain_name(text) for text in (r"\mu", "a_{1}", "a₁", "rx")]
    ['mu', 'a_1', 'a_1', None]
    """
    if not isinstance(text, str) or not re.fullmatch(NAME, plain := plain_text(text)):
        return None
    return re.sub(r"[\\{} ]", "", plain)


def usual_state(names: Collection[str]) -> str | None:
    """The state of a formula with no heading: x, or else the only one of z, X and Z.

    >>> usual_state({"x", "z"}), usual_state({"z", "c"}), usual_state({"z", "X"})
    ('x', 'z', None)
    """
    found = [name for name in USUAL_STATES if name in names]
    return found[0] if len(found) == 1 or "x" in found else None


def alphabetical(names: Iterable[str]) -> tuple[str, ...]:
    """Names in a dictionary's order, with subscripts by their value and capitals first.

    >>> alphabetical(["r", "K", "a_10", "a_2", "b", "k"])
    ('a_2', 'a_10', 'b', 'K', 'k', 'r')
    """

    def key(name: str) -> tuple[str, int, str]:
        stem, _, subscript = name.partition("_")
        return stem.casefold(), int(subscript) if subscript.isdigit() else -1, name

    return tuple(sorted(names, key=key))


def spelled_out(name: str) -> str:
    """A name with its Greek letter written as a word.

    >>> spelled_out("μ_1"), spelled_out("Ω"), spelled_out("λ"), spelled_out("r")
    ('mu_1', 'Omega', 'lambda', 'r')
    """
    if name[0].isascii():
        return name
    word = unicodedata.name(name[0]).split()[-1].lower().replace("lamda", "lambda")
    return (word.capitalize() if name[0].isupper() else word) + name[1:]
