"""The superstable points on the arcs of a window."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache, partial
from math import prod

from flint import arb

from exactcycles.arithmetic.reals import Real
from exactcycles.equations.conditions import (
    critical_factors,
    passes_through,
    square_trace,
    trace,
)
from exactcycles.errors import ProofError
from exactcycles.formulas.tree import Expression
from exactcycles.maps.model import Map
from exactcycles.maps.structure import corners
from exactcycles.solving.boxes import sign_of_ball
from exactcycles.solving.chains import Watch
from exactcycles.solving.linear import Vector
from exactcycles.solving.newton import IsolatedSolution
from exactcycles.stability.windows.curves.class_system import ClassSystem
from exactcycles.stability.windows.curves.cycle_classes import ClassArc, CycleClass
from exactcycles.stability.windows.following.ends import (
    flipped,
    in_pieces,
    only_unknown,
    parameter_of,
    sides_at,
    watch_point,
)
from exactcycles.stability.windows.following.followed import FollowedWindow

# How often an arc may be halved, and how many halves a window may take in all.
_DEPTH, _MAX_HALVES = 14, 200


@dataclass(frozen=True)
class _Gauge:
    """A function on a curve of cycles, which is 0 where they are superstable."""

    system: ClassSystem
    along: Callable[[ClassArc], Watch[CycleClass]]


@lru_cache(maxsize=64)
def _factors(model: Map) -> tuple[Expression, ...]:
    return tuple(critical_factors(model))


def _gauges(cycles: CycleClass, box: Vector) -> Iterator[_Gauge]:
    """Those that may be 0 in the box: each factor of f' at each point, or else the trace."""
    if cycles.size == 2:
        name = "trace" if cycles.sign > 0 else "square_trace"
        condition = trace(0) if cycles.sign > 0 else square_trace(0)
        if not sign_of_ball(getattr(cycles.margins(box), name)):
            yield _Gauge(ClassSystem(cycles, condition), partial(_watch_trace, name=name))
    elif cycles.size == 1:
        for model in set(cycles.pieces) or [cycles.model]:
            for k, row in enumerate(cycles.values(_factors(model), box)):
                for factor, value in zip(_factors(model), row, strict=True):
                    if not sign_of_ball(value) and (not cycles.pieces or cycles.pieces[k] == model):
                        along = partial(watch_point, expression=factor, step=k)
                        yield _Gauge(ClassSystem(cycles, passes_through(factor), k), along)


def _watch_trace(arc: ClassArc, name: str) -> Watch[CycleClass]:
    cycles = arc.curve

    def rates(u: Vector, du: Vector) -> Vector:
        # The rates of the model are not those of its pieces.
        return [arb("nan") if cycles.pieces else getattr(cycles.margin_rates(u, du), name)]

    return Watch(arc, lambda u: [getattr(cycles.margins(u), name)], rates)


def _is_flat(cycles: CycleClass, box: Vector) -> bool:
    """Whether every cycle in the box is superstable."""
    found = cycles.margins(box)
    return cycles.size < 3 and (found.trace if cycles.sign > 0 else found.square_trace).is_zero()


def _jumps_past_zero(arc: ClassArc) -> bool:
    """Whether the arc may meet one corner, and is superstable on neither side of it."""
    if arc.curve.pieces or not corners(arc.curve.model):
        return False
    if (place := only_unknown(sides := sides_at(arc.curve, arc.reach))) is None:
        return False
    both = (in_pieces(arc.curve, flipped(sides, *place, sign)) for sign in (-1, 1))
    return not any(_is_flat(each, arc.reach) or any(_gauges(each, arc.reach)) for each in both)


@dataclass
class Centres:
    """The superstable points of a window, and what is not known of them."""

    values: list[Real] = field(default_factory=list)
    throughout: bool = False
    stretch: bool = False
    """Whether it is superstable on an interval, but not proved so beyond a corner."""
    doubts: list[arb] = field(default_factory=list)
    """Balls of parameters in which there may be another."""
    _halves: int = 0

    @staticmethod
    def of(window: FollowedWindow) -> "Centres":
        """Of the stable cycles on a window's arcs."""
        found, arcs = Centres(), window.arcs
        others = [arc for arc in arcs if not _is_flat(arc.curve, arc.reach)]
        found.stretch = len(others) < len(arcs)
        for arc in others:
            for gauge in _gauges(arc.curve, arc.reach):
                found._search(arc, gauge, _DEPTH)
        found.values.sort(key=lambda value: value.ball(100).mid())
        # Without corners the gauges are analytic, so one that is 0 on an arc is 0 on all.
        covered = not others and all(each.value for each in window.walks)
        everywhere = found.stretch and (covered or not corners(window.cycles.model))
        return Centres(throughout=True) if everywhere else found

    def _search(self, arc: ClassArc, gauge: _Gauge, depth: int) -> None:
        watch = gauge.along(arc)
        self.stretch |= (is_zero := watch.whole[0].is_zero())
        if is_zero or watch.sign(0) or _jumps_past_zero(arc):
            return
        with suppress(ProofError):
            if watch.is_monotone(0):
                if prod(watch.signs(0).values()) <= 0:
                    self._add(arc.curve, arc.root(gauge.system, watch.guess_zero(0)))
                return
        with suppress(ProofError):
            if depth and self._halves < _MAX_HALVES:
                self._halves += 2
                for half in list(arc.halves()):
                    self._search(half, gauge, depth - 1)
                return
        self.doubts.append(arc.box[-1])

    def _add(self, cycles: CycleClass, root: IsolatedSolution) -> None:
        u = root.balls()
        if cycles.pieces:
            sides = sides_at(cycles, u)
            if all(map(all, sides)) and in_pieces(cycles, sides) != cycles:
                return
        # In the plane, an arc that runs past the window's end may have a trace 0 there.
        if cycles.is_stable(u) and not any(u[-1].overlaps(old.ball(100)) for old in self.values):
            self.values.append(parameter_of(root))
