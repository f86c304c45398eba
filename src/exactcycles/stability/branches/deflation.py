"""Where a cycle is born from another, and its own equations are singular.

Write the equations as G(u, w, t) = 0 and H(u, w, t) = 0, where w = 0 is the parent and H is 0
there. A child has w = e v, with one component of v equal to 1. If a symmetry changes the sign of w,
as at a doubling or a pitchfork, then G is even in w and H is odd, and the amplitude is s = e^2.
Otherwise it is s = e. Either way the deflated equations

    G(u, e v, t) = 0,        H(u, e v, t)/e = 0

are smooth in (u, v, t, s). At s = 0 they say that u is a parent and v a null vector of H_w: that is
the branch point. With D for the derivative along v, each entry of their Jacobian is a mean, over
the segment from the parent to the child, of

              by u      by v        by t      by s
      G       G_u       s D G_w     G_t       D^2 G/2       (without a symmetry, s G_w and D G)
      H/e     D H_u     H_w         D H_t     D^3 H/6       (without a symmetry, D^2 H/2)

So `solving.arcs` proves one arc of them through the branch point, with s as its axis. If t is
monotone on it, no child on it has the eigenvalue 1.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from flint import arb

from exactcycles.arithmetic.balls import Number, square
from exactcycles.errors import ProofError
from exactcycles.solving.arcs import Arc, arc_through, tangent_by_last
from exactcycles.solving.boxes import grown, holds, sign_of_ball
from exactcycles.solving.linear import Matrix, Vector, enclosed_inverse, enclosed_solution

# By what share of its longest side a box is wider than the children in it.
_ROOM = 1 / 64


class Deflation(ABC):
    """The derivatives of G and H. A vector z holds u, then w, then the parameter."""

    means: int
    """The length of u."""
    is_even: bool
    """Whether a symmetry changes the sign of w."""

    @abstractmethod
    def transverse(self, box: Vector) -> Matrix:
        """H_w over a box."""

    @abstractmethod
    def deflated(self, box: Vector, v: Vector, s: arb) -> Matrix:
        """The table above over a box, with a column for every component of v."""


def null_directions(matrix: Matrix) -> tuple[Vector, int, int]:
    """For a nearly singular matrix: about its null vector, its largest place, and a spare row."""
    if len(matrix) == 1:
        return [arb(1)], 0, 0
    import numpy as np

    rough = np.array([[float(x.mid()) for x in row] for row in matrix])
    if not np.isfinite(rough).all():
        raise ProofError("A map is undefined at a branch point.")
    left, _, right = np.linalg.svd(rough)
    pivot, spare = int(abs(right[-1]).argmax()), int(abs(left[:, -1]).argmax())
    return [arb(float(x)) for x in right[-1] / right[-1][pivot]], pivot, spare


class BranchPoint:
    """The deflated equations as a `solving.arcs.Curve`, from a parent z at which H_w is singular.

    Their unknowns are u, v without its pivot, t and s. ProofError if the birth is degenerate.
    """

    def __init__(self, deflation: Deflation, parent: Vector) -> None:
        self.deflation, self.parent = deflation, parent
        _, self.pivot, self._spare = null_directions(slopes := deflation.transverse(parent))
        if (v := self._null_vectors(slopes)) is None:
            raise ProofError("A parent is singular in two directions.")
        self.start = self._deflated(parent, v, arb(0))
        self.tangent = tangent_by_last(self.jacobian(self.start))
        self.growth = sign_of_ball(self.tangent[-2])
        """The sign of dt/ds."""
        if not self.growth:
            raise ProofError("A birth is degenerate.")

    def _null_vectors(self, matrix: Matrix) -> list[Number] | None:
        """Every null vector of every matrix in these balls, scaled to 1 at the pivot."""
        k, rows = self.pivot, [row for i, row in enumerate(matrix) if i != self._spare]
        if not rows:
            return [arb(1)]
        minor = [[*row[:k], *row[k + 1 :]] for row in rows]
        if (inverse := enclosed_inverse(minor)) is None:
            return None
        v = enclosed_solution(minor, inverse, [-row[k] for row in rows])
        return [*v[:k], arb(1), *v[k:]]

    def _deflated(self, z: Vector, v: Vector, s: arb) -> list[Number]:
        return [*z[: self.deflation.means], *v[: self.pivot], *v[self.pivot + 1 :], z[-1], s]

    def direction(self, deflated: Vector) -> list[Number]:
        """v, with its 1."""
        v = deflated[self.deflation.means : -2]
        return [*v[: self.pivot], arb(1), *v[self.pivot :]]

    def amplitude(self, z: Vector) -> arb:
        """e."""
        e: arb = z[self.deflation.means + self.pivot]
        return e

    def swept(self, deflated: Vector) -> list[Number]:
        """A box around the children in these balls, and their segments to the parents."""
        s = deflated[-1]
        e = arb(0, s.abs_upper().sqrt().upper()) if self.deflation.is_even else s.union(arb(0))
        w = (e * x for x in self.direction(deflated))
        return [*deflated[: self.deflation.means], *w, deflated[-2]]

    def residual(self, u: Vector) -> Vector:
        """Never needed: an arc's enclosure rests on its start and its slopes."""
        raise NotImplementedError

    def jacobian(self, box: Vector) -> Matrix:
        """The slopes of the deflated equations."""
        rows = self.deflation.deflated(self.swept(box), self.direction(box), box[-1])
        k = self.deflation.means + self.pivot
        return [[*row[:k], *row[k + 1 :]] for row in rows]

    def guess(self, e: arb) -> list[Number]:
        """Roughly, the child with this e."""
        s = e * e if self.deflation.is_even else e
        moved = [x + slope * s for x, slope in zip(self.start, self.tangent, strict=True)]
        w = (e * x for x in self.direction(moved))
        return [x.mid() for x in (*moved[: self.deflation.means], *w, moved[-2])]

    def around(self, e: arb, thickness: float = 1) -> list[Number]:
        """A box with room for the children up to this e. It is thin where they hardly move."""
        means, s = self.deflation.means, e * e if self.deflation.is_even else e
        drifts = [abs(x) for x in (*self.tangent[:means], self.tangent[-2])]
        least = max(x.upper() for x in drifts) * _ROOM
        *u, t = (s * (x + least) * (thickness + _ROOM) for x in drifts)
        radii = [*u, *(e * (abs(x) + _ROOM) for x in self.direction(self.start)), t]
        return [grown(x, 1, radius) for x, radius in zip(self.parent, radii, strict=True)]

    def coordinates(self, box: Vector) -> list[Number] | None:
        """Balls around (u, v, t, s) for every child in a box."""
        e, w = self.amplitude(box), box[self.deflation.means : -1]
        if sign_of_ball(e):
            v: Vector | None = [x / e for x in w]
        else:
            # H is the mean of H_w over the segment from the parent, times w.
            segment = [*box[: self.deflation.means], *(x.union(arb(0)) for x in w), box[-1]]
            v = self._null_vectors(self.deflation.transverse(segment))
        return self._deflated(box, v, square(e) if self.deflation.is_even else e) if v else None

    def arc_holding(self, box: Vector) -> "BirthArc":
        """The arc from the branch point, on which every child in a box lies; or ProofError."""
        if cover := self.coordinates(box):
            span, slopes = cover[-1].union(arb(0)), [x * arb(1, 0.25) for x in self.tangent]
            arc = arc_through(self, self.start, len(cover) - 1, span, slopes, cover)
            if arc and sign_of_ball(arc.tangent[-2]):
                return BirthArc(arc)
        raise ProofError("A child is too far from its parent.")


@dataclass(frozen=True)
class BirthArc:
    """The children near a branch point: one curve for each sign of e, with no eigenvalue 1."""

    arc: Arc[BranchPoint]

    @property
    def box(self) -> list[Number]:
        """Around them all, in (u, w, t)."""
        return self.arc.curve.swept(self.arc.reach)

    def holds(self, z: Vector) -> bool:
        """Whether a solution in tight balls is proved to be one of the children."""
        point = self.arc.curve
        cover = point.coordinates(z) if sign_of_ball(point.amplitude(z)) else None
        return cover is not None and holds(self.arc.box, cover)

    @property
    def tangent(self) -> list[Number]:
        """The derivatives of (u, w, t) by e."""
        point, rates = self.arc.curve, self.arc.tangent
        e, means = point.amplitude(self.box), point.deflation.means
        growth = 2 * e if point.deflation.is_even else arb(1)
        turning = [*rates[means : means + point.pivot], arb(0), *rates[means + point.pivot : -2]]
        pairs = zip(point.direction(self.arc.reach), turning, strict=True)
        w = (v + e * rate * growth for v, rate in pairs)
        return [*(rate * growth for rate in rates[:means]), *w, rates[-2] * growth]
