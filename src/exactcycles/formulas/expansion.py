"""Multiplying a formula out, exactly, with every intermediate result inside the limits."""

import unicodedata
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple

from flint import fmpz, fmpz_mpoly

from exactcycles.arithmetic.polynomial_ring import RING, B, Ratio, T, to_columns
from exactcycles.arithmetic.rationals import exact_number
from exactcycles.errors import InputError
from exactcycles.formulas.limits import MAX_COEFFICIENT_DIGITS, MAX_DEGREE, MAX_EXPONENT, MAX_TERMS
from exactcycles.formulas.tokens import Token

# A map of the line has no second parameter, so that variable of the ring is free for the state.
_STATE = B
_ONE = RING.constant(1)
_COEFFICIENT_BOUND = fmpz(10) ** MAX_COEFFICIENT_DIGITS
_TOO_MANY_DIGITS = (
    f"The formula leads to a number of more than {MAX_COEFFICIENT_DIGITS} digits; use shorter "
    "numbers or smaller exponents."
)


class _Quotient(NamedTuple):
    """In lowest terms, with a bottom that is free of the state and has a positive leading term."""

    top: fmpz_mpoly
    bottom: fmpz_mpoly = _ONE


def expanded(steps: list[Token], state: str, values: Mapping[str, Fraction]) -> tuple[Ratio, ...]:
    """The coefficients of state^0, state^1, ...; the one name with no value is the parameter.

    >>> steps = [Token(kind, text, 0, 0) for kind, text in [("name", "x"), ("name", "a"), "//"]]
    >>> expanded(steps, "x", {})
    (Ratio(top=(), bottom=(1,)), Ratio(top=(1,), bottom=(0, 1)))
    """
    names = {name: _constant(value) for name, value in values.items()} | {state: _Quotient(_STATE)}
    stack: list[_Quotient] = []
    for step in steps:
        if step.kind == "number":
            stack.append(_constant(_number(step.text)))
        elif step.kind == "name":
            stack.append(names.get(step.text, _Quotient(T)))
        elif step.kind == "negate":
            stack.append(_negated(stack.pop()))
        else:
            right = stack.pop()
            stack.append(_OPERATIONS[step.kind](stack.pop(), right))
    [(top, bottom)] = stack
    columns, denominator = to_columns(top), to_columns(bottom)[0, 0]
    powers = range(top.degrees()[1] + 1)
    return tuple(Ratio.of(columns.get((power, 0), 0), denominator) for power in powers)


def _number(text: str) -> Fraction:
    try:
        # The normal form of ½ is 1⁄2, with a slash of its own.
        return exact_number(unicodedata.normalize("NFKC", text).replace("⁄", "/"), "a number")
    except InputError:
        # The token is well formed, so only its size can be at fault.
        raise InputError(_TOO_MANY_DIGITS) from None


def _constant(value: Fraction) -> _Quotient:
    return _reduced(RING.constant(value.numerator), RING.constant(value.denominator))


def _reduced(top: fmpz_mpoly, bottom: fmpz_mpoly) -> _Quotient:
    if not bottom.is_one():
        common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
        top, bottom = top / common, bottom / common
    for part in (top, bottom):
        if max(part.degrees()) > MAX_DEGREE:
            raise InputError(
                f"The formula reaches a degree above {MAX_DEGREE}; use smaller exponents."
            )
        if len(part) > MAX_TERMS:
            raise InputError(
                f"The formula multiplies out to more than {MAX_TERMS} terms; use smaller exponents."
            )
        if any(abs(coefficient) >= _COEFFICIENT_BOUND for coefficient in part.coeffs()):
            raise InputError(_TOO_MANY_DIGITS)
    return _Quotient(top, bottom)


def _negated(value: _Quotient) -> _Quotient:
    return _Quotient(-value.top, value.bottom)


def _sum(left: _Quotient, right: _Quotient) -> _Quotient:
    return _reduced(left.top * right.bottom + right.top * left.bottom, left.bottom * right.bottom)


def _product(left: _Quotient, right: _Quotient) -> _Quotient:
    return _reduced(left.top * right.top, left.bottom * right.bottom)


def _inverse(value: _Quotient) -> _Quotient:
    if value.top.is_zero():
        raise InputError("The formula divides by zero; change the divisor or its --set value.")
    if value.top.degrees()[1] > 0:
        raise InputError(
            "A negative power of the state is not a polynomial; use exponents of 0 or more."
        )
    return _reduced(value.bottom, value.top)


def _power(base: _Quotient, exponent: _Quotient) -> _Quotient:
    if not (exponent.top.is_constant() and exponent.bottom.is_constant()):
        raise InputError(
            "With the free parameter in an exponent the map is not a polynomial in it; use a whole "
            "number there, or fix it with --set."
        )
    if not exponent.bottom.is_one():
        raise InputError("A fractional power is not a polynomial; use whole numbers as exponents.")
    count = int(exponent.top.leading_coefficient())
    if abs(count) > MAX_EXPONENT:
        raise InputError(f"An exponent is past the limit of {MAX_EXPONENT}; use a smaller one.")
    if count < 0:
        base = _inverse(base)
    # Squaring step by step meets a limit before anything large is built.
    result = _Quotient(_ONE)
    for bit in f"{abs(count):b}":
        result = _product(result, result)
        if bit == "1":
            result = _product(result, base)
    return result


_OPERATIONS: dict[str, Callable[[_Quotient, _Quotient], _Quotient]] = {
    "+": _sum,
    "-": lambda left, right: _sum(left, _negated(right)),
    "*": _product,
    "/": lambda left, right: _product(left, _inverse(right)),
    "^": _power,
}
