"""The zeros of some tests along an arc, in order. Every end and landmark is found in this way."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from exactcycles.errors import ProofError
from exactcycles.solving.arcs import SomeCurve
from exactcycles.solving.boxes import sign_of_ball
from exactcycles.solving.chains import Watch
from exactcycles.solving.linear import Vector


def signs_on_face(watch: Watch[SomeCurve], tests: Iterable[int], side: int) -> list[int] | None:
    """The signs of some tests on a face; None unless each has at most one zero on the arc."""
    signs = []
    for k in tests:
        sign = watch.sign(k) or (watch.is_monotone(k) and sign_of_ball(watch.on_face(k, side)))
        if not sign:
            return None
        signs.append(sign)
    return signs


class Crossed(NamedTuple):
    """A point of an arc at which these tests are 0."""

    tests: list[int]
    place: Vector
    """Tight balls around it, in the arc's coordinates."""


def crossings(
    watch: Watch[SomeCurve],
    before: Sequence[int],
    side: int,
    solve: Callable[[int], Vector],
    coincide: Callable[[list[int]], bool] = lambda _: False,
) -> list[Crossed]:
    """The zeros between a point of an arc, where the tests have the signs `before`, and a face.

    `solve` encloses the zero of a test, and `coincide` proves that several have the same zero.
    ProofError if the arc is too long to tell.
    """
    if (after := signs_on_face(watch, range(len(before)), side)) is None:
        raise ProofError("A test may have two zeros on an arc.")
    axis, found = watch.arc.axis, list[Crossed]()
    places = {k: solve(k) for k, sign in enumerate(before) if sign != after[k]}
    for k in sorted(places, key=lambda k: places[k][axis].mid() * side):
        if found and found[-1].place[axis].overlaps(places[k][axis]):
            found[-1].tests.append(k)
        else:
            found.append(Crossed([k], places[k]))
    if not all(len(each.tests) == 1 or coincide(each.tests) for each in found):
        raise ProofError("The zeros of two tests could not be told apart.")
    return found
