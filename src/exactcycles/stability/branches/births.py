"""The birth of a class of cycles from a narrower one, for the proof in `deflation`."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache

from flint import arb

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.reals import Exact, Real
from exactcycles.errors import ProofError
from exactcycles.formulas.tree import ONE, ZERO, Expression, replaced, symbol
from exactcycles.maps.model import Map
from exactcycles.maps.subspaces import Subspace, combination, components_along
from exactcycles.solving.arcs import solved
from exactcycles.solving.boxes import middle_of, sign_of_ball
from exactcycles.solving.chains import size_of
from exactcycles.solving.linear import Matrix, Vector, rows_of
from exactcycles.solving.newton import IsolatedSolution
from exactcycles.stability.branches.coincidences import round_solution, vanish_at
from exactcycles.stability.branches.deflation import (
    BirthArc,
    BranchPoint,
    Deflation,
    null_directions,
)
from exactcycles.stability.branches.events import Birth
from exactcycles.stability.branches.seeds import (
    Seed,
    itineraries_along,
    may_solve,
    narrowest,
    on_first_turn,
    overlap,
    pieces_along,
)
from exactcycles.stability.branches.segments import Division, Segment, SignedStretch
from exactcycles.stability.systems.functions import (
    Functions,
    Residuals,
    directional,
    functions,
    gradient,
)
from exactcycles.stability.systems.lattice import Lattice, coordinates
from exactcycles.stability.systems.reduced_system import ReducedSystem, Tests
from exactcycles.stability.systems.reduction import systems_of

_AMPLITUDE = symbol("<amplitude>")


class ClassDeflation(Deflation):
    """u is a point of the parent class, and w is at right angles to that within the child class."""

    def __init__(self, lattice: Lattice, child: Subspace, parent: Subspace) -> None:
        self.lattice, self.child, self.parent = lattice, child, parent
        self.means, self._normals = len(parent.free), parent.normals_in(child)
        self._symbols = coordinates(lattice.dimension)
        self._u = tuple(self._symbols[k].value for k in parent.free)
        self._w = tuple(f"<w {k}>" for k in range(len(self._normals)))
        self._v = {name: symbol(f"<v {k}>") for k, name in enumerate(self._w)}
        self.names = (*self._u, *self._w, *lattice.model.parameters)

    @cached_property
    def is_even(self) -> bool:  # type: ignore[override]
        """Whether a symmetry changes the sign of w."""
        return self.lattice.is_reflected_in(self.child, self.parent)

    @cached_property
    def points(self) -> list[Expression]:
        """A cycle's vector, from u and w."""
        points = self.parent.point(self._symbols)
        for name, normal in zip(self._w, self._normals, strict=True):
            for place, coefficient in normal.items():
                points[place] += symbol(name) * coefficient
        return points

    def coordinates_of(self, cycle: Sequence[Expression]) -> list[Expression]:
        """u and w, from the vector of a cycle of the child class."""
        origin = self.parent.point([ZERO] * len(cycle))
        offsets = [x - c for x, c in zip(cycle, origin, strict=True)]
        return [
            *components_along(self.parent.directions, offsets),
            *components_along(self._normals, offsets),
        ]

    @cached_property
    def _equations(self) -> tuple[list[Expression], list[Expression]]:
        residuals = self.lattice.residuals(self.points)
        return (
            [combination(direction, residuals) for direction in self.parent.directions],
            [combination(normal, residuals) for normal in self._normals],
        )

    @cached_property
    def transverse_entries(self) -> Functions:
        """H_w, row after row; and then H, which shows where the map is undefined."""
        h = self._equations[1]
        return functions((*(slope for f in h for slope in gradient(f, self._w)), *h), self.names)

    def transverse(self, box: Vector) -> Matrix:
        """H_w over a box."""
        return rows_of(self.transverse_entries.over(box), len(self._w))[:-1]

    def _along(self, expression: Expression, times: int = 1) -> Expression:
        for _ in range(times):
            expression = directional(expression, self._v)
        return expression

    @cached_property
    def _table(self) -> Functions:
        (g, h), order, entries = self._equations, 1 + self.is_even, []
        u, w, t = self._u, self._w, self.names[-1:]
        for f in g:
            by_v = (_AMPLITUDE * slope for slope in gradient(self._along(f, order - 1), w))
            entries += [*gradient(f, u), *by_v, *gradient(f, t), self._along(f, order) / order]
        for f in h:
            by_s = self._along(f, order + 1) / (6 if self.is_even else 2)
            moved = self._along(f)
            entries += [*gradient(moved, u), *gradient(f, w), *gradient(moved, t), by_s]
        names = (*self.names, *(v.value for v in self._v.values()), _AMPLITUDE.value)
        return functions((*entries, *g, *h), names)

    def deflated(self, box: Vector, v: Vector, s: arb) -> Matrix:
        """The Jacobian of the deflated equations; not finite if the map may be undefined."""
        values, count = self._table.over([*box, *v, s]), len(box) - 1
        if not all(x.is_finite() for x in values[-count:]):
            return [[arb("nan")] * (count + 2)] * count
        return rows_of(values[:-count], count + 2)

    @lru_cache(maxsize=64)  # noqa: B019 (deflations are cached themselves)
    def _branch_points(self, pivot: int) -> Residuals:
        """G = 0 and H_w v = 0 at w = 0, in u, v without its pivot, and t."""
        (g, h), v = self._equations, [each.value for each in self._v.values()]
        values = {**dict.fromkeys(self._w, ZERO), v.pop(pivot): ONE}
        equations = [replaced(f, values) for f in (*g, *map(self._along, h))]
        return Residuals(equations, (*self._u, *v, self.names[-1]))

    def birth_near(self, z: Vector) -> "ClassBirth":
        """The regular branch point that Newton's method finds from a guess, or ProofError."""
        u, t = [x.mid() for x in z[: self.means]], z[-1].mid()
        zeros = [arb(0)] * len(self._w)
        v, pivot, _ = null_directions(self.transverse([*u, *zeros, t]))
        try:
            equations = self._branch_points(pivot)
        except ZeroDivisionError:
            raise ProofError("The map is undefined where the cycle would be born.") from None
        balls = solved(equations, [*u, *v[:pivot], *v[pivot + 1 :], t])
        point = BranchPoint(self, [*balls[: self.means], *zeros, balls[-1]])
        return ClassBirth(self, point, equations, balls)

    def cycle(self, z: Vector) -> list[Number]:
        """The whole cycle, from u, w and the parameter."""
        return [*functions(tuple(self.points), self.names).at(z), z[-1]]

    def coordinates(self, system: ReducedSystem) -> Functions:
        """u, w and the parameter, as functions of a system's unknowns."""
        return _coordinates(self, system)


