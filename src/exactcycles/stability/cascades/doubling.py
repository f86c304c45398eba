"""The child of a long cycle with the eigenvalue -1, for the proof in `branches.deflation`.

The parent is taken as a fixed point of its return map g, and the child as a 2-cycle u + w, u - w.
Then G = (g(u + w) + g(u - w))/2 - u and H = (g(u + w) - g(u - w))/2 + w, so their derivatives are
means of those of g.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from flint import arb

from exactcycles.arithmetic.balls import Number, working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.equations.cycle_curve import CycleCurve, slopes_of
from exactcycles.equations.margins import margins_of
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.equations.return_map import Jet, ReturnMap, centred
from exactcycles.errors import ProofError
from exactcycles.solving.arcs import tangent_by_last
from exactcycles.solving.boxes import SlantedAxes, grown, holds, sign_of_ball
from exactcycles.solving.linear import Matrix, Vector, dot, rows_of, times
from exactcycles.stability.branches.deflation import BranchPoint, Deflation
from exactcycles.stability.cascades.cycle_points import CyclePoint, point_at
from exactcycles.stability.spans import exact_middle

# The first child that is tried has this share of the size at which g is far from linear.
_FIRST_SIZE, _SHRINK, _ATTEMPTS = 0.18, 0.5, 24
# The first arc beside a parent is about this share of the child's distance from it.
_FIRST_STEP = 0.5


@dataclass(frozen=True)
class Newborn:
    """A child beside its parent, with no superstable point and no event between them."""

    point: CyclePoint
    direction: int
    """The side of the parent's parameter on which it exists."""
    step: float
    """A first step for following it."""
    gauges: Matrix
    """Linear forms in the point and the parameter, which it moves about alike."""


class Doubling(Deflation):
    """At a point where the parent is proved to have the eigenvalue -1, in axes that suit it.

    ProofError if the doubling is degenerate, or the map lacks three derivatives there.
    """

    is_even = True

    def __init__(self, parent: CyclePoint, bits: int) -> None:
        self.means, self._bits = len(parent.model.states), bits
        self._parent, self._g = parent, ReturnMap(parent.model, parent.orbit_type)
        with working_precision(bits):
            self._axes = _axes_at(parent, bits * 3 // 4)
            birth = self._axes.coordinates(parent.balls(bits * 3 // 4))
            self._tight = [grown(x, 2, 2.0 ** (-bits * 3 // 4)) for x in birth]
            self._at_birth = self._latest = jet = self._jet_over(self._tight)
            self._point = BranchPoint(self, [*birth[:-1], *[arb(0)] * self.means, birth[-1]])
            bend = jet[0, 0][0].abs_upper() + jet[0, 0, 0][0].abs_upper().sqrt()
            self._length = (1 / bend.max(1 / (1 + sum(map(abs, self._axes.origin))))).mid()

    def _jet_over(self, box: Vector) -> Jet:
        """The derivatives of g over a box, in the coordinates of the birth."""
        axes, reach = self._axes, [x - x.mid() for x in box]
        jets = self._g.over(axes.placed([x.mid() for x in box]), axes.directions, reach, 3)
        middle, whole = (
            {k: times(axes.forms[:-1], [*x, int(k == (self.means,))]) for k, x in jet.items() if k}
            for jet in jets
        )
        return centred(middle, whole, reach)

    def _jet(self, z: Vector) -> Jet:
        pairs = zip(z[: self.means], z[self.means : -1], strict=True)
        box = [*(u + w.union(-w) for u, w in pairs), z[-1]]
        self._latest = self._at_birth if holds(self._tight, box) else self._jet_over(box)
        return self._latest

    def transverse(self, box: Vector) -> Matrix:
        """The Jacobian of g, plus the identity."""
        slopes = slopes_of(self._jet(box), self.means)
        return [[x + int(i == j) for j, x in enumerate(row)] for i, row in enumerate(slopes)]

    def deflated(self, box: Vector, v: Vector, s: arb) -> Matrix:
        """From the derivatives of g up to the third."""
        jet, states, t = self._jet(box), range(self.means), self.means

        @cache
        def along(count: int, i: int, *by: int) -> Number:
            """Of component i: `count` times along v, and then by these coordinates."""
            if not count:
                return jet[tuple(sorted(by))][i]
            return dot([along(count - 1, i, *by, j) for j in states], v)

        return [
            *(
                [
                    *(along(0, i, j) - int(i == j) for j in states),
                    *(s * along(1, i, j) for j in states),
                    along(0, i, t),
                    along(2, i) / 2,
                ]
                for i in states
            ),
            *(
                [
                    *(along(1, i, j) for j in states),
                    *(along(0, i, j) + int(i == j) for j in states),
                    along(1, i, t),
                    along(3, i) / 6,
                ]
                for i in states
            ),
        ]

    def holds(self, balls: Vector) -> bool:
        """Whether a 2-cycle of g through these tight balls is proved to be the child."""
        with working_precision(self._bits), suppress(ProofError):
            image = [*self._g.at(balls, self._axes.directions)[()], balls[-1]]
            pairs = list(zip(*map(self._axes.coordinates, (balls, image)), strict=True))
            *u, t = ((a + b) / 2 for a, b in pairs)
            z = [*u, *((a - b) / 2 for a, b in pairs[:-1]), t]
            if sign_of_ball(self._point.amplitude(z)) and self._point.arc_holding(z):
                # The last jet is over that arc. Only the eigenvalue 1 is near the unit circle.
                found = margins_of(*[slopes_of(self._latest, self.means)] * 2)
                return all(m > 0 for m in found.every[1:]) and (self.means > 2 or found.trace > 0)
        return False

    def child(self) -> Newborn:
        """A child as far from the parent as can be proved; or ProofError."""
        model, kind, size = self._parent.model, self._parent.orbit_type, self.means
        doubled = OrbitType(2 * kind.period, wraps=kind.wraps * 2)
        with working_precision(self._bits):
            *forms, last = self._axes.forms
            weight = abs(self._at_birth[0, size][0]) * self._length
            for k in range(_ATTEMPTS):
                z = self._point.guess(e := self._length * _FIRST_SIZE * _SHRINK**k)
                guess = self._axes.placed(
                    [*(u + w for u, w in zip(z[:size], z[size:], strict=False)), z[-1]]
                )
                with suppress(ProofError):
                    point = point_at(model, doubled, exact_middle(guess[-1]), guess)
                    if self.holds(point.balls(self._bits // 2)):
                        gauges = [*forms, [x * weight for x in last]]
                        return Newborn(point, self._point.growth, _FIRST_STEP * float(e), gauges)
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
