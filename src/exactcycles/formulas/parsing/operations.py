"""The nodes that a formula may ask for, built within the limits."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce

from exactcycles.arithmetic.rationals import exact_number
from exactcycles.errors import InputError, quoted
from exactcycles.formulas.definedness import rebuilt_if_defined
from exactcycles.formulas.limits import MAX_COEFFICIENT_DIGITS, MAX_EXPONENT, MAX_NESTING
from exactcycles.formulas.tree import FUNCTIONS, ZERO, Expression, call

DIVIDES_BY_ZERO = "The formula divides by zero; change the divisor or its --set value."
_UNDEFINED = (
    "The formula divides by zero or leaves a function's domain; change it or its --set value."
)

_COMPOSED: dict[str, Callable[[Expression], Expression]] = {
    "sinh": lambda a: (call("exp", a) - call("exp", -a)) / 2,
    "cosh": lambda a: (call("exp", a) + call("exp", -a)) / 2,
    "sech": lambda a: 2 / (call("exp", a) + call("exp", -a)),
    "cot": lambda a: call("cos", a) / call("sin", a),
    "sec": lambda a: 1 / call("cos", a),
    "csc": lambda a: 1 / call("sin", a),
}


@dataclass(frozen=True)
class Limits:
    """How long the numbers of an expression may grow, and how deep its brackets may go."""

    digits: int
    nesting: int

    @cached_property
    def bound(self) -> int:
        """The least number with too many digits."""
        return int(10**self.digits)

    def too_many_digits(self) -> InputError:
        """The refusal of a number that reaches `bound`."""
        return InputError(
            f"The formula leads to a number of more than {self.digits} digits; use shorter "
            "numbers or smaller exponents."
        )

    def checked(self, node: Expression) -> Expression:
        """The node, unless it is a number with too many digits."""
        value = node.rational
        if value is not None and max(abs(value.numerator), value.denominator) >= self.bound:
            raise self.too_many_digits()
        return node

    def power(self, base: Expression, exponent: Expression) -> Expression:
        """base^exponent. A number that would be far too long is refused before it is computed."""
        count, value = exponent.rational, base.rational
        if count is not None and abs(count) > MAX_EXPONENT:
            raise InputError(f"An exponent is past the limit of {MAX_EXPONENT}; use a smaller one.")
        if count is not None and value is not None:
            if base is ZERO and count < 0:
                raise InputError(DIVIDES_BY_ZERO)
            size = max(abs(value.numerator), value.denominator)
            if (size.bit_length() - 1) * abs(count) > self.bound.bit_length():
                raise self.too_many_digits()
        return self.checked(_defined("real_power", base, exponent))


MAP_LIMITS = Limits(MAX_COEFFICIENT_DIGITS, MAX_NESTING)


def written_number(text: str) -> Fraction:
    """The exact value of a token of kind "number"."""
    try:
        # The normal form of ½ is 1⁄2, with a slash of its own.
        return exact_number(unicodedata.normalize("NFKC", text).replace("⁄", "/"), "a number")
    except InputError:
        # The token is well formed, so only its size can be at fault.
        raise MAP_LIMITS.too_many_digits() from None


def quotient(top: Expression, bottom: Expression) -> Expression:
    """top/bottom, unless the divisor is the number 0."""
    if bottom is ZERO:
        raise InputError(DIVIDES_BY_ZERO)
    return _defined("/", top, bottom)


def product(left: Expression, right: Expression) -> Expression:
    """left*right, unless one is 0 and the other is defined nowhere."""
    return _defined("*", left, right)


def _defined(operation: str, *operands: Expression) -> Expression:
    try:
        return rebuilt_if_defined(Expression(operation, operands), operands)
    except ZeroDivisionError:
        raise InputError(_UNDEFINED) from None


def applied(function: str, arguments: Sequence[Expression]) -> Expression:
    """The call of a function, by the name that `tokens_of` gives it."""
    if function in ("min", "max"):
        if len(arguments) < 2:
            raise InputError(f"{function} has one argument; write two, as in {function}(x, 1 - x).")
        return reduce(lambda a, b: call(function, a, b), arguments)
    if function == "pow" and len(arguments) == 2:
        return MAP_LIMITS.power(arguments[0], arguments[1])
    if function not in FUNCTIONS and function not in _COMPOSED:
        raise _unknown(function)
    if len(arguments) != 1:
        raise InputError(f"{function} has {len(arguments)} arguments; give it one.")
    return _COMPOSED[function](*arguments) if function in _COMPOSED else call(function, *arguments)


def _unknown(function: str) -> InputError:
    if function[0] == "a" and (function[1:] in FUNCTIONS or function[1:] in _COMPOSED):
        return InputError(
            f"{quoted(function)} is ambiguous; write a*{function[1:]} for a product, since of the "
            "inverse functions only atan is known."
        )
    return InputError(
        f"The function {quoted(function)} is not known; use {', '.join(FUNCTIONS)} and powers."
    )
