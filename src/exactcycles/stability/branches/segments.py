"""Connected pieces of a system's curve, and how the zeros of tests divide them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from itertools import pairwise

from flint import arb, fmpz_poly

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.rationals import to_fmpq, to_fraction
from exactcycles.arithmetic.reals import (
    MINUS_INFINITY,
    PLUS_INFINITY,
    Exact,
    Real,
    by_size,
    compare,
    rational_between,
)
from exactcycles.errors import InputError, ProofError
from exactcycles.formulas.normal_form import as_fractions
from exactcycles.formulas.tree import Expression, is_algebraic, symbols_in
from exactcycles.solving.arcs import Arc, Section, arc_covering, solved
from exactcycles.solving.boxes import holds, middle_of
from exactcycles.solving.chains import Watch
from exactcycles.solving.linear import Vector
from exactcycles.solving.newton import IsolatedSolution
from exactcycles.solving.real_roots import real_roots
from exactcycles.stability.branches.coincidences import (
    meet_on_shorter_cycle,
    round_solution,
    vanish_at,
)
from exactcycles.stability.branches.seeds import BITS, Seed
from exactcycles.stability.branches.zeros import crossings, signs_on_face
from exactcycles.stability.systems.one_sided import Signs
from exactcycles.stability.systems.reduced_system import ReducedSystem, Tests

# On a shorter arc, a point has to be found to full accuracy before its parameter is fixed.
_SHORT = 2.0**-16
_RIM = 1 - 2.0**-10


@dataclass(frozen=True)
class Zero:
    """A point of a curve at which some tests are 0."""

    signs: Signs
    value: Real
    """The parameter."""
    u: Vector

    @property
    def vanishing(self) -> set[Expression]:
        """The tests that are 0."""
        return {test for test, sign in self.signs.items() if not sign}


@dataclass(frozen=True)
class SignedStretch:
    """An open, connected part of a curve on which no test is 0."""

    signs: Signs
    seed: Callable[[], Seed]
    """One of its cycles, if they have no eigenvalue 1; or ProofError."""


Division = list[SignedStretch | Zero]
"""A segment from end to end: stretches, and a zero between each two."""


class Segment(ABC):
    """A connected piece of the curve of a system."""

    system: ReducedSystem

    @property
    @abstractmethod
    def parameters(self) -> arb:
        """A ball around its parameters."""

    @abstractmethod
    def enclosure(self, parameters: arb) -> Vector:
        """Balls around its solutions at these parameters."""

    @abstractmethod
    def holds(self, u: Vector) -> bool:
        """Whether a solution in these tight balls is proved to lie on it."""

    @abstractmethod
    def guesses(self, parameter: arb) -> Iterator[Vector]:
        """Starts for Newton's method, towards its cycle at a parameter."""

    @abstractmethod
    def divided(self, tests: Tests) -> Division:
        """By the zeros of some tests; ProofError if they could not all be found."""

    @property
    def births(self) -> list[arb]:
        """The parameter at which its cycles are born, if it ends so."""
        return []

    def beside(self, u: Vector) -> Vector:
        """A solution in these balls or near them, which is clear of the segment's rim."""
        return u

    def kept_to(self, *stretches: Signs) -> "Segment":
        """Without its stretches of other signs, where the parameter does not tell them apart."""
        return self

    def halves(self) -> Iterator["Segment"]:
        """Two shorter segments that cover it, which are easier to divide; or ProofError."""
        raise ProofError("This segment cannot be halved.")


@lru_cache(maxsize=4096)
def polynomial_in(name: str, test: Expression) -> fmpz_poly | None:
    """One with the signs of a test, if that is a polynomial in this name alone."""
    if not (is_algebraic(test) and symbols_in(test) == {name}):
        return None
    try:
        (fraction,), _ = as_fractions([test])
    except InputError:
        return None
    terms = {int(powers[0]): c for powers, c in fraction.top.terms()}
    whole = fmpz_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])
    return whole if terms and fraction.bottom.is_constant() else None


def is_exact(system: ReducedSystem, more: Tests = ()) -> bool:
    """Whether the cycles are formulas in the parameter, and all that matters is a polynomial."""
    tests = (*system.tests_and_trace, *more)
    return not system.places and all(polynomial_in(system.names[-1], f) for f in tests)


