"""From a cycle at one exact parameter to its class, in which it can be followed."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.arithmetic.reals import Real
from exactcycles.cycles.finding import FoundCycles, real_cycles
from exactcycles.cycles.instance import Instance
from exactcycles.errors import InputError, ProofError
from exactcycles.maps.model import Map
from exactcycles.maps.structure import Pins, invariant_subspaces, is_odd_about_zero
from exactcycles.solving.arcs import solved
from exactcycles.solving.boxes import grown, holds
from exactcycles.solving.linear import Vector, enclosed_inverse
from exactcycles.stability.windows.curves.class_system import ClassSystem
from exactcycles.stability.windows.curves.cycle_classes import BITS, CycleClass
from exactcycles.stability.windows.cuts import has_few_points

Start = tuple[CycleClass, Vector]
"""Tight balls around a stable cycle and its parameter, with its class."""

# Two tight solutions are compared in a box of this radius.
_NEARBY = 2.0**-80


@lru_cache(maxsize=64)
def _subspaces(model: Map, values: tuple[Fraction, ...]) -> tuple[Pins, ...]:
    return tuple(invariant_subspaces(model, values))


def widest_class(model: Map, period: int, edges: Iterable[Fraction] = ()) -> CycleClass:
    """The class with no symmetry. Short `edges` of a box are tried for being invariant."""
    short = {end for end in edges if abs(end) < 100 and end.denominator < 100}
    if is_odd_about_zero(model):
        short |= {-value for value in (Fraction(1), *short)}
    return CycleClass(model, _subspaces(model, tuple(sorted(short))), period)


def classified(cycles: CycleClass, u: Vector, at: Fraction) -> tuple[CycleClass, list[Number]]:
    """The regular cycle near `u` at a parameter, in the narrowest class that holds it."""
    system = ClassSystem(cycles, at=at)
    u = solved(system, u)
    box = [grown(x, 1, _NEARBY) for x in u]
    if cycles.is_apart(u):
        return cycles, u
    if enclosed_inverse(system.jacobian(box)) is not None:
        if cycles.length == 1 and cycles.sign < 0 and all(x.contains(0) for x in u[:-1]):
            # The map is odd, so the only solution in a box around 0 is the fixed point there.
            return classified(replace(cycles, sign=1), u, at)
        for inner in cycles.narrower():
            guess = [*u[: inner.length * inner.size], u[-1]]
            with suppress(ProofError):
                v = solved(ClassSystem(inner, at=at), guess)
                whole = [x for point in inner.unfolded(v) for x in point]
                if holds(box, [*whole[: len(u) - 1], v[-1]]) and inner.is_apart(v):
                    return inner, v
    raise ProofError("A cycle could not be told from a shorter one.")


def start_through(
    model: Map, points: Sequence[Vector], at: Fraction, like: CycleClass | None = None
) -> Start:
    """The stable cycle whose points lie in these balls of radius below 2^-BITS; or ProofError.

    To be compared with a class `like`, it is classed by the subspaces of that one.
    """
    cycles = widest_class(model, len(points))
    cycles = replace(cycles, subspaces=like.subspaces) if like else cycles
    u = [*(x for point in points for x in point), BALLS.constant(at)]
    cycles, v = classified(cycles.with_turns_of(u), u, at)
    whole = [x for point in cycles.unfolded(v) for x in point]
    box = [grown(x, 1, _NEARBY) for x in u]
    if not (holds(box, [*whole, v[-1]]) and cycles.is_stable(box[: len(v) - 1] + box[-1:])):
        raise ProofError("A stable cycle is too near a neutral one to be followed.")
    return cycles, v


@lru_cache(maxsize=256)
def _cycles_at(model: Map, period: int, at: Fraction) -> FoundCycles:
    return real_cycles(Instance(model, at), period, stable_only=not has_few_points(model, period))


def starts_at(
    model: Map, period: int, at: Fraction, like: CycleClass | None = None, superstable: bool = False
) -> list[Start]:
    """Every stable real cycle of this period in all of space; ProofError if one may be missing."""
    try:
        instance = Instance(model, at)
        if instance.form and instance.form.degree < 2 and instance.form.has_continuum(period):
            return []
        found = _cycles_at(model, period, at)
    except InputError:
        raise ProofError("The cycles at a parameter could not be listed.") from None
    if found.box or not found.complete or any(c.stability == "undecided" for c in found.cycles):
        raise ProofError("The cycles at a parameter could not all be found.")
    stable = [cycle for cycle in found.cycles if cycle.stability == "stable"]
    if superstable:
        if any(cycle.trace_sign is None for cycle in stable):
            raise ProofError("A multiplier could not be told from 0.")
        stable = [cycle for cycle in stable if cycle.trace_sign == 0]
    return [start_through(model, cycle.points(BITS), at, like) for cycle in stable]


def superstable_at(like: CycleClass, value: Real) -> list[Start]:
    """Every superstable real cycle of this period at a rational parameter; else ProofError."""
    if value.exact is None:
        raise ProofError("Cycles are listed at rational parameters only.")
    return starts_at(like.model, like.period, to_fraction(value.exact), like, superstable=True)
