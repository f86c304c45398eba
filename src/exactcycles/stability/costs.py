"""Rough time and memory, fitted to measurements, for refusing what cannot fit."""

from exactcycles.cycles.costs import BYTES_PER_DIGIT, ball_product_seconds
from exactcycles.cycles.costs import admit_job as admit_job
from exactcycles.running.estimate import BASE_MEMORY, Estimate


def listing_cost(count: float, period: int, digits: int) -> Estimate:
    """`count` windows of a family, of which the narrowest needs about 2 digits for each step."""
    search = 4e-5 * period + 3 * period**2 * ball_product_seconds(period)
    seconds = count * (search + 4e-5 * period + 50 * period * ball_product_seconds(digits))
    each = 7000 + 4 * period + 30 * BYTES_PER_DIGIT * (digits + 4 * period)
    return Estimate(seconds, BASE_MEMORY + count * each + _orbit_memory(period, digits))


def first_cost(period: int, digits: int) -> Estimate:
    """The first window of a period, which is never very narrow."""
    seconds = 5e-9 * period**2 + period * (5e-5 + 50 * ball_product_seconds(digits))
    return Estimate(seconds, BASE_MEMORY + _orbit_memory(period, digits))


def _orbit_memory(period: float, digits: int) -> float:
    return period * (500 + 1.5 * BYTES_PER_DIGIT * digits) + 60 * BYTES_PER_DIGIT * digits


def cascade_cost(period: int, doublings: int, digits: int, states: int) -> Estimate:
    """`states` is 0 for a map with kneading words; any other cycle is followed box by box.

    With several states, balls grow at every step, so the precision has to grow with the period.
    """
    longest = period * 2.0**doublings
    digits += int(longest) // 4 if states > 1 else 0
    seconds = longest * (100 + 500 * states**2) * ball_product_seconds(digits)
    seconds += longest * (5e-5 + 3e-3 * states**2)
    return Estimate(seconds, BASE_MEMORY + (2 + 10 * states**2) * _orbit_memory(longest, digits))


def locating_cost(max_period: int, digits: int) -> Estimate:
    """One long critical orbit, whose precision grows with its length, and then one window."""
    seconds = max_period * (
        20 * ball_product_seconds(max_period) + 50 * ball_product_seconds(digits)
    )
    memory = BASE_MEMORY + _orbit_memory(max_period, digits)
    return Estimate(seconds + 1e-9 * max_period**2, memory)


def search_cost(states: int, whole_line: bool, period: int, digits: int) -> Estimate:
    """The windows of a map without words. A range that the user gives may hold only a few."""
    count, unknowns = 2.0**period / (2 * period) + 1 if whole_line else 1, states * period
    each = 0.02 * unknowns + 2e-5 * unknowns**3 + 20 * unknowns**3 * ball_product_seconds(digits)
    balls = 2e4 * unknowns**2 + 100 * unknowns**2 * BYTES_PER_DIGIT * digits / count
    return Estimate(count * each, BASE_MEMORY + count * (balls / 10 + unknowns * digits * 4))