@dataclass(frozen=True)
class ExplicitSegment(Segment):
    """The cycles of a system without unknowns, strictly between two parameters."""

    system: ReducedSystem
    low: Real = MINUS_INFINITY
    high: Real = PLUS_INFINITY

    @cached_property
    def parameters(self) -> arb:
        """A ball around its parameters."""
        ball: arb = self.low.ball(BITS).union(self.high.ball(BITS))
        return ball if ball.is_finite() else arb(0, arb("inf"))

    def enclosure(self, parameters: arb) -> Vector:
        """The parameters themselves."""
        return [arb(0), parameters]

    def holds(self, u: Vector) -> bool:
        """Whether the parameter is in range."""
        return bool(self.low.ball(BITS) < u[-1] < self.high.ball(BITS))

    def guesses(self, parameter: arb) -> Iterator[Vector]:
        """The parameter itself."""
        yield [arb(0), parameter]

    def seed_at(self, parameter: Fraction) -> Seed:
        """The cycle at a parameter."""
        return Seed(self.system, [arb(0), BALLS.constant(parameter)], parameter)

    def divided(self, tests: Tests) -> Division:
        """Exactly, by the real roots of polynomials."""
        polys = {test: polynomial_in(self.system.names[-1], test) for test in tests}
        roots: list[tuple[Real, Expression]] = []
        for test, poly in polys.items():
            if poly is None:
                raise ProofError("A test is no polynomial.")
            roots += [
                (t, test) for t in _roots(poly) if compare(self.low, t) < 0 < compare(self.high, t)
            ]
        values, vanishing = [self.low], list[set[Expression]]()
        for root, test in sorted(roots, key=lambda pair: by_size(pair[0])):
            if not root.is_same(values[-1]):
                values, vanishing = [*values, root], [*vanishing, set()]
            vanishing[-1].add(test)
        found: Division = []
        for k, (low, high) in enumerate(pairwise([*values, self.high])):
            at = rational_between(low, high)
            signs = {test: 1 if poly and poly(at) > 0 else -1 for test, poly in polys.items()}
            found.append(SignedStretch(signs, partial(self.seed_at, to_fraction(at))))
            for zeros in vanishing[k : k + 1]:
                u = [arb(0), high.ball(2 * BITS)]
                found.append(Zero(signs | dict.fromkeys(zeros, 0), high, u))
        return found


def _roots(poly: fmpz_poly) -> list[Real]:
    return _roots_of(tuple(map(int, poly.coeffs())))


@lru_cache(maxsize=4096)
def _roots_of(coefficients: tuple[int, ...]) -> list[Real]:
    return real_roots(fmpz_poly(list(coefficients)))


