"""The paper's letters, and its expressions as polynomials in them or as balls."""

from flint import arb, fmpq_mpoly, fmpq_mpoly_ctx

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.formulas.polynomials import multiplied_out, read_expression
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import ONE
from exactcycles.records.polynomial import Factor, terms_of

_LETTERS = ("z", "R", "R_4", "T", "A", "lam", "X", "r", "b", *(f"x{k}" for k in range(1, 10)))
RING = fmpq_mpoly_ctx.get(_LETTERS, "lex")
LETTERS = dict(zip(_LETTERS, RING.gens(), strict=True))


def polynomial(text: str) -> fmpq_mpoly:
    """The polynomial that `text` spells in the paper's letters.

    >>> polynomial("(T + 1)**2 + 4")
    T^2 + 2*T + 5
    """
    return multiplied_out(read_expression(text, LETTERS), LETTERS)


def quotient(text: str) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The numerator and the denominator of an expression that may end in a division."""
    tree = read_expression(text, LETTERS)
    top, bottom = tree.operands if tree.operation == "/" else (tree, ONE)
    return multiplied_out(top, LETTERS), multiplied_out(bottom, LETTERS)


def ball(text: str) -> arb:
    """A number in radicals, at the current precision."""
    result: arb = Program([read_expression(text, ())], ()).bound(BALLS)()[0]
    return result


def from_factor(factor: Factor) -> fmpq_mpoly:
    """A computed factor in the paper's letters, without its multiplicity."""
    places = [_LETTERS.index(name) for name in factor.variables]
    terms = {}
    for powers, value in terms_of(factor.coefficients):
        exponents = [0] * len(_LETTERS)
        for place, power in zip(places, powers, strict=True):
            exponents[place] = power
        terms[tuple(exponents)] = value
    return RING.from_dict(terms)


def degree(poly: fmpq_mpoly, letter: str) -> int:
    """The highest power of one letter in a polynomial."""
    return int(poly.degrees()[_LETTERS.index(letter)])


def coefficient(poly: fmpq_mpoly, letter: str, power: int) -> fmpq_mpoly:
    """The coefficient of one power of a letter.

    >>> coefficient(polynomial("(A + b)**3"), "A", 1)
    3*b^2
    """
    k = _LETTERS.index(letter)
    chosen = ((i, m) for i, m in enumerate(poly.monoms()) if m[k] == power)
    return RING.from_dict({(*m[:k], 0, *m[k + 1 :]): poly.coefficient(i) for i, m in chosen})


def leading(poly: fmpq_mpoly, letter: str) -> fmpq_mpoly:
    """The coefficient of the highest power of one letter."""
    return coefficient(poly, letter, degree(poly, letter))


def substitute(poly: fmpq_mpoly, **values: fmpq_mpoly) -> fmpq_mpoly:
    """The polynomial with the named letters replaced, all at once."""
    return poly.compose(*(values.get(name, letter) for name, letter in LETTERS.items()))
