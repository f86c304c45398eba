"""The kinds of number that a formula can be evaluated over.

Numbers bring their own +, -, * and /. Their kind supplies the constants and everything else.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol

from flint import acb, arb, fmpq

from exactcycles.arithmetic.balls import Number, square
from exactcycles.arithmetic.rationals import to_fmpq


class NumberKind(Protocol):
    """What evaluating a formula needs beside the four operations."""

    def constant(self, value: Fraction) -> Number:
        """A rational as a number of this kind."""

    def function(self, name: str) -> Callable[..., Number]:
        """The operation of this name in `formulas.tree.Expression`; `power` takes its int last."""


@dataclass(frozen=True)
class Ring:
    """Exact numbers, for algebraic formulas: rationals, residues, polynomials or their ratios."""

    one: Number

    def constant(self, value: Fraction) -> Number:
        """A rational as an element of the ring."""
        return self.one * value.numerator / value.denominator

    def function(self, name: str) -> Callable[..., Number]:
        """Whole powers; an exact ring has no other function."""
        if name != "power":
            raise TypeError(f"Exact numbers have no {name}.")
        return pow


def _by_squaring(x: Number, count: int) -> Number:
    if count == 1:
        return x
    root = _by_squaring(x, count // 2) if count > 3 else x
    half = root * root if type(root) is arb else square(root)
    return half * x if count % 2 else half


def _from_zero(bound: arb) -> arb:
    """A ball from exactly 0 to at least `bound`, of which a root or a power can still be taken."""
    half = arb(0, bound.abs_upper()).rad() / 2
    return (half + arb(0, half)).nonnegative_part()


def _ball_abs(x: Number) -> arb:
    return abs(x) if x > 0 or x < 0 or not x.is_finite() or x.is_zero() else _from_zero(x)


def _ball_real_power(x: arb, exponent: arb) -> arb:
    if x >= 0 and not x > 0 and exponent > 0:
        return arb(0) if x.is_zero() else _from_zero(x.upper() ** exponent)
    return x**exponent if x > 0 else arb("nan")


def _ball_sign(x: arb) -> arb:
    return arb(1) if x > 0 else arb(-1) if x < 0 else arb(0, 1) if x.is_finite() else x


def _ball_case(guard: arb, below: arb, otherwise: arb) -> arb:
    return below if guard < 0 else otherwise if guard >= 0 else arb("nan")


_BALL_FUNCTIONS: dict[str, Callable[..., Number]] = {
    "pi": arb.pi,
    "power": _by_squaring,
    "real_power": _ball_real_power,
    "abs": _ball_abs,
    "sign": _ball_sign,
    "corner": lambda x: arb(0) if x > 0 or x < 0 else arb("nan"),
    "case": _ball_case,
}


class Balls:
    """Arb's balls at the current precision. Off a function's domain the value is nan.

    Complex balls serve algebraic formulas only.
    """

    def constant(self, value: Fraction) -> arb:
        """A ball around a rational."""
        return arb(to_fmpq(value))

    def function(self, name: str) -> Callable[..., Number]:
        """An enclosure of the function over a ball."""
        return _BALL_FUNCTIONS.get(name) or getattr(arb, name)


class Floats:
    """NumPy's real or complex arrays, for guesses and pictures. They prove nothing."""

    def constant(self, value: Fraction) -> Any:
        """The nearest double, or an infinity."""
        import numpy as np

        return np.float64(value if abs(value) < 2**1023 else np.inf if value > 0 else -np.inf)

    def function(self, name: str) -> Callable[..., Number]:
        """NumPy's function."""
        import numpy as np

        special: dict[str, Callable[..., Number]] = {
            "pi": lambda: np.float64(np.pi),
            "power": _by_squaring,
            "real_power": np.power,
            "atan": np.arctan,
            "min": np.minimum,
            "max": np.maximum,
            "corner": np.zeros_like,
            "case": lambda g, a, b: np.where(g < 0, a, np.where(g >= 0, b, np.nan))[()],
        }
        return special.get(name) or getattr(np, name)


BALLS, FLOATS, RATIONALS = Balls(), Floats(), Ring(fmpq(1))


def kind_of(sample: Number) -> NumberKind:
    """The kind of a ball, a float or an array; or of a number that names its own as `.kind`."""
    return BALLS if isinstance(sample, arb | acb) else getattr(sample, "kind", FLOATS)


def horner(coefficients: Any, x: Number) -> Number:
    """The polynomial with these coefficients, by rising powers, at x. A constant stays as it is."""
    total: Number = coefficients[-1] if len(coefficients) else 0
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total
