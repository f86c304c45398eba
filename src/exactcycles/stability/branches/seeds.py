"""One cycle at one rational parameter: its system, and whether it is the same as another."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice, product

from flint import arb

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.reals import Computed, Real
from exactcycles.errors import ProofError
from exactcycles.formulas.tree import derivative
from exactcycles.maps.model import Map
from exactcycles.maps.pieces import Itinerary, Piece, pieces_over
from exactcycles.maps.structure import moduli_over, respects_angles
from exactcycles.maps.symmetry import central_symmetry
from exactcycles.solving.arcs import solved
from exactcycles.solving.boxes import grown, holds
from exactcycles.solving.linear import Matrix, Vector, enclosed_inverse, rows_of
from exactcycles.solving.newton import IsolatedSolution
from exactcycles.stability.systems.functions import Residuals, functions
from exactcycles.stability.systems.lattice import coordinates, lattice_of
from exactcycles.stability.systems.one_sided import Signs
from exactcycles.stability.systems.reduced_system import ReducedSystem
from exactcycles.stability.systems.reduction import systems_of

BITS = 160
"""The precision at which cycles are followed."""
SEAM = Fraction(-1009, 65537)
"""The share of a turn at which a periodic angle starts, where no round point lies."""

# Two tight solutions are compared in a box of this radius.
_NEARBY = 2.0**-80
_MOST_ITINERARIES = 256


@dataclass(frozen=True, eq=False)
class Seed:
    """A regular solution of a system at a rational parameter, in tight balls."""

    system: ReducedSystem
    u: Vector
    parameter: Fraction

    @staticmethod
    def near(system: ReducedSystem, guess: Vector, parameter: Fraction) -> "Seed":
        """The solution that Newton's method finds from a guess, or ProofError."""
        return Seed(system, solved(system.at(parameter), guess), parameter)

    @cached_property
    def cycle(self) -> list[Number]:
        """Its points, and then the parameter."""
        return self.system.cycle(self.u)

    @cached_property
    def signs(self) -> Signs:
        """Of the system's tests, as far as they are proved."""
        return self.system.signs(self.system.tests, self.u)

    @cached_property
    def is_stable(self) -> bool | None:
        """None if that is not proved, or a test is so near 0 that the cycle cannot be followed."""
        verdict, others = self.system.is_stable(self.signs), self.system.other_margins(self.u)
        if verdict is False or any(margin < 0 for margin in others):
            return False
        is_clear = len(self.signs) == len(self.system.tests) and all(m > 0 for m in others)
        return verdict if is_clear else None

    def coordinate(self, place: int) -> Real:
        """One entry of `cycle`, as a number of unlimited accuracy."""
        return Computed(lambda bits: self.system.cycle(self._root.balls(bits))[place])

    @cached_property
    def _root(self) -> IsolatedSolution:
        return IsolatedSolution(self.system.at(self.parameter), self.u)


def overlap(first: Vector, second: Vector) -> bool:
    """Whether two vectors of balls may be equal."""
    return all(map(arb.overlaps, first, second))


def lifted(model: Map, cycle: Vector, near: Vector) -> list[Number]:
    """A cycle, with each angle moved by whole turns to where it is nearest to `near`."""
    if not model.moduli:
        return list(cycle)
    triples = zip(cycle[:-1], near, moduli_over(model, BALLS) * len(cycle), strict=False)
    return [*(x - m * round(float((x - y) / m)) if m > 0 else x for x, y, m in triples), cycle[-1]]


def on_first_turn(model: Map, cycle: Vector) -> list[Number]:
    """A cycle with each angle on the turn that a search covers."""
    share = SEAM if respects_angles(model) else Fraction(-1, 2**100)
    middles = [m * BALLS.constant(share + Fraction(1, 2)) for m in moduli_over(model, BALLS)]
    return lifted(model, cycle, middles * len(cycle))


def copies(model: Map, cycle: Vector) -> Iterator[list[Number]]:
    """The same cycle from each of its points; and so its image in a centre of symmetry."""
    size, points = len(model.states), list(cycle[:-1])
    images = [points]
    if mirror := central_symmetry(model):
        offsets = functions(mirror.offsets, model.parameters).at(cycle[-1:])
        images.append([offsets[k % size] - x for k, x in enumerate(points)])
    for image, start in product(images, range(0, len(points), size)):
        yield [*image[start:], *image[:start], cycle[-1]]


def piece_at(model: Map, piece: Piece, point: Vector) -> tuple[Vector, Matrix]:
    """A piece's image and Jacobian, over balls for the states and the parameter."""
    slopes = tuple(derivative(f, x) for f in piece.components for x in model.states)
    values = functions((*piece.components, *slopes), (*model.states, *model.parameters)).at(point)
    return values[: len(model.states)], rows_of(values[len(model.states) :], len(model.states))


