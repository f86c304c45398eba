"""Interval arithmetic on NumPy arrays, rounded outwards."""

from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS

Interval.kind = INTERVALS
