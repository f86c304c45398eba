"""Balls around the eigenvalues of a monodromy, multiple ones too."""

from math import prod

from flint import acb, acb_mat, arb, ctx

from exactcycles.checks.numbers.proofs.margins import Matrix, determinant, trace
from exactcycles.checks.numbers.proofs.shooting import around, without


def eigenvalues(monodromy: Matrix) -> list[acb]:
    """One ball for each eigenvalue, as often as it occurs.

    For distinct guesses z_i, let W_i = det(z_i - M) / prod(z_i - z_j). By Gershgorin's theorem,
    each connected union of k of the discs |z - z_i| <= d |W_i| holds k eigenvalues.
    """
    rows = without(monodromy, d := len(monodromy))
    if d == 1:
        return [acb(rows[0][0])]
    if d == 2:
        half = acb(trace(rows)) / 2
        square = half * half - determinant(rows)
        # Either root will do, so the cut of the square root is kept away from.
        root = (-square).sqrt() * 1j if square.real < 0 else square.sqrt()
        return [half + root, half - root]
    matrix, apart = acb_mat(rows), arb(2) ** -(ctx.prec // (d + 1))
    guesses = [(z + k * apart).mid() for k, z in enumerate(matrix.mid().eig(algorithm="approx"))]
    misses = (
        matrix.charpoly()(z) / prod(z - w for w in guesses[:k] + guesses[k + 1 :])
        for k, z in enumerate(guesses)
    )
    reach = 2 * d * sum(map(abs, misses), arb(0))
    return [around(z, reach) for z in guesses]
