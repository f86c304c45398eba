"""The name of a polynomial of the line in one parameter. Saved results rely on it."""

from collections.abc import Sequence
from typing import NamedTuple

from exactcycles.arithmetic.algebra.polynomial_ring import Ratio
from exactcycles.formulas.names import usual_state


class _Term(NamedTuple):
    is_negative: bool
    text: str


def spelled(coefficients: Sequence[Ratio], state: str, parameter: str) -> str:
    """The map multiplied out by powers of the state, under a heading only if it needs one.

    >>> spelled([Ratio.of(1), Ratio.of(0), Ratio((0, -3), (10,))], "x", "a")
    '1 - 3*a*x^2/10'
    """
    groups = [
        _terms_of(coefficient, _power(state, power), parameter)
        for power, coefficient in enumerate(coefficients)
        if coefficient
    ]
    body = _joined(_ordered(groups))
    return body if usual_state({state, parameter}) == state else f"{state} -> {body}"


def _terms_of(coefficient: Ratio, monomial: str, parameter: str) -> list[_Term]:
    top = _polynomial(coefficient.top, parameter)
    if not monomial and coefficient.bottom == (1,):
        return top
    is_negative = top[0].is_negative
    numerator = _joined([_Term(term.is_negative != is_negative, term.text) for term in top])
    text = _times(f"({numerator})" if len(top) > 1 else numerator, monomial)
    divisor = _joined(_polynomial(coefficient.bottom, parameter))
    if divisor != "1":
        text += f"/({divisor})" if " " in divisor or "*" in divisor else f"/{divisor}"
    return [_Term(is_negative, text)]


def _polynomial(coefficients: Sequence[int], name: str) -> list[_Term]:
    return _ordered(
        [
            [_Term(value < 0, _times(str(abs(value)), _power(name, power)))]
            for power, value in enumerate(coefficients)
            if value
        ]
    )


def _ordered(rising: list[list[_Term]]) -> list[_Term]:
    """By falling powers, unless rising ones avoid a leading minus sign, as in 1 - a*x^2."""
    keep = rising[-1][0].is_negative and not rising[0][0].is_negative
    return [term for group in (rising if keep else reversed(rising)) for term in group]


def _joined(terms: list[_Term]) -> str:
    rest = "".join(f" {'-' if term.is_negative else '+'} {term.text}" for term in terms[1:])
    return "-" * terms[0].is_negative + terms[0].text + rest


def _power(name: str, exponent: int) -> str:
    return {0: "", 1: name}.get(exponent, f"{name}^{exponent}")


def _times(factor: str, monomial: str) -> str:
    if not monomial:
        return factor
    return monomial if factor == "1" else f"{factor}*{monomial}"
