"""Expressions over balls."""

from functools import lru_cache
from operator import add, sub

from flint import arb, ctx

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.equations.margins import (
    rate_program,
    value_program,
)
from exactcycles.formulas.program import Evaluator, Program
from exactcycles.formulas.tree import Expression
from exactcycles.solving.boxes import narrower
from exactcycles.solving.linear import Vector

# On narrower balls a mean value form gains nothing that matters.
_WIDE = 2.0**-24


@lru_cache(maxsize=256)
def _bound(program: Program, precision: int) -> Evaluator:
    return program.bound(BALLS)


def on_balls(program: Program) -> Evaluator:
    """The program as a function of balls, at the current precision."""
    return _bound(program, ctx.prec)


def centred_values(
    expressions: tuple[Expression, ...], names: tuple[str, ...], u: Vector
) -> Vector:
    """The expressions over these balls, plainly or in mean value form, whichever is narrower."""
    evaluate = on_balls(value_program(expressions, names))
    plain = evaluate(*u)
    if all(x.rad() < _WIDE for x in u):
        return plain
    middle = [x.mid() for x in u]
    changes = on_balls(rate_program(expressions, names))(*u, *map(sub, u, middle))
    return list(map(tighter, plain, map(add, evaluate(*middle), changes)))


def tighter(plain: arb, centred: arb) -> arb:
    """The narrower form. That of the mean value holds only where the plain one is finite."""
    return narrower(plain, centred) if plain.is_finite() else plain
