"""The boxes that doubles could not decide: cycles on corners and edges, and words for the rest.

If an exact orbit z lies on corners g = 0, then |g(w)| - |g(z)| = s (g(w) - g(z)) at any w, with s
either 1 or -1. So z is the only solution in a box if the Jacobian is regular for each choice of s.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from itertools import islice, product
from typing import Any

import numpy as np
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.cycles.proved.exact_values import EXACT_VALUES, NotExact, round_points
from exactcycles.cycles.search.problem import OrbitSearch
from exactcycles.cycles.search.tangencies import formal_multiplicity
from exactcycles.records.reports import Stability
from exactcycles.solving.linear import Matrix, Vector
from exactcycles.solving.pruning.driver import hull_of
from exactcycles.solving.pruning.krawczyk import Preconditioner, inflated

# A cluster grows by so many steps at most, each over a gap of this relative size.
_MOST_STEPS, _NEAR = 32, 2.0**-10
_MOST_CLUSTERS, _MOST_CORNERS, _NAMED = 64, 8, 3


def cluster_hulls(boxes: Interval) -> Iterator[Interval]:
    """Hulls of boxes that lie close together, each as a batch of one; the last takes the rest."""
    for number in range(1, _MOST_CLUSTERS + 1):
        if not boxes.count:
            return
        near = np.arange(boxes.count) < (1 if number < _MOST_CLUSTERS else boxes.count)
        for _ in range(_MOST_STEPS):
            around = inflated(hull_of(boxes.where(near)) + Interval(-_NEAR, _NEAR), 0, _NEAR)
            before, near = near, near | ~around.meet(boxes).is_empty.any(axis=0)
            if (before == near).all():
                break
        yield hull_of(boxes.where(near))
        boxes = boxes.where(~near)


@dataclass(frozen=True)
class RoundOrbit:
    """An exact solution found in a cluster."""

    cycle: Cycle | None
    """None if its period or its preperiod is shorter."""
    points: list[Vector]
    box: Interval
    alone: bool
    """Whether it is proved that the cluster holds no other solution."""
    lost: int = 0
    """How many cycles of the period asked for have shrunk onto it."""

    def is_same_as(self, other: "RoundOrbit") -> bool:
        """Whether both have the same points, and so are one orbit."""
        return self.points[0] in other.points and other.points[0] in self.points


def round_orbit(instance: Instance, search: OrbitSearch, cluster: Interval) -> RoundOrbit | None:
    """The solution with round points in a small cluster, if there is one."""
    if (
        search.widths(cluster).max() > _MOST_STEPS * _NEAR
        or search.widths(cluster)[search.rows :].any()
    ):
        return None
    orbit_type = search.wrapped([int(turns) for turns in cluster.lo[search.rows :, 0]])
    points = _exact_orbit(instance, search, inflated(cluster), orbit_type.wraps)
    if points is None:
        return None
    with working_precision(80):
        states = [x.rational if x.poly.degree() < 1 else x.ball() for p in points for x in p]
    box = Interval.stack([*map(Interval.of, states), *cluster[search.rows :]], (1,))
    region, corners = cluster.hull(box), -1
    with suppress(NotExact):
        evaluate = search.corners.bound(EXACT_VALUES)
        corners = sum(not g.sign() for point in points for g in evaluate(*point))
    choices = list(product((-1.0, 1.0), repeat=min(max(corners, 0), _MOST_CORNERS)))
    alone = search.corner_counts(region)[0] == corners <= _MOST_CORNERS
    alone = alone and not np.any(Interval.stack(search.residual(list(region))).partial)
    sides = (Preconditioner(_OneSided(search, signs), region) for signs in choices)
    alone = alone and all(side.contraction()[0] < 1 for side in sides)
    formal = None
    if not alone and instance.size == 1 and not search.corners.outputs:
        formal = formal_multiplicity(search.model, orbit_type, points[0][0], region[0, 0])
    alone = alone or formal is not None
    formal = None if orbit_type.preperiod else formal
    if (distinct := sum(point not in points[:k] for k, point in enumerate(points))) < len(points):
        return RoundOrbit(None, points, box, alone, (formal or 0) * distinct // len(points))

    def orbit(bits: int) -> Matrix:
        return [[x.ball() for x in point] for point in points]

    verdict = _at_corner(search, box, choices, search.corner_counts(box)[0] == corners)
    return RoundOrbit(
        Cycle(instance, orbit_type, True, orbit, formal or 1, verdict, exact=points),
        points,
        box,
        alone,
    )


def _exact_orbit(
    instance: Instance, search: OrbitSearch, box: Interval, wraps: tuple[tuple[int, ...], ...]
) -> list[Vector] | None:
    """An orbit through the box. Any point of a cycle may be the round one."""
    size = instance.size
    balls = [arb(side.mid[0], side.radius(side.mid)[0]) for side in box[: search.rows]]
    for k in range(1 if search.orbit_type.preperiod else search.length):
        system = instance.system(replace(search.orbit_type, wraps=wraps[k:] + wraps[:k]))
        for guess in round_points(balls[size * k : size * (k + 1)], 80):
            with suppress(NotExact), working_precision(80):
                if not any(defect.sign() for defect in system.residual(guess)):
                    turned = [tuple(point) for point in system.points(guess)[:-1]]
                    points: list[Vector] = [*turned[-k:], *turned[:-k]]
                    states = (x.ball() for point in points for x in point)
                    if all(map(arb.overlaps, balls, states)):
                        return points
    return None


def _at_corner(
    search: OrbitSearch, box: Interval, choices: Sequence[Sequence[float]], counted: bool
) -> Stability | None:
    """None if the orbit has a Jacobian; on the line, what its one-sided multipliers agree on."""
    if not counted or len(choices) == 2**_MOST_CORNERS:
        return "undecided"
    entries = [
        entry
        for signs in choices
        for row in _OneSided(search, signs).monodromy(list(box))
        for entry in row
    ]
    slopes = Interval.stack(entries, (1,))
    if np.any(slopes.partial):
        return "undecided"
    if len(choices) == 1:
        return None
    if len(search.model.states) == 1 and (slopes.magnitude < 1).all():
        return "stable"
    return (
        "unstable"
        if len(search.model.states) == 1 and (slopes.mignitude > 1).all()
        else "undecided"
    )


class _Signed(Interval):
    """An interval that carries a kind of its own."""

    kind: Any  # type: ignore[misc]


class _OneSided:
    """A search's equations, with a given sign at each corner that the box touches."""

    guard_bits = 0

    def __init__(self, search: OrbitSearch, signs: Sequence[float]) -> None:
        self._search, self._signs, self.residual = search, iter(signs), search.residual

    def constant(self, value: Fraction) -> Interval:
        """As for any intervals."""
        return INTERVALS.constant(value)

    def function(self, name: str) -> Callable[..., Interval]:
        """As for any intervals, but for `sign`."""

        def sign(x: Interval) -> Interval:
            return Interval.of(next(self._signs)) if x.holds_zero.all() else plain(x)

        plain = INTERVALS.function(name)
        return sign if name == "sign" else plain

    def _signed(self, u: Vector) -> Vector:
        first = _Signed(u[0].lo, u[0].hi)
        first.kind = self
        return [first, *u[1:]]

    def jacobian(self, u: Vector) -> Matrix:
        """For each equation, its slopes on these sides."""
        return self._search.jacobian(self._signed(u))

    def monodromy(self, u: Vector) -> Matrix:
        """The product of the slopes along the cycle."""
        rows = self._search.rows
        return self._search.system(u[rows:]).monodromy(self._signed(u[:rows]))


