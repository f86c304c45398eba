"""Krawczyk's test in balls, for equations that may depend on further unknowns.

With S the slopes over a box Y around 0, C a rough inverse of S, and F the values at Y's centre,
the image is K = -C F + (I - C S) Y. Every solution in Y lies in K. If K lies inside Y, then Y holds
exactly one solution, for each value of the further unknowns that F and S cover.
"""

from itertools import combinations

from flint import arb

from exactcycles.arithmetic.balls import Number
from exactcycles.solving.linear import Matrix, Vector, inverse, product, rough_inverse, times


def krawczyk_image(values: Vector, slopes: Matrix, reach: Vector) -> tuple[list[Number], float]:
    """K, for balls `reach` around 0; and a load that must be well below 1 for any to hold K."""
    rough = rough_inverse(slopes)
    rows = [
        [int(i == j) - x for j, x in enumerate(r)] for i, r in enumerate(product(rough, slopes))
    ]
    image = [s - v for s, v in zip(times(rows, reach), times(rough, values), strict=True)]
    pairs = combinations(range(len(rows)), 2)
    loops = [share(rows[i][j] * rows[j][i], arb(1)) ** 0.5 for i, j in pairs]
    return image, max(share(row[i], arb(1)) for i, row in enumerate(rows)) + max(loops, default=0)


def solve_enclosed(slopes: Matrix, right: Vector) -> list[Number]:
    """Balls around A^-1 b, for each matrix A in `slopes` and each vector b in `right`."""
    rough = rough_inverse(slopes)
    return times(inverse(product(rough, slopes)), times(rough, right))


def share(part: arb, whole: arb) -> float:
    """The largest size of one ball over that of another; infinite if that is undefined."""
    ratio = part.abs_upper() / whole.abs_upper()
    return float(ratio) if ratio.is_finite() else float("inf")


def sign_of_ball(ball: arb) -> int:
    """1 or -1 if that is proved, and else 0."""
    return 1 if ball > 0 else -1 if ball < 0 else 0
