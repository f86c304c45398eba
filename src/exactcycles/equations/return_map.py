"""The return map g = f^period and its derivatives, enclosed over a slanted box.

The box is centre + sum y_i*direction_i, with each y_i in a ball around 0, in the space of the first
point and the parameter. Derivatives are by the y_i. Along the orbit, each point is enclosed by
Taylor's theorem from the derivatives so far, so the enclosures keep the shape that the map gives
them. With several states they are held in a frame that turns with the orbit (Lohner's QR method):
in fixed axes, wrapping them in a box at each step would make them grow exponentially.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import combinations, combinations_with_replacement
from math import hypot

from flint import arb, arb_mat

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import ZERO, Expression, derivative, symbol
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over, respects_angles
from exactcycles.solving.boxes import narrower
from exactcycles.solving.linear import Matrix, Vector, dot, rows_of

Index = tuple[int, ...]
"""The directions of one derivative, in rising order; () is the value."""

Jet = dict[Index, list[arb]]
"""For each derivative, a ball for each state."""


@dataclass(frozen=True)
class ReturnMap:
    """f^period for a map with one parameter, at the current precision."""

    model: Map
    orbit_type: OrbitType

    def at(self, centre: Vector, directions: Matrix, order: int = 1) -> Jet:
        """The value and the derivatives up to `order` (1 to 3) at a point, or over narrow balls."""
        return self._walk(centre, directions, order, None, 0)[0]

    def roughly(self, u: Vector) -> tuple[Vector, Matrix]:
        """The image of a point and its slopes by u, of which only the midpoints mean anything."""
        size, orbit, moduli = len(u) - 1, self.orbit_type, moduli_over(self.model, BALLS)
        step, point = self.model.program(1).bound(BALLS, u[size:]), u[:size]
        slopes, last = arb_mat(size + 1, size + 1, 1), [*[0] * size, 1]
        for k in range(orbit.period):
            values = step(*point)
            point = [x.mid() for x in values[:size]]
            if orbit.wraps:
                point = [x - m * n for x, m, n in zip(point, moduli, orbit.wraps[k], strict=True)]
            slopes = arb_mat(size + 1, size + 1, [*values[size:], *last]) * slopes
        return list(point), slopes.mid().tolist()[:size]

    def over(
        self, centre: Vector, directions: Matrix, reach: Vector, order: int
    ) -> tuple[Jet, Jet]:
        """The jet at the centre, and the derivatives up to `order` over the box with y in `reach`.

        They are not finite unless the map has that many derivatives there; order 1 allows corners.
        """
        return self._walk(centre, directions, max(order - 1, 1), reach, order)

    def _walk(
        self, centre: Vector, directions: Matrix, order: int, reach: Vector | None, box_order: int
    ) -> tuple[Jet, Jet]:
        model, orbit, size = self.model, self.orbit_type, len(self.model.states)
        count, rates = len(directions), [direction[size] for direction in directions]
        indices, box_indices = _indices(count, order), _indices(count, box_order)
        image_of = model.program().bound(BALLS, centre[size:])
        step = _step_program(model, count, order).bound(BALLS, [centre[size], *rates])
        point = [x.mid() for x in centre[:size]]
        # The first column is the distance from `point` to the true orbit.
        middle = _Columns(
            [
                [centre[i] - point[i], *(_first(directions, index, i) for index in indices)]
                for i in range(size)
            ]
        )
        whole = _Columns([[_first(directions, j, i) for j in box_indices] for i in range(size)])
        if reach is not None:
            constants = [centre[size] + dot(rates, reach), *rates]
            box_step = _step_program(model, count, box_order).bound(BALLS, constants)
            bends = [
                reach[i] * reach[j] if i != j else half_square(reach[i])
                for i, j in _indices(count, min(box_order, 2))[count:]
            ]
        moduli = moduli_over(model, BALLS)
        may_jump = bool(model.moduli) and not respects_angles(model)
        frame, square = _Frame(size), size * size
        for k in range(orbit.period):
            balls = [x + row[0] for x, row in zip(point, middle.rows, strict=True)]
            values = step(*balls, *[x for row in middle.rows for x in row[1:]])
            frame.turn(values[size : size + square])
            if reach is not None:
                balls = [
                    x + dot(reach, near[1:]) + dot(bends, far[count:])
                    if bends
                    else x + dot(reach, far)
                    for x, near, far in zip(balls, middle.rows, whole.rows, strict=True)
                ]
                over = box_step(*balls, *[x for row in whole.rows for x in row])
                whole.advance(frame, over[size : size + square], over[size + square :])
            # A slope can be finite where the map is not, as that of log(x) is for x < 0.
            defined = all(x.is_finite() for x in (values if reach is None else over)[:size])
            if not defined or not frame.is_finite or (may_jump and _at_seam(balls, moduli)):
                return _unbounded([(), *indices], size), _unbounded(box_indices, size)
            image = image_of(*point)
            if orbit.wraps:
                image = [x - m * n for x, m, n in zip(image, moduli, orbit.wraps[k], strict=True)]
            point, sources = [x.mid() for x in image], values[size + square :]
            for i in range(size):
                sources.insert(i * (len(indices) + 1), image[i] - point[i])
            middle.advance(frame, values[size : size + square], sources)
        rows = [[x + row[0], *row[1:]] for x, row in zip(point, middle.rows, strict=True)]
        return _jet([(), *indices], rows), _jet(box_indices, whole.rows)


def _at_seam(balls: Vector, moduli: Vector) -> bool:
    """Whether an angle may pass an end of its range, where a formula need not join up."""
    return any(m > 0 and not 0 < x < m for x, m in zip(balls, moduli, strict=True))


def centred(middle: Jet, whole: Jet, reach: Vector) -> Jet:
    """The derivatives over a box, each narrowed by its value at the centre and the next one.

    Any change of coordinates is best made before this, while terms can still cancel.
    """
    count, narrowed = len(reach), dict(whole)
    for index in reversed(_indices(count, max(map(len, whole)) - 1)):
        steeper = zip(*(narrowed[tuple(sorted((*index, k)))] for k in range(count)), strict=True)
        narrowed[index] = [
            narrower(old, value + dot(slopes, reach))
            for old, value, slopes in zip(whole[index], middle[index], steeper, strict=True)
        ]
    return narrowed


def half_square(reach: arb) -> arb:
    """A ball around y^2/2, for y in a ball around 0."""
    quarter: arb = reach.abs_upper() ** 2 / 4
    return quarter + arb(0, quarter.abs_upper())


def _first(directions: Matrix, index: Index, state: int) -> Number:
    return directions[index[0]][state] if len(index) == 1 else arb(0)


def _jet(indices: Sequence[Index], rows: Matrix) -> Jet:
    return {index: [row[k] for row in rows] for k, index in enumerate(indices)}


def _unbounded(indices: Sequence[Index], size: int) -> Jet:
    return {index: [arb("nan")] * size for index in indices}


class _Frame:
    """Orthogonal axes in which each Jacobian along the orbit is nearly triangular."""

    def __init__(self, size: int) -> None:
        self.size, self.is_finite = size, True
        self.axes = self.before = self.undo = arb_mat(size, size, 1)

    def turn(self, slopes: Vector) -> None:
        size = self.size
        if size == 1:
            self.is_finite = slopes[0].is_finite()
            return
        image = [float(x) for x in (arb_mat(size, size, slopes) * self.axes).entries()]
        self.is_finite = hypot(*image) < 1e300
        if self.is_finite:
            self.before, self.axes = self.axes, arb_mat(size, size, _orthogonal(image, size))
            self.undo = self.axes.inv()


def _orthogonal(entries: list[float], size: int) -> list[float]:
    if size == 2:
        length = hypot(entries[0], entries[2])
        c, s = (entries[0] / length, entries[2] / length) if length else (1.0, 0.0)
        return [c, -s, s, c]
    import numpy as np

    axes: list[float] = np.linalg.qr(np.reshape(entries, (size, size)))[0].ravel().tolist()
    return axes


class _Columns:
    """Vectors that each step multiplies by the Jacobian, and then adds something to."""

    def __init__(self, rows: list[list[Number]]) -> None:
        self.rows = rows
        self._in_frame: Number = arb_mat(rows) if len(rows) > 1 and rows[0] else None

    def advance(self, frame: _Frame, slopes: Vector, sources: Vector) -> None:
        size, width = frame.size, len(self.rows[0])
        if size == 1:
            slope = slopes[0]
            self.rows = [[slope * x + s for x, s in zip(self.rows[0], sources, strict=True)]]
            return
        turned = frame.undo * arb_mat(size, size, slopes) * frame.before
        self._in_frame = turned * self._in_frame + frame.undo * arb_mat(size, width, sources)
        self.rows = rows_of((frame.axes * self._in_frame).entries(), width)


@cache
def _indices(count: int, order: int) -> list[Index]:
    degrees = range(1, order + 1)
    return [index for k in degrees for index in combinations_with_replacement(range(count), k)]


def _partitions(index: Index) -> Iterator[list[Index]]:
    if not index:
        yield []
        return
    places = range(1, len(index))
    for count in range(len(index)):
        for chosen in combinations(places, count):
            for others in _partitions(tuple(index[k] for k in places if k not in chosen)):
                yield [(index[0], *(index[k] for k in chosen)), *others]


@lru_cache(maxsize=16)
def _step_program(model: Map, count: int, order: int) -> Program:
    """From a point and its derivatives to f, its Jacobian J, and the image's derivatives.

    Those come by Faà di Bruno's formula, without the term that is J times the same derivative.
    """
    names, indices = (*model.states, *model.parameters), _indices(count, order)
    slope = cache(derivative)

    def rate(name: str, index: Index) -> Expression:
        return symbol(f"<{name}{index}>") if name in model.states or len(index) == 1 else ZERO

    @cache
    def applied(f: Expression, blocks: tuple[Index, ...]) -> Expression:
        if not blocks or f is ZERO:
            return f
        return sum((applied(slope(f, n), blocks[1:]) * rate(n, blocks[0]) for n in names), ZERO)

    def source(f: Expression, index: Index) -> Expression:
        terms = (applied(f, tuple(sorted(p))) for p in _partitions(index) if len(p) > 1)
        return sum(terms, slope(f, names[-1]) * rate(names[-1], index))

    return Program(
        [
            *model.components,
            *(entry for row in model.jacobian for entry in row),
            *(source(f, index) for f in model.components for index in indices),
        ],
        [*model.states, *(rate(x, index).value for x in model.states for index in indices)],
        [names[-1], *(rate(names[-1], index).value for index in indices[:count])],
    )
