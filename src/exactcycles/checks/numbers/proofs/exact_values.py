"""Equalities, which no ball can show: the formula is run exactly at a rational parameter."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from operator import mul

from flint import arb

from exactcycles.checks.numbers.proofs.evaluation import constant, round_number, substituted
from exactcycles.checks.numbers.proofs.margins import after, determinant, margins
from exactcycles.checks.numbers.proofs.pieces import is_whole_turns, names_of
from exactcycles.checks.numbers.proofs.systems import CycleSystem, exact_jacobians
from exactcycles.errors import ProofError
from exactcycles.formulas.normal_form import value_at
from exactcycles.formulas.tree import ONE, ZERO, Expression, Operand, guards, number, symbols_in
from exactcycles.maps.model import Map


def exact_determinant(system: CycleSystem) -> Expression | None:
    """That of the monodromy of every solution, if the formula shows it to be a constant."""
    factors = [substituted(determinant(rows), {}) for rows in exact_jacobians(system)]
    return None if symbols_in(*factors) else substituted(reduce(mul, factors), {})


def rational_in(t: arb) -> Fraction | None:
    """A short rational in a narrow ball, if there is one."""
    value = round_number(t.mid(), arb(t.rad())) if t.rad() > 0 else None
    return None if value is None else value.rational


def is_conservative(system: CycleSystem, value: Fraction) -> bool:
    """Whether with several states, every monodromy at this parameter has the determinant ±1."""
    there = ({system.names[-1]: number(value)},) * len(system.steps)
    with suppress(ProofError):
        found = exact_determinant(replace(system, subspaces=there))
        return len(system.names) > 2 and found in (ONE, -ONE)
    return False


def is_undefined(model: Map, value: Fraction) -> bool:
    """Whether the map is defined nowhere at this parameter."""
    # A case that is undefined need not be the one that is taken.
    whole = (f for f in model.components if not guards(f))
    return any(value_at(f, {model.parameters[0]: value}) is None for f in whole)


def loses_degree(model: Map, value: Fraction) -> bool:
    """Whether an algebraic map has a lower degree at this parameter."""
    with suppress(ZeroDivisionError, ValueError):
        return model.is_algebraic and model.at({model.parameters[0]: value}).degree < model.degree
    return False


def exact_image(model: Map, point: Sequence[Operand], at: Fraction) -> list[Expression]:
    """The image of a rational point, if that is shown to be rational."""
    values = dict(zip(names_of(model), (*point, at), strict=True))
    image = [substituted(formula, values) for formula in model.components]
    for k, turn in enumerate(model.moduli):
        if turn and turn.rational and (x := image[k].rational) is not None:
            image[k] = number(x % turn.rational)
    if any(x.rational is None for x in image):
        raise ProofError("the map's value at a point is not shown to be rational")
    return image


def are_equal(model: Map, x: Sequence[Operand], y: Sequence[Operand]) -> bool:
    """Whether two rational points are the same, but for whole turns."""
    triples = zip(x, y, model.moduli or [None] * len(x), strict=True)
    return all(is_whole_turns(ZERO + a - b, turn) for a, b, turn in triples)


def margin_signs(system: CycleSystem, balls: Sequence[arb]) -> list[int | None]:
    """The sign of each margin, from a ball around it or else exactly; None if neither tells."""
    signs = [1 if margin > 0 else -1 if margin < 0 else None for margin in balls]
    if None not in signs or not system.subspaces:
        return signs
    with suppress(ProofError):
        jacobians = [[[*row, ZERO] for row in rows] for rows in exact_jacobians(system)]
        if not symbols_in(*(entry for rows in jacobians for row in rows for entry in row)):
            exact = margins(reduce(lambda first, second: after(second, first), jacobians))
            values = [substituted(margin, {}) for margin in exact]
            return [0 if value is ZERO else _sign(constant(value)) for value in values]
        if len(balls) == 3 and exact_determinant(system) is ONE:
            signs[2] = 0
    return signs


def _sign(x: arb) -> int | None:
    return 1 if x > 0 else -1 if x < 0 else None