def pieces_along(model: Map, cycle: Vector) -> list[dict[Piece, bool]]:
    """For each point, the pieces that may hold it; each with whether it may lead to the next."""
    points, moduli, found = rows_of(cycle[:-1], len(model.states)), moduli_over(model, BALLS), []
    for point, following in zip(points, [*points[1:], points[0]], strict=True):
        own: dict[Piece, bool] = {}
        for piece in pieces_over(model, here := [*point, cycle[-1]]):
            gaps = [y - x for y, x in zip(piece_at(model, piece, here)[0], following, strict=True)]
            if not all(gap.is_finite() for gap in gaps):
                own[piece] = False
                continue
            turns = [
                round(float(gap / m)) if m > 0 else 0 for gap, m in zip(gaps, moduli, strict=True)
            ]
            leads_on = all(
                (gap - m * k).contains(0) for gap, m, k in zip(gaps, moduli, turns, strict=True)
            )
            own[piece.less_turns(turns, model)] = leads_on
        found.append(own)
    return found


def itineraries_along(steps: Sequence[dict[Piece, bool]]) -> list[Itinerary]:
    """Those that a cycle may have, from its `pieces_along`; ProofError if they are too many."""
    choices = ([piece for piece, leads_on in step.items() if leads_on] for step in steps)
    found = list(islice(product(*choices), _MOST_ITINERARIES + 1))
    if len(found) > _MOST_ITINERARIES:
        raise ProofError("A cycle meets too many borders at once.")
    return found


def may_solve(system: ReducedSystem, cycle: Vector) -> bool:
    """Whether a cycle in these balls may be a solution of a system."""
    u = system.unknowns(cycle)
    return overlap(system.cycle(u), cycle) and all(x.contains(0) for x in system.residual(u))


def is_only_cycle(model: Map, itinerary: Itinerary, cycle: Vector, other: Vector) -> bool:
    """Whether two cycles of an itinerary at one parameter are proved equal, by being so close."""
    box, lattice = [grown(x, 1, _NEARBY) for x in cycle], lattice_of(model, itinerary)
    symbols = coordinates(lattice.dimension)
    whole = Residuals(lattice.plain_residuals, [*(x.value for x in symbols), *model.parameters])
    slopes = [row[:-1] for row in whole.jacobian(box)]
    return holds(box, other) and enclosed_inverse(slopes) is not None


def solution_in(system: ReducedSystem, cycle: Vector, parameter: Fraction) -> Seed | None:
    """A cycle in tight balls as a solution of a system; None if it is not one.

    It must solve the system's itinerary. ProofError if neither is proved.
    """
    if not may_solve(system, cycle):
        return None
    seed = Seed.near(system, system.unknowns(cycle), parameter)
    if not is_only_cycle(system.model, system.lattice.itinerary, cycle, seed.cycle):
        raise ProofError("A cycle could not be told from another.")
    return seed


def has_shorter_period(model: Map, cycle: Vector) -> bool:
    """Whether a stable cycle in tight balls repeats itself. ProofError if that is not decided."""
    size, points = len(model.states), cycle[:-1]
    for start in (size * d for d in proper_divisors(len(points) // size)):
        turned = lifted(model, [*points[start:], *points[:start], cycle[-1]], cycle)
        if overlap(turned, cycle):
            words = itineraries_along(pieces_along(model, cycle))
            if words and all(is_only_cycle(model, word, cycle, turned) for word in words):
                return True
            raise ProofError("A cycle could not be told from a shorter one.")
    return False


def classified(model: Map, cycle: Vector, parameter: Fraction) -> Seed | None:
    """A stable cycle in tight balls, in the narrowest system that it solves.

    None if its period is shorter than its length, and ProofError if that system is not found.
    """
    if has_shorter_period(model, cycle):
        return None
    cycle = on_first_turn(model, cycle)
    for itinerary in itineraries_along(pieces_along(model, cycle)):
        for system in systems_of(model, itinerary):
            with suppress(ProofError):
                if (seed := solution_in(system, cycle, parameter)) and seed.is_stable:
                    return seed
    raise ProofError("A stable cycle is too near a neutral one, or a border, to be followed.")


def narrowest(seed: Seed) -> Seed | None:
    """A stable seed, `classified` anew unless it is clearly in no narrower class."""
    system, symbols = seed.system, coordinates(seed.system.lattice.dimension)
    names = (*(x.value for x in symbols), *system.model.parameters)
    defects = (functions(tuple(space.defects(symbols)), names) for space in system.narrower)
    is_apart = not any(all(x.contains(0) for x in each.at(seed.cycle)) for each in defects)
    if is_apart and not system.model.moduli and not has_shorter_period(system.model, seed.cycle):
        return seed
    return classified(system.model, seed.cycle, seed.parameter)
