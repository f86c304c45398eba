"""Aberth's method parts roots that one double cannot."""

import numpy as np
from flint import acb, arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.solving.aberth import aberth, spacings


def test_roots_closer_than_rounding_are_parted():
    with working_precision(400), np.errstate(all="ignore"):
        third = acb(1) / 3
        roots = [third, third + arb((1, -100)), acb(0, 2)]

        def points(limbs):
            return [sum(map(acb, column)) for column in limbs.T.tolist()]

        def correction(limbs, rows, small):
            sums = (sum(1 / (z - root) for root in roots) for z in points(limbs[:, rows]))
            return np.array([complex(1 / total) for total in sums])

        starts = np.array([[1 + 1j, -1, 0.5 - 2j]])
        found = aberth(starts, np.arange(3), correction, lambda gap, _: gap * 1e-9, 200)
        for root in roots:
            assert sum(abs(z - root) < arb((1, -120)) for z in points(found)) == 1
        assert abs(spacings(found).min() * 2.0**100 - 1) < 1e-6
