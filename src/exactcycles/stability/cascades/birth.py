"""The child of a cycle with the eigenvalue -1, for the proof in `stability.births`.

The parent is taken as a fixed point of its return map g, and the child as a 2-cycle of g. With
g = -f^n, half of a symmetric cycle, that is a pitchfork.
"""

from contextlib import suppress

from flint import arb

from exactcycles.arithmetic.balls import Number, working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.equations.cycle_curve import CycleCurve, slopes_of
from exactcycles.equations.margins import margins_of, value_program
from exactcycles.equations.return_map import Jet, ReturnMap, centred
from exactcycles.errors import ProofError
from exactcycles.formulas.tree import Expression, symbol
from exactcycles.solving.arcs import tangent_by_last
from exactcycles.solving.boxes import SlantedAxes, grown, sign_of_ball
from exactcycles.solving.linear import Matrix, Vector, dot, rows_of, times
from exactcycles.stability.births import Deflation, StepBounds, nearly_stable
from exactcycles.stability.cascades.cycle_points import CyclePoint, point_at
from exactcycles.stability.spans import exact_middle

# The first child that is tried has this share of the size at which g is far from linear.
_FIRST_SIZE, _SHRINK, _ATTEMPTS = 0.18, 0.5, 24


class DoublingBirth(Deflation):
    """The birth at a point where the parent is proved to have the eigenvalue -1.

    ProofError if it is degenerate, or the map lacks three derivatives there.
    """

    # The axes are those of the birth, and their scales differ widely.
    room = 2.0**-80

    def __init__(self, parent: CyclePoint, bits: int) -> None:
        super().__init__(len(parent.model.states))
        self.parent, self._g, self._bits = parent, ReturnMap(parent.model, parent.orbit_type), bits
        with working_precision(bits):
            self._axes = _axes_at(parent, bits * 3 // 4)
            self._birth = self._axes.coordinates(parent.balls(bits * 3 // 4))
            jet = self._jet(box := [grown(x, 1, 2.0 ** (-bits * 3 // 4)) for x in self._birth])
            motion = self.motion(box, [self._step(jet)])
            if motion is None or not sign_of_ball(motion.growth):
                raise ProofError("The doubling is degenerate, or the map is not smooth there.")
            self._motion, self.direction = motion, sign_of_ball(motion.growth)
            """The side of the parent's parameter on which the child exists."""
            bend = jet[0, 0][0].abs_upper() + jet[0, 0, 0][0].abs_upper().sqrt()
            self._length = (1 / bend.max(1 / (1 + sum(map(abs, self._axes.origin))))).mid()
            *forms, last = self._axes.forms
            weight = abs(jet[0, self.size][0]) * self._length
            self.gauges: Matrix = [*forms, [x * weight for x in last]]
            """Linear forms in the point and the parameter, which the child moves about alike."""

    def _jet(self, box: Vector) -> Jet:
        """The derivatives of g over a box, in the coordinates of the birth."""
        axes, reach = self._axes, [x - x.mid() for x in box]
        jets = self._g.over(axes.placed([x.mid() for x in box]), axes.directions, reach, 3)
        middle, whole = (
            {k: times(axes.forms[:-1], [*x, int(k == (self.size,))]) for k, x in jet.items() if k}
            for jet in jets
        )
        return centred(middle, whole, reach)

    def _step(self, jet: Jet) -> StepBounds:
        def slope(i: int, *places: int) -> Expression:
            return symbol(f"<g{i} {tuple(sorted(places))}>")

        names = tuple(slope(i, *index).value for index in jet for i in range(self.size))
        evaluate = value_program(self.entries(slope), (*names, *self.variables)).bound(BALLS)
        values = [x for derivative in jet.values() for x in derivative]
        return StepBounds(slopes_of(jet, self.size), lambda rest: evaluate(*values, *rest))

    def steps(self, box: Vector) -> list[StepBounds] | None:
        """The one step of g."""
        step = self._step(self._jet(box))
        return [step] if nearly_stable(margins_of(step.slopes, step.slopes), self.size) else None

    def _split(self, u: Vector) -> tuple[list[Number], list[Number]]:
        """From the child's first point and the parameter, to its mean and its rest."""
        image = [*self._g.at(u, self._axes.directions)[()], u[-1]]
        first, second = map(self._axes.coordinates, (u, image))
        rest = [(a - b) / 2 for a, b in zip(first[:-1], second, strict=False)]
        return [(a + b) / 2 for a, b in zip(first, second, strict=True)], rest

    def holds(self, balls: Vector) -> bool:
        """Whether a 2-cycle of g through these tight balls is proved to be the child."""
        with working_precision(self._bits):
            mean, rest = self._split(balls)
            # The path back to the parent is known only roughly, so the box needs room around it.
            cover = [x.union(2 * x - m) for x, m in zip(self._birth, mean, strict=True)]
            spread = (rest[0] * rest[0] / self._length).abs_upper()
            cover[1:-1] = [grown(x, 1, spread) for x in cover[1:-1]]
            return bool(sign_of_ball(rest[0]) and self.birthplace(mean, rest, cover))

    def child(self) -> tuple[CyclePoint, float]:
        """A point of the child, and about how far it is from the parent."""
        model, orbit_type = self.parent.model, self.parent.child_type()
        with working_precision(self._bits):
            for k in range(_ATTEMPTS):
                e = self._length * _FIRST_SIZE * _SHRINK**k
                mean, rest = self.guess_child(self._birth, self._motion, e)
                guess = self._axes.placed([m + r for m, r in zip(mean, [*rest, 0], strict=True)])
                with suppress(ProofError):
                    point = point_at(model, orbit_type, exact_middle(guess[-1]), guess)
                    if self.holds(point.balls(self._bits // 2)):
                        return point, float(e)
        raise ProofError("The child was not found beside its parent.")


def _axes_at(parent: CyclePoint, bits: int) -> SlantedAxes:
    """Along the eigenvector of -1, across it, and along the parent's curve."""
    centre = [x.mid() for x in parent.balls(bits)]
    reading = CycleCurve(parent.model, parent.orbit_type).at(centre, roughly=True)
    across = _eigenbasis(
        [[x + int(i == j) for j, x in enumerate(row)] for i, row in enumerate(reading.monodromy)]
    )
    drift = [x.mid() for x in tangent_by_last(reading.jacobian)]
    return SlantedAxes(centre, [*([*v, arb(0)] for v in across), drift])


def _eigenbasis(matrix: Matrix) -> list[list[arb]]:
    """For a matrix with a simple eigenvalue near 0: its eigenvector, then a basis of the range."""
    if len(matrix) == 1:
        return [[arb(1)]]
    import numpy as np

    floats = np.array([[float(x) for x in row] for row in matrix])
    if not np.isfinite(floats).all():
        raise ProofError("The monodromy is not finite.")
    left, _, right = np.linalg.svd(floats)
    return [[arb(float(x)) for x in v] for v in (right[-1], *left.T[:-1])]


def best_turned(parent: CyclePoint, bits: int) -> CyclePoint:
    """The parent, begun at the point from which the child is best followed.

    On the line that is where its two points part fastest, beside the critical point. With several
    states it is where they part slowest, since a box there need not be thin across the attractor.
    """
    with working_precision(bits):
        model, tangent = parent.model, _axes_at(parent, bits // 2).directions[0][:-1]
        points, size, lengths = parent.orbit(bits // 2), len(tangent), []
        step = model.program(1).bound(BALLS, points[0][-1:])
        for point in points:
            lengths.append(dot(tangent, tangent).mid())
            tangent = [x.mid() for x in times(rows_of(step(*point[:-1])[size:], size + 1), tangent)]
    return parent.turned((max if size == 1 else min)(range(len(lengths)), key=lengths.__getitem__))
