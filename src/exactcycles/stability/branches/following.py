"""From a stable cycle to the first event that lies ahead of it, segment by segment."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf

from flint import arb

from exactcycles.arithmetic.reals import MINUS_INFINITY, PLUS_INFINITY, Exact, Real
from exactcycles.errors import ProofError
from exactcycles.formulas.normal_form import Factored
from exactcycles.solving.arcs import tangent_by_last
from exactcycles.solving.boxes import middle_of
from exactcycles.solving.chains import Chain, size_of
from exactcycles.solving.linear import Vector
from exactcycles.stability.branches.births import BirthSegment, ClassDeflation, deflations
from exactcycles.stability.branches.borders import attracts_on_border, departures
from exactcycles.stability.branches.events import (
    Border,
    Boundary,
    Degenerate,
    Event,
    Open,
    Regular,
    Unbounded,
)
from exactcycles.stability.branches.seeds import (
    Seed,
    classified,
    on_first_turn,
    overlap,
    pieces_along,
)
from exactcycles.stability.branches.segments import (
    ArcSegment,
    ExplicitSegment,
    Segment,
    Zero,
    is_exact,
)
from exactcycles.stability.branches.strides import strides
from exactcycles.stability.systems.reduced_system import ReducedSystem

_FIRST_STEP = 2.0**-6
# The far end of an arc has to be enclosed to this share of its step.
_SHARP = 2.0**-12
# A birth is looked for each time the margin of the eigenvalue 1 falls by this factor, below 1/2.
_FALL = 0.4
# It is tried if the gap to the parent has shrunk by this factor, from the last or from the default.
_NEARER, _FAR_PARENT = 0.9, 0.125
# A cycle is given up this far out. Each time it has grown by the factor, a short cut is sought.
_TOO_FAR, _GROWTH = 2.0**40, 4
# So many tries at a margin this small suggest that arcs only creep towards a singular point.
_CREEPING_TRIES, _CREEPING_MARGIN = 40, 1 / 16
# So do as many that each move the parameter by this share of its way so far.
_SLOW = 2.0**-10
# Outside the range, a cycle gets so many tries, and so many more for each unknown.
_TRIES_OUTSIDE, _TRIES_PER_UNKNOWN = 200, 60
_TRIES_BEFORE_STRIDES = 100
# A leg starts afresh beyond each border, and after strides.
_MOST_STARTS = 60


@dataclass
class Leg:
    """The stable cycles from a start to the first event, as the parameter moves one way."""

    direction: int
    system: ReducedSystem
    last: Vector
    """Balls around the last cycle that was proved stable, in the unknowns of `system`."""
    segments: list[Segment] = field(default_factory=list)
    event: Event = field(default_factory=Open)
    reaches_event: bool = True
    """Whether the segments run all the way, and not only to the last cycle."""
    tries_outside: int = 0

    def goes_on(self, u: Vector, horizon: "Horizon") -> bool:
        """Whether one more try is worth making, at a vector that ends with the parameter."""
        self.tries_outside += not horizon.between[0] <= float(u[-1]) <= horizon.between[1]
        is_spent = self.tries_outside > _TRIES_OUTSIDE + _TRIES_PER_UNKNOWN * len(self.last)
        is_past = horizon.stop is not None and self.direction * (u[-1] - horizon.stop) > 0
        return not (is_spent or is_past) and size_of(u) <= _TOO_FAR

    def last_seed(self) -> Seed:
        """The last cycle, or one right beside it on the last segments; or ProofError."""
        own = [segment for segment in self.segments[-2:] if segment.system is self.system]
        u = own[-1].beside(self.last) if own else self.last
        seed = Seed.near(self.system, u, middle_of(u[-1]))
        is_on = any(segment.holds(seed.u) for segment in own)
        if not (seed.is_stable and (is_on or (not self.segments and overlap(seed.u, self.last)))):
            raise ProofError("Newton's method left a branch.")
        return seed


@dataclass(frozen=True)
class Horizon:
    """How far a cycle is worth following."""

    between: tuple[float, float] = (-inf, inf)
    """The parameters that matter most."""
    stop: arb | None = None
    """A parameter past which nothing matters. If the stable cycles reach it, so do the segments."""
    short_cut: Callable[[Leg, bool], Event | None] = lambda leg, is_stuck: None
    """Another way to the event, for a cycle that is far out, or at which arcs are stuck."""


def follow(seed: Seed, direction: int, horizon: Horizon) -> Leg:
    """As the parameter rises (1) or falls (-1). An unstable cycle stops at any zero of a test."""
    leg = Leg(direction, seed.system, seed.u)
    short_cuts = _ShortCuts(leg, horizon)
    for _ in range(_MOST_STARTS):
        leg.system, leg.last = seed.system, seed.u
        found = (
            _exactly(seed, leg)
            if is_exact(seed.system)
            else _by_arcs(seed, leg, horizon, short_cuts)
        )
        if not isinstance(found, Seed):
            leg.event = found
            break
        seed = found
    leg.reaches_event &= not isinstance(leg.event, Open)
    return leg


def _ahead(
    start: Real, direction: int, system: ReducedSystem, end: Real | None = None
) -> ExplicitSegment:
    end = end or (PLUS_INFINITY if direction > 0 else MINUS_INFINITY)
    return ExplicitSegment(system, *(start, end)[::direction])


def _exactly(seed: Seed, leg: Leg) -> Event | Seed:
    """For a cycle that is a formula in the parameter."""
    system, way = seed.system, leg.direction
    parts = ExplicitSegment(system).divided(system.tests)[::way]
    zeros = [part for part in parts if isinstance(part, Zero)]
    passed = [zero for zero in zeros if way * (zero.u[-1] - seed.u[-1]) < 0]
    start = passed[-1].value if passed else MINUS_INFINITY if way > 0 else PLUS_INFINITY
    for zero in zeros[len(passed) :]:
        leg.segments.append(_ahead(start, way, system, zero.value))
        if found := _outcome(zero, leg):
            return found
        # The segment is open, so the next one starts a little before this zero.
        leg.segments.pop()
    leg.segments.append(_ahead(start, way, system))
    return Unbounded()


def _outcome(zero: Zero, leg: Leg) -> Event | Seed | None:
    """The event at a zero; or the cycle beyond it, if that has another system; or None."""
    system = leg.system

    def is_zero(quantity: Factored) -> bool:
        return not zero.vanishing.isdisjoint(quantity.factors)

    margins = system.one_sided.margins if system.one_sided else [[m] for m in system.boundary]
    boundaries = [Boundary(k) for k, group in enumerate(margins) if any(map(is_zero, group))]
    is_stable = system.is_stable(zero.signs)
    is_at_border = any(is_zero(value) for _, value in system.guards)
    if edges := [(value, edge) for value, edge in system.domain if is_zero(value)]:
        # Where a root only touches 0 the map is defined, but may have no slope.
        is_left = any(
            edge.is_one_sided and sum(k for f, k in value.powers if f in zero.vanishing) % 2
            for value, edge in edges
        )
        is_final = (is_left and not is_at_border) or not all(edge.is_closed for _, edge in edges)
        return Degenerate(zero.value) if is_final else Border(zero.value, is_final=False)
    if is_at_border and system.one_sided and is_stable is False:
        return Border(zero.value)
    # The eigenvalue 1 ends a branch on a border too. With -1, the other piece may hold points.
    if is_at_border and not (is_stable is False and Boundary.ONE in boundaries):
        return _across_border(zero, leg)
    if is_stable is not False:
        return None if is_stable else Border(zero.value, is_final=False)
    if not boundaries:
        return Border(zero.value)
    is_one_way = len(boundaries) == 1 or system.one_sided
    if not is_one_way:
        return Degenerate(zero.value, may_be_birth=Boundary.ONE in boundaries)
    return Regular(zero.value, boundaries[0], system.cycle(zero.u))


def _across_border(zero: Zero, leg: Leg) -> Border | Seed:
    model, cycle = leg.system.model, leg.system.cycle(zero.u)
    beyond = departures(model, cycle, leg.direction)
    if beyond.found and attracts_on_border(model, cycle, pieces_along(model, cycle)):
        segment, seed = beyond.found[0]
        leg.segments.append(segment)
        return seed
    return Border(zero.value, is_final=beyond.is_all and not beyond.found)


def _by_arcs(seed: Seed, leg: Leg, horizon: Horizon, short_cuts: "_ShortCuts") -> Event | Seed:
    system, way, signs = seed.system, leg.direction, dict(seed.signs)
    try:
        chain = Chain(system, seed.u, _heading(system, seed.u, way), _FIRST_STEP)
    except ProofError:
        return Open()
    while chain.goes_on() and leg.goes_on(here := chain.point, horizon):
        if event := short_cuts.from_here():
            return event
        if chain.tries % _TRIES_BEFORE_STRIDES == 0 and (beyond := _strode(leg, horizon)):
            return beyond
        with suppress(ProofError):
            chain.heading = chain.heading if chain.side else _heading(system, here, way)
        side, arc = chain.side, chain.attempt()
        try:
            if not (arc and all(x.rad() < chain.step * _SHARP for x in arc.face(side))):
                raise ProofError("An arc is too long.")
            zeros = (segment := ArcSegment(arc)).zeros_ahead(system.tests, signs, side)
        except ProofError:
            chain.retreat()
            continue
        leg.segments.append(segment.kept_to(signs))
        for zero in zeros:
            if found := _outcome(zero, leg):
                return found
            signs = {test: zero.signs[test] or -sign for test, sign in signs.items()}
            leg.segments.append(segment.kept_to(signs))
        chain.advance(arc, side)
        leg.last = chain.point
    return short_cuts.by_polynomials(is_stuck=True) or Open()


def _strode(leg: Leg, horizon: Horizon) -> Seed | None:
    """The cycle that strides lead to from the last one, if any. They stop as it grows."""
    farthest = _GROWTH * (size_of(leg.last) + 1)

    def goes_on(u: Vector) -> bool:
        return leg.goes_on(u, horizon) and size_of(u) <= farthest

    with suppress(ProofError):
        if found := strides(leg.last_seed(), leg.direction, goes_on):
            leg.segments += found[0]
            return found[1]
    return None


def _heading(system: ReducedSystem, u: Vector, direction: int) -> Vector:
    return [slope * direction for slope in tangent_by_last(system.jacobian(u))]


class _ShortCuts:
    """The events that no arc reaches: births, infinity, and what only polynomials can settle."""

    def __init__(self, leg: Leg, horizon: Horizon) -> None:
        self._leg, self._horizon = leg, horizon
        self._margin, self._size = 0.5 / _FALL, size_of(leg.last) + 1
        self._creeping, self._patience = 0, _CREEPING_TRIES
        self._is_birth_ahead = self._is_slow = False
        self._start, self._gaps = leg.last[-1], dict[ClassDeflation, float]()
        self._last: Vector = ()
        self._margins: list[float] = []

    def from_here(self) -> Event | None:
        """Each is tried only now and then, as its signs grow."""
        leg = self._leg
        if leg.last is not self._last:
            if self._last:
                t = leg.last[-1]
                self._is_slow = bool(abs(t - self._last[-1]) < _SLOW * abs(t - self._start))
            self._last = leg.last
            self._margins = [abs(float(m)) for m in leg.system.margins(leg.last).boundary]
        self._margin = max(self._margin, min(self._margins[0], 0.5 / _FALL))
        if self._margins[0] < _FALL * self._margin:
            self._margin = self._margins[0]
            if event := self._birth():
                return event
        if (size := size_of(leg.last)) > _GROWTH * self._size:
            self._size = size
            if event := self._for_ever() or self.by_polynomials(is_stuck=False):
                return event
        # Arcs are short beside a regular birth too, but will reach it unless another margin falls.
        is_tight = min(self._margins[self._is_birth_ahead :], default=1) < _CREEPING_MARGIN
        self._creeping += is_tight or (self._is_slow and not self._is_birth_ahead)
        if self._creeping > self._patience:
            self._patience *= 3
            return self.by_polynomials(is_stuck=True)
        return None

    def by_polynomials(self, is_stuck: bool) -> Event | None:
        """The horizon's own short cut."""
        event = self._horizon.short_cut(self._leg, is_stuck)
        self._leg.reaches_event = event is None
        return event

    def _birth(self) -> Event | None:
        leg, system, u = self._leg, self._leg.system, self._leg.last
        if not overlap(on_first_turn(system.model, cycle := system.cycle(u)), cycle):
            # The two halves of a child may meet a whole turn apart.
            try:
                seed = leg.last_seed()
                seed = classified(system.model, seed.cycle, seed.parameter) or seed
            except ProofError:
                return None
            system, u = seed.system, seed.u
        self._is_birth_ahead = False
        for deflation in deflations(system):
            z = deflation.coordinates(system).at(u)
            # Towards a fold the cycle comes no nearer to any parent.
            gap = size_of(z[deflation.means : -1])
            before, self._gaps[deflation] = self._gaps.get(deflation, _FAR_PARENT), gap
            if gap > _NEARER * before:
                continue
            with suppress(ProofError):
                birth = deflation.birth_near(z)
                if leg.direction * (birth.balls[-1] - u[-1]) > 0:
                    self._is_birth_ahead = True
                    side = 1 if birth.point.amplitude(z) > 0 else -1
                    segment = BirthSegment(system, birth, birth.point.arc_holding(z), side)
                    if segment.holds(u) and segment.divided(system.tests_and_trace):
                        leg.segments.append(segment)
                        return birth.event
        return None

    def _for_ever(self) -> Event | None:
        """For a cycle that is a formula in the parameter: no test has a zero from here on."""
        leg, system = self._leg, self._leg.system
        if system.places:
            return None
        import numpy as np

        from exactcycles.arithmetic.intervals.interval import Interval

        ray = Interval.of(leg.last[-1]).hull(Interval.of(np.float64(leg.direction * inf)))
        tests = system.tests_and_trace
        if any(
            x.holds_zero or x.partial for x in system.functions(tests).at([Interval.of(0), ray])
        ):
            return None
        start: Fraction = middle_of(leg.last[-1])
        leg.segments.append(_ahead(Exact(start), leg.direction, system))
        return Unbounded()