@lru_cache(maxsize=1024)
def _coordinates(deflation: ClassDeflation, system: ReducedSystem) -> Functions:
    return system.functions([*deflation.coordinates_of(system.points), symbol(system.names[-1])])


_deflation = lru_cache(maxsize=1024)(ClassDeflation)


@lru_cache(maxsize=1024)
def deflations(system: ReducedSystem) -> tuple[ClassDeflation, ...]:
    """One for each class inside that of a system which lies in no other such class."""
    inner = system.narrower if system.places else ()
    parents = [a for a in inner if not any(a != b and a <= b for b in inner)]
    return tuple(_deflation(system.lattice, system.space, parent) for parent in parents)


@dataclass(frozen=True, eq=False)
class ClassBirth:
    """A regular branch point."""

    deflation: ClassDeflation
    point: BranchPoint
    equations: Residuals
    balls: Vector

    @cached_property
    def _exact(self) -> dict[str, Expression] | None:
        return round_solution(self.equations, self.balls)

    @property
    def value(self) -> Real:
        """The parameter."""
        if self._exact and (short := self._exact[self.equations.names[-1]].rational) is not None:
            return Exact(short)
        return IsolatedSolution(self.equations, self.balls).coordinate(-1)

    @property
    def event(self) -> Birth:
        """What it is to the child's branch."""
        lattice, parent = self.deflation.lattice, self.deflation.parent
        length, cycle = len(lattice.itinerary), self.deflation.cycle(self.point.parent)
        period = lattice.period_of(parent.point(coordinates(lattice.dimension)))
        breaks = lattice.half_turn(parent) and not lattice.half_turn(self.deflation.child)
        points = cycle[: period * len(lattice.model.states)]
        return Birth(self.value, [*points, cycle[-1]], period, period < length or bool(breaks))

    def sides(self, system: ReducedSystem, box: Vector) -> list["BirthSegment"]:
        """The two segments on which all the children in a box lie, or ProofError."""
        arc = self.point.arc_holding(box)
        return [BirthSegment(system, self, arc, side) for side in (1, -1)]

    @property
    def sizes(self) -> Iterator[arb]:
        """Values of e that are worth a try, the largest first."""
        size = max(size_of(self.point.parent[:-1]), 1)
        return (arb(size * 2.0 ** (-k / 2)) for k in (*range(4, 24), *range(24, 48, 2)))

    def is_zero(self, system: ReducedSystem, test: Expression) -> bool:
        """Whether a function of a system's unknowns is proved to be 0 at the branch point."""
        shadow = self.deflation.parent.point(coordinates(system.lattice.dimension))
        values = {name: shadow[k] for name, k in zip(system.names, system.places, strict=False)}
        if vanish_at([test], values):
            return True
        try:
            return bool(self._exact) and vanish_at([replaced(test, values)], self._exact or {})
        except ZeroDivisionError:
            return False


