"""Formulas over balls and power series, and the identities that they show."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache, reduce
from operator import methodcaller, mul

from flint import arb, arb_series, ctx

from exactcycles.arithmetic.balls import Number, magnitude, working_precision
from exactcycles.arithmetic.rationals import to_fmpq, to_fraction
from exactcycles.errors import ProofError
from exactcycles.formulas.normal_form import value_at
from exactcycles.formulas.program import Evaluator, Program
from exactcycles.formulas.tree import PI, ZERO, Expression, Operand, derivative, number

Formulas = tuple[Expression, ...]
Names = tuple[str, ...]
"""The states, and then the parameter."""
Vector = list[Number]

ORDER = 16
"""The number of terms in the Taylor series of an arc."""
UNIT = arb(0, 1)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Compute at so many bits, with room for series of ORDER terms and a remainder."""
    with working_precision(bits):
        before, ctx.cap = ctx.cap, ORDER + 1
        try:
            yield
        finally:
            ctx.cap = before


def _power(x: Number, count: int) -> Number:
    half = x if count < 4 else _power(x, count // 2)
    return reduce(mul, [half, half, x] if count % 2 else [half, half])


def _tanh(x: Number) -> Number:
    """By the exponential that is small, whose ball stays narrow when x is large and wide."""
    sign = -1 if (x[0] if isinstance(x, arb_series) else x).mid() < 0 else 1
    return sign * (2 / (1 + (-2 * sign * x).exp()) - 1)


class _Smooth:
    """Balls or series of balls. Off the interior of a function's domain, a slope is not finite."""

    def constant(self, value: Fraction) -> arb:
        return arb(to_fmpq(value))

    def function(self, name: str) -> Callable[..., Number]:
        special: dict[str, Callable[..., Number]] = {
            "pi": arb.pi,
            "power": _power,
            "real_power": lambda x, y: (x.log() * y).exp(),
            "tanh": _tanh,
        }
        return special.get(name) or methodcaller(name)


@lru_cache(maxsize=1024)
def _evaluator(formulas: Formulas, names: Names, bits: int) -> Evaluator:
    return Program(formulas, names).bound(_Smooth())


def run(formulas: Formulas, names: Names, values: Sequence[Number]) -> Vector:
    """The values of smooth formulas. A constant comes as a ball, whatever the arguments are."""
    try:
        return _evaluator(formulas, names, ctx.prec)(*values)
    except (ValueError, ZeroDivisionError):
        raise ProofError("the map is not shown to be defined there") from None


@lru_cache(maxsize=1024)
def slopes(formulas: Formulas, names: Names) -> Formulas:
    """Row after row, the derivatives of each formula by each name."""
    return tuple(derivative(formula, name) for formula in formulas for name in names)


def rows_of(entries: Sequence[Number], width: int) -> list[Vector]:
    """A matrix from its entries."""
    return [list(entries[k : k + width]) for k in range(0, len(entries), width)]


def substituted(formula: Expression, values: Mapping[str, Operand]) -> Expression:
    """The normal form at these values. Two are equal as functions if their difference has ZERO."""
    return _substituted(formula, tuple(values.items()))


@lru_cache(maxsize=4096)
def _substituted(formula: Expression, values: tuple[tuple[str, Operand], ...]) -> Expression:
    if (found := value_at(formula, dict(values))) is None:
        raise ProofError("the map is undefined there")
    return found


def is_zero(formula: Expression) -> bool:
    """Whether the formula shows that it is 0 wherever it is defined."""
    return substituted(formula, {}) is ZERO


def constant(formula: Expression) -> arb:
    """A ball around a formula that holds no name."""
    value: arb = run((formula,), (), ())[0]
    return value


def ball(value: Fraction) -> arb:
    """A ball around a rational."""
    return arb(to_fmpq(value))


def fraction_near(x: arb) -> Fraction:
    """The midpoint of a ball, cut off at the precision. A tiny one would fill the memory."""
    scale = arb(2) ** ctx.prec
    if not abs(x.mid()) < scale:
        raise ProofError("a number is too large")
    return to_fraction((x.mid() * scale).floor().mid().fmpq()) / (1 << ctx.prec)


def size(values: Sequence[Number]) -> arb:
    """An exact bound on the moduli. It is not finite if one of them is not."""
    return reduce(arb.max, (x.abs_upper() for x in values), arb(0)).upper()


def round_number(x: arb, tolerance: arb) -> Expression | None:
    """A guess: the short rational, or short rational multiple of pi, that is so near to x."""
    longest = 1 << max(min(-magnitude(tolerance.upper()), ctx.prec) // 3, 3)
    for scale in (number(1), PI):
        share = fraction_near(x / constant(scale)).limit_denominator(longest)
        if abs(x - constant(scale) * ball(share)) < tolerance:
            return scale * share
    return None
