"""Krawczyk's test on a batch of boxes, in doubles.

With m the middle of the box X, and any matrix C, the image is

    K = m - C F(m) + (I - C J(X)) (X - m).

Every zero of F in X lies in K. If K lies in the interior of X, then X holds exactly one zero. F has
to be continuous on X, and J(X) has to hold its slopes; at a corner, all the one-sided ones.
"""

from copy import copy
from dataclasses import dataclass

import numpy as np

from exactcycles.arithmetic.intervals.interval import TINY, ULP, Array, Interval, quietly
from exactcycles.solving.newton import Equations

# The matrices of one slice of a batch have about this many entries.
_SLICE_ENTRIES = 1 << 21
# Entries are kept above this, so that no product of two underflows; that would also be slow.
_FLOOR = 2.0**-400
# Unless one box in so many gains, a repeat spends its time on calling NumPy.
_FEWEST_REPEATED = 16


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


def krawczyk(system: Equations, boxes: Interval, repeats: int = 0) -> KrawczykImage:
    """The test on a batch that is not empty. Rows past the number of equations are parameters.

    With `repeats`, it is applied up to so many more times to the part of a box in its image.
    """
    parts = [_test(system, part, repeats) for part in in_slices(boxes)]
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
        # Most entries are exactly 0. The diagonal is always kept, so that no row is empty.
        places = [
            (i, j)
            for i, row in enumerate(rows)
            for j, entry in enumerate(row)
            if i == j or isinstance(entry.lo, np.ndarray) or entry.lo or entry.hi
        ]
        entries = Interval.stack([rows[i][j] for i, j in places], (boxes.count,))
        (at_row, self._columns), centres = np.transpose(places), entries.mid
        self._row_starts = np.searchsorted(at_row, np.arange(size))
        radii = entries.radius(centres) + _FLOOR
        self.valid = np.isfinite(radii).all(axis=0) & np.logical_not(entries.partial)
        """Where the Jacobian is defined and bounded throughout the box."""
        centres[:, ~self.valid] = radii[:, ~self.valid] = (at_row == self._columns)[:, None]
        middle = np.zeros((boxes.count, size, len(boxes)))
        middle[:, at_row, self._columns] = centres.T
        self._inverse, self._sizes = _inverses(middle[:, :, :size])
        # In any order of summation, a product of matrices is off by less than this share of
        # the product of their absolute values.
        self._rounding = (len(boxes) + 4) * ULP
        self._defect = self._inverse @ middle
        self._defect[:, range(size), range(size)] -= 1
        np.abs(self._defect, out=self._defect)
        self._spread = radii + self._rounding * abs(centres)

    def where(self, mask: Array) -> "Preconditioner":
        """The same for the boxes that a mask picks."""
        if mask.all():
            return self
        part = copy(self)
        part.valid, part._spread = self.valid[mask], self._spread[:, mask]
        whole = self._inverse, self._sizes, self._defect
        part._inverse, part._sizes, part._defect = (matrices[mask] for matrices in whole)
        return part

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
        spread = self._bound(np.add.reduceat(self._spread * radii[self._columns], self._row_starts))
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


def _inverses(matrices: Array) -> tuple[Array, Array]:
    """Rough inverses, and bounds on their entries. Any finite matrix will do if there is none."""
    try:
        inverses = np.linalg.inv(matrices)
    except np.linalg.LinAlgError:
        singular = ~(np.linalg.slogdet(matrices)[1] > -np.inf)
        nearly = np.eye(matrices.shape[1]) * ULP
        inverses = np.linalg.inv(np.where(singular[:, None, None], nearly, matrices))
    sizes = abs(inverses)
    if not sizes.max() < 1 / _FLOOR:
        inverses = np.where(sizes < 1 / _FLOOR, inverses, 0.0)
        sizes = abs(inverses)
    sizes += _FLOOR
    return inverses, sizes


@quietly
def _test(system: Equations, boxes: Interval, repeats: int) -> KrawczykImage:
    linear = Preconditioner(system, boxes)
    image, noise = _image(system, linear, boxes)
    # A derivative can be defined where the function is not, as that of log x is.
    partial = Interval.stack(system.residual(list(boxes)), (boxes.count,)).partial
    size, contraction = linear.size, linear.contraction()
    valid = linear.valid & np.logical_not(partial) & np.isfinite(image.width).all(axis=0)
    whole = Interval(boxes.lo.copy(), boxes.hi.copy())
    whole.lo[:size] = np.where(valid, image.lo, -np.inf)
    whole.hi[:size] = np.where(valid, image.hi, np.inf)
    unique, before = _inside(whole[:size], boxes[:size]), boxes
    places = np.arange(boxes.count)
    for _ in range(repeats):
        # The slopes over a box also serve any part of it, so C need not be found again.
        rest = before.meet(whole[:, places])
        width = rest[:size].width.max(axis=0)
        gains = (4 * noise[places] < width) & (width < before[:size].width.max(axis=0) / 4)
        gains &= ~rest.is_empty.any(axis=0)
        if gains.sum() <= boxes.count // _FEWEST_REPEATED:
            break
        places, before, linear = places[gains], rest.where(gains), linear.where(gains)
        image, noise[places] = _image(system, linear, before)
        whole.lo[:size, places] = np.fmax(image.lo, -np.inf)
        whole.hi[:size, places] = np.fmin(image.hi, np.inf)
        unique[places] |= _inside(image, before[:size])
    return KrawczykImage(
        whole, unique, np.where(valid, noise, 0.0), np.where(valid, contraction, np.inf)
    )


def _image(system: Equations, linear: Preconditioner, boxes: Interval) -> tuple[Interval, Array]:
    centre = boxes.mid
    step = linear.times(Interval.stack(system.residual(list(Interval.of(centre))), (boxes.count,)))
    reach = linear.remainder(boxes.radius(centre))
    return centre[: linear.size] - step + Interval(-reach, reach), step.width.max(axis=0)


def _inside(inner: Interval, outer: Interval) -> Array:
    return ((outer.lo < inner.lo) & (inner.hi < outer.hi)).all(axis=0)
