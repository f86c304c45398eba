"""A polynomial as LaTeX mathematics, for papers and for Jupyter."""

import re
from collections.abc import Iterator, Sequence

from exactcycles.formats.polynomials.export_names import GREEK, in_ascii
from exactcycles.formats.polynomials.notation import Notation, term_count
from exactcycles.formats.polynomials.text import short_number, short_product
from exactcycles.records.polynomial import Factor, Polynomial

# TeX limits the length of an input line, so longer polynomials get a line for each term.
_ONE_LINE_TERMS = 32
_LONG_NUMBER = r"\underbrace{{{0}\ldots{1}}}_{{{2}\text{{ digits}}}}"
# TeX has no commands for the Greek letters that look like Latin ones.
_COMMANDS = {GREEK[letter] for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"} | {
    "var" + GREEK[letter] for letter in "εθρφ"
}


def latex_name(name: str) -> str:
    r"""A variable's name as mathematics.

    >>> print(*map(latex_name, ["μ", "lam", "x_1", "eps"]))
    \mu \lambda {x_{1}} \mathit{eps}
    """
    spelled = "lambda" if name == "lam" else in_ascii(name)
    if spelled in _COMMANDS:
        return "\\" + spelled
    if indexed := re.fullmatch(r"([A-Za-z]+)_([0-9]+|[A-Za-z]+)", spelled):
        index = indexed[2] if indexed[2].isdigit() else latex_name(indexed[2])
        return f"{{{latex_name(indexed[1])}_{{{index}}}}}"
    return spelled if len(spelled) == 1 else r"\mathit{" + spelled.replace("_", r"\_") + "}"


def latex_text(polynomial: Polynomial) -> Iterator[str]:
    """The whole product, to go inside any mathematics environment."""
    long = sum(map(term_count, polynomial.factors)) > _ONE_LINE_TERMS
    names = tuple(map(latex_name, polynomial.variables))
    notation = Notation(names, " ", "{}^{{{}}}", gap="\n" if long else " ")
    return notation.product(polynomial.factors, notation.flat_sum)


def short_latex(factors: Sequence[Factor], variables: tuple[str, ...]) -> str:
    """The product, shortened when long, without dollar signs."""
    names = tuple(map(latex_name, variables))
    notation = Notation(names, " ", "{}^{{{}}}", lambda n: short_number(n, _LONG_NUMBER))
    return short_product(factors, notation, r"\cdots")