def left_open(search: OrbitSearch, boxes: Interval, exhausted: bool) -> str:
    """A sentence on where orbits may be missing, and why."""

    def place(box: Interval) -> str:
        ends = zip(search.model.states, box.lo[:, 0], box.hi[:, 0], strict=False)
        # An angle is searched from a little below 0, which means a little below a whole turn.
        moduli = search.model.moduli or [None] * len(search.model.states)
        return " and ".join(
            f"{_short(low, ROUND_FLOOR)} <= {name} <= {_short(high, ROUND_CEILING)}"
            + " (as an angle)" * bool(modulus is not None and low < 0)
            for (name, low, high), modulus in zip(ends, moduli, strict=True)
        )

    places = list(islice(cluster_hulls(boxes[: len(search.model.states)]), _NAMED + 1))
    if len(places) > _NAMED:
        places = [hull_of(boxes)]
    cause = (
        "The budget ran out there, as it does where periodic points fill a curve or pile up; "
        "--box can leave that part out"
        if exhausted
        else "There cycles collide or nearly so, or meet a corner, a pole or the edge of the domain"
    )
    return f"Left open: orbits with a point at {', or at '.join(map(place, places))}. {cause}."


def _short(value: float, rounding: str) -> str:
    """Six digits and at most 15 decimals, rounded outwards."""
    return f"{float(Context(6, rounding, -10).create_decimal_from_float(float(value))) + 0.0:.6g}"