@dataclass(frozen=True)
class BirthSegment(Segment):
    """The children on one side of a branch point, without the parent itself."""

    system: ReducedSystem
    birth: ClassBirth
    arc: BirthArc
    side: int
    """The sign of e."""

    @property
    def parameters(self) -> arb:
        """A ball around its parameters."""
        ball: arb = self.arc.arc.reach[-2]
        return ball

    @property
    def births(self) -> list[arb]:
        """The parameter of the branch point."""
        return [self.birth.balls[-1]]

    def enclosure(self, parameters: arb) -> Vector:
        """The whole arc."""
        return self.system.unknowns(self.birth.deflation.cycle(self.arc.box))

    def holds(self, u: Vector) -> bool:
        """Whether a solution is a child on this side."""
        z = self.birth.deflation.coordinates(self.system).at(u)
        return sign_of_ball(self.birth.point.amplitude(z)) == self.side and self.arc.holds(z)

    def guesses(self, parameter: arb) -> Iterator[Vector]:
        """From the tangent at the branch point."""
        point = self.birth.point
        s = abs((parameter - point.parent[-1]) / point.tangent[-2]).mid()
        yield self._guess(s.sqrt() if point.deflation.is_even else s)

    def _guess(self, size: arb) -> Vector:
        z = self.birth.point.guess(size * self.side)
        return self.system.unknowns(self.birth.deflation.cycle(z))

    def seed(self) -> Seed:
        """One of the children, or ProofError."""
        guess = self._guess(self.birth.point.amplitude(self.arc.box).rad() / 2)
        seed = Seed.near(self.system, guess, middle_of(guess[-1]))
        if not self.holds(seed.u):
            raise ProofError("Newton's method missed a newborn cycle.")
        return seed

    def divided(self, tests: Tests) -> Division:
        """As one stretch. A test may be 0 at the branch point, if it is monotone from there."""
        system, box = self.system, self.enclosure(self.parameters)
        own, signs = system.boundary[0].factors, {}
        for test, value in zip(tests, system.values(tests, box), strict=True):
            if sign := sign_of_ball(value):
                signs[test] = sign
            elif test not in own:
                signs[test] = self._sign_from_zero(test, box)
        # The margin of the eigenvalue 1 is not 0, so its factors have their signs at any child.
        seed = self.seed()
        if not all(test in signs or test in seed.signs for test in tests):
            raise ProofError("A newborn cycle is too near its parent.")
        return [SignedStretch({**seed.signs, **signs}, lambda: seed)]

    def _sign_from_zero(self, test: Expression, box: Vector) -> int:
        deflation, tangent = self.birth.deflation, self.arc.tangent
        rates = functions(tuple(deflation.points), deflation.names).rates(self.arc.box, tangent)
        direction = self.system.unknowns([*rates, tangent[-1]])
        sign = sign_of_ball(self.system.functions([test]).rates(box, direction)[0])
        if not (sign and self.birth.is_zero(self.system, test)):
            raise ProofError("A test may be 0 beside a birth.")
        return sign * self.side


def newborn_of(model: Map, parent: Vector) -> Seed:
    """A child of proved stability, from its parent's points in the child's own length.

    No test is 0 between the two, nor is the child superstable there. ProofError if none is found.
    """
    parent = on_first_turn(model, parent)
    itineraries = itineraries_along(pieces_along(model, parent))
    for system in systems_of(model, itineraries[0]) if len(itineraries) == 1 else ():
        for deflation in deflations(system) if may_solve(system, parent) else ():
            with suppress(ProofError):
                birth = deflation.birth_near(
                    deflation.coordinates(system).at(system.unknowns(parent))
                )
                if overlap(deflation.cycle(birth.point.parent), parent):
                    return _first_child(system, birth)
    raise ProofError("No regular birth was found.")


def _first_child(system: ReducedSystem, birth: ClassBirth) -> Seed:
    for e in birth.sizes:
        with suppress(ProofError):
            segment = birth.sides(system, birth.point.around(e))[0]
            segment.divided(system.tests_and_trace)
            if (seed := segment.seed()).is_stable is not None:
                return (seed.is_stable and narrowest(seed)) or seed
    raise ProofError("A birth could not be isolated.")