@dataclass(frozen=True)
class ArcSegment(Segment):
    """One proved arc, or some of its stretches."""

    arc: Arc[ReducedSystem]
    stretches: tuple[Signs, ...] = ()
    """The signs of the system's tests on each that belongs to it; with none, all do."""

    @property
    def system(self) -> ReducedSystem:  # type: ignore[override]
        """That of the arc."""
        return self.arc.curve

    @property
    def parameters(self) -> arb:
        """A ball around its parameters."""
        ball: arb = self.arc.box[-1]
        return ball

    def enclosure(self, parameters: arb) -> Vector:
        """The whole arc."""
        return self.arc.reach

    def holds(self, u: Vector) -> bool:
        """The box holds the arc and nothing else, and no two stretches have the same signs."""
        if not (is_on_arc := holds(self.arc.box, u)) or not self.stretches:
            return is_on_arc
        known = self.system.signs(self.system.tests, u).items()
        return any(all(signs[test] == sign for test, sign in known) for signs in self.stretches)

    def beside(self, u: Vector) -> Vector:
        """In tight balls, a little nearer to the arc's middle."""
        arc, place = self.arc, u[self.arc.axis].mid()
        if abs(place - arc.place(0)) < abs(arc.place(_RIM) - arc.place(0)):
            return u
        place += (arc.place(0) - place) * (1 - _RIM)
        return solved(Section(self.system, arc.axis, place.mid()), u)

    def kept_to(self, *stretches: Signs) -> Segment:
        """Without its other stretches."""
        return replace(self, stretches=stretches)

    def guesses(self, parameter: arb) -> Iterator[Vector]:
        """On the chords from the start to each face, and then at points along the arc."""
        start = self.arc.start
        for face in map(self.arc.face, (-1, 1)):
            if 0 <= (share := ((parameter - start[-1]) / (face[-1] - start[-1])).mid()) <= 1:
                yield [a + (b - a) * share for a, b in zip(start, face, strict=True)]
        yield from (self.arc.point(self.arc.place(share)) for share in (-0.9, 0, 0.9))

    def halves(self) -> Iterator[Segment]:
        """Two arcs that overlap."""
        return (replace(self, arc=half) for half in list(self.arc.halves()))

    def watch(self, tests: Tests) -> Watch[ReducedSystem]:
        """Some tests along the arc."""
        system = self.system
        return Watch(self.arc, partial(system.values, tests), system.functions(tests).rates)

    def zeros_ahead(self, tests: Tests, signs: Signs, side: int) -> list[Zero]:
        """From a point at which the tests have these signs, to a face; or ProofError."""
        return self._zeros(tests, self.watch(tests), signs, side)

    def _zeros(
        self, tests: Tests, watch: Watch[ReducedSystem], signs: Signs, side: int
    ) -> list[Zero]:
        system, arc = self.system, self.arc

        @cache
        def root(k: int) -> IsolatedSolution:
            return arc.root(system.where(tests[k]), watch.guess_zero(k))

        @cache
        def exact(k: int) -> dict[str, Expression] | None:
            return round_solution(system.where(tests[k]), root(k).balls())

        def coincide(indices: list[int]) -> bool:
            own, point = [tests[k] for k in indices], exact(indices[0])
            if point and vanish_at(own, point):
                return True
            return meet_on_shorter_cycle(system, own, root(indices[0]).balls(), arc.box)

        def parameter(indices: list[int]) -> Real:
            ball = root(indices[0]).balls()[-1]
            for poly in filter(None, (polynomial_in(system.names[-1], tests[k]) for k in indices)):
                if len(near := [t for t in _roots(poly) if t.ball(BITS).overlaps(ball)]) == 1:
                    return near[0]
            value = (exact(indices[0]) or {}).get(system.names[-1])
            is_rational = value is not None and value.rational is not None
            return Exact(value.value) if value and is_rational else root(indices[0]).coordinate(-1)

        found, before = [], [signs[test] for test in tests]
        for indices, u in crossings(watch, before, side, lambda k: root(k).balls(), coincide):
            own = [tests[k] for k in indices]
            found.append(Zero({**signs, **dict.fromkeys(own, 0)}, parameter(indices), u))
            signs = {**signs, **{test: -signs[test] for test in own}}
        return found

    def divided(self, tests: Tests) -> Division:
        """Each test must have a sign, or be monotone."""
        arc, watch = self.arc, self.watch(tests)
        if (first := signs_on_face(watch, range(len(tests)), -1)) is None:
            raise ProofError("A test may have two zeros on an arc.")
        signs = dict(zip(tests, first, strict=True))
        zeros, found = self._zeros(tests, watch, signs, 1), Division()
        places = [arc.place(-1), *(zero.u[arc.axis] for zero in zeros), arc.place(1)]
        for k, (low, high) in enumerate(pairwise(places)):
            found.append(SignedStretch(signs, partial(self._seed, low, high)))
            for zero in zeros[k : k + 1]:
                found.append(zero)
                signs = {test: zero.signs[test] or -sign for test, sign in signs.items()}
        return found

    def _seed(self, low: arb, high: arb) -> Seed:
        arc, place = self.arc, ((low + high) / 2).mid()
        u = arc.point(place)
        if not high - low > _SHORT:
            u = solved(Section(self.system, arc.axis, place), u)
        seed = Seed.near(self.system, u, middle_of(u[-1]))
        if not (self.holds(seed.u) and low < seed.u[arc.axis] < high):
            raise ProofError("Newton's method left the arc.")
        return seed


def covering(system: ReducedSystem, box: Vector, more: Tests = ()) -> Segment:
    """A segment that holds every solution in a small box, or ProofError."""
    if is_exact(system, more):
        room = box[-1].rad() + 2.0**-48
        low, high = (Exact(to_fmpq(middle_of(box[-1] + side * 2 * room))) for side in (-1, 1))
        return ExplicitSegment(system, low, high)
    if (arc := arc_covering(system, box)) is None:
        raise ProofError("A box may hold two curves.")
    return ArcSegment(arc)


def cycle_on(segments: Sequence[Segment], parameter: Fraction) -> Seed | None:
    """A stable cycle of one of the segments at a parameter, if one is found."""
    ball = BALLS.constant(parameter)
    near = [each for each in segments if each.parameters.overlaps(ball)]
    for segment in sorted(near, key=lambda each: float(abs(each.parameters.mid() - ball))):
        for guess in segment.guesses(ball):
            with suppress(ProofError):
                seed = Seed.near(segment.system, guess, parameter)
                if segment.holds(seed.u) and seed.is_stable:
                    return seed
    return None
