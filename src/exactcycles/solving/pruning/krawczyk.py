"""Krawczyk's test on a batch of boxes, in doubles.

With m the middle of the box X, and any matrix C, the image is

    K = m - C F(m) + (I - C J(X)) (X - m).

Every zero of F in X lies in K. If K lies in the interior of X, then X holds exactly one zero. F has
to be continuous on X, and J(X) has to hold its slopes; at a corner, all the one-sided ones.
"""

from dataclasses import dataclass

import numpy as np

from exactcycles.arithmetic.intervals.interval import TINY, ULP, Array, Interval, quietly
from exactcycles.solving.newton import Equations

# The matrices of one slice of a batch have about this many entries.
_SLICE_ENTRIES = 1 << 21
# Entries are kept above this, so that no product of two underflows; that would also be slow.
_FLOOR = 2.0**-400


@dataclass(frozen=True)
class KrawczykImage:
    """The outcome of the test for each box of a batch."""

    image: Interval
    """A box that holds every solution in the box tested; all of space if nothing is known."""
    unique: Array
    """Whether there is exactly one solution, for each value of the parameters."""
    noise: Array
    """How wide rounding alone makes the image. A narrower box cannot be decided in doubles."""
    contraction: Array
    """A bound on the maximum norm of I - C J(X)."""


def inflated(boxes: Interval, share: float = 0.25, least: Array = 2.0**-44) -> Interval:
    """Boxes that hold these, wider by a share of their longest side and a least relative amount."""
    with np.errstate(all="ignore"):
        margin = share * boxes.width.max(axis=0) + least * boxes.magnitude.max(axis=0) + 2.0**-200
        return Interval(boxes.lo - margin, boxes.hi + margin)


def in_slices(boxes: Interval) -> list[Interval]:
    """A batch in parts whose Jacobians take little memory."""
    size = max(_SLICE_ENTRIES // len(boxes) ** 2, 1)
    return [boxes[:, k : k + size] for k in range(0, boxes.count, size)]


def krawczyk(system: Equations, boxes: Interval) -> KrawczykImage:
    """The test on a batch that is not empty. Rows past the number of equations are parameters."""
    parts = [_test(system, part) for part in in_slices(boxes)]
    return KrawczykImage(
        Interval.join([part.image for part in parts]),
        np.concatenate([part.unique for part in parts]),
        np.concatenate([part.noise for part in parts]),
        np.concatenate([part.contraction for part in parts]),
    )


class Preconditioner:
    """For each box, a matrix C near the inverse of the Jacobian, and a bound on |I - C J(X)|."""

    @quietly
    def __init__(self, system: Equations, boxes: Interval) -> None:
        rows = system.jacobian(list(boxes))
        self.size = size = len(rows)
        middle, radius = np.zeros((2, boxes.count, size, len(boxes)))
        self.valid = np.ones(boxes.count, bool)
        """Where the Jacobian is defined and bounded throughout the box."""
        for i, row in enumerate(rows):
            for j, entry in enumerate(row):
                if isinstance(entry.lo, np.ndarray) or entry.lo or entry.hi:
                    centre = entry.mid
                    middle[:, i, j], radius[:, i, j] = centre, entry.radius(centre) + _FLOOR
                    self.valid &= np.logical_not(entry.partial)
        self.valid &= np.isfinite(radius).all(axis=(1, 2))
        middle[~self.valid] = radius[~self.valid] = np.eye(size, len(boxes))
        self._inverse = _inverses(middle[:, :, :size])
        self._sizes = abs(self._inverse) + _FLOOR
        # In any order of summation, a product of matrices is off by less than this share of
        # the product of their absolute values.
        self._rounding = (len(boxes) + 4) * ULP
        self._defect = abs(np.eye(size, len(boxes)) - self._inverse @ middle)
        self._spread = radius + self._rounding * abs(middle)

    @quietly
    def times(self, vector: Interval) -> Interval:
        """C times a vector of intervals for each box."""
        centre = vector.mid
        spread = vector.radius(centre) + self._rounding * abs(centre)
        error = self._bound(_apply(self._sizes, spread))
        return Interval(-error, error) + Interval.of(_apply(self._inverse, centre))

    @quietly
    def remainder(self, radii: Array) -> Array:
        """A bound on |I - C J(X)| times a vector that is not negative, for each box."""
        spread = self._bound(_apply(self._spread, radii))
        return self._bound(_apply(self._defect, radii) + _apply(self._sizes, spread))

    def contraction(self) -> Array:
        """A bound on the maximum norm of I - C J(X). Below 1, a box holds one zero at most."""
        norm = self.remainder(np.ones(self._defect.shape[::-2])).max(axis=0)
        return np.where(self.valid, norm, np.inf)

    def _bound(self, total: Array) -> Array:
        """Above the true value of a rounded sum of products that are not negative."""
        return np.fmin(total * (1 + 2 * self._rounding) + TINY * 2**20, np.inf)


def _apply(matrices: Array, vectors: Array) -> Array:
    return (matrices @ np.ascontiguousarray(vectors.T)[:, :, None])[:, :, 0].T


def _inverses(matrices: Array) -> Array:
    """Rough inverses; any finite matrix will do where there is none."""
    try:
        inverses = np.linalg.inv(matrices)
    except np.linalg.LinAlgError:
        singular = ~(np.linalg.slogdet(matrices)[1] > -np.inf)
        nearly = np.eye(matrices.shape[1]) * ULP
        inverses = np.linalg.inv(np.where(singular[:, None, None], nearly, matrices))
    return np.where(abs(inverses) < 1 / _FLOOR, inverses, 0.0)


@quietly
def _test(system: Equations, boxes: Interval) -> KrawczykImage:
    centre, shape = boxes.mid, (boxes.count,)
    linear = Preconditioner(system, boxes)
    step = linear.times(Interval.stack(system.residual(list(Interval.of(centre))), shape))
    reach = linear.remainder(boxes.radius(centre))
    image = centre[: linear.size] - step + Interval(-reach, reach)
    # A derivative can be defined where the function is not, as that of log x is.
    partial = Interval.stack(system.residual(list(boxes)), shape).partial
    valid = linear.valid & np.logical_not(partial) & np.isfinite(image.width).all(axis=0)
    lo, hi = np.where(valid, image.lo, -np.inf), np.where(valid, image.hi, np.inf)
    unknowns, parameters = boxes[: linear.size], boxes[linear.size :]
    return KrawczykImage(
        Interval(np.vstack([lo, parameters.lo]), np.vstack([hi, parameters.hi])),
        ((unknowns.lo < lo) & (hi < unknowns.hi)).all(axis=0),
        np.where(valid, step.width.max(axis=0), 0.0),
        np.where(valid, linear.contraction(), np.inf),
    )
