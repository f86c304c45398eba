"""Rough time and memory, fitted to measurements, for refusing what cannot fit."""

from collections.abc import Callable
from math import log2

from exactcycles.errors import InputError
from exactcycles.running.estimate import Estimate, admit

_BASE_MEMORY = 60e6
_BYTES_PER_DIGIT = 0.42


def product_seconds(digits: float) -> float:
    """One multiplication of two balls, called from Python."""
    return float(3e-7 + min(1.2e-11 * digits**1.6, 1e-9 * digits * log2(digits + 2)))


def admit_job(
    estimate_for: Callable[[int, int], Estimate],
    size: int,
    digits: int,
    force: bool,
    noun: str = "period",
) -> Estimate:
    """Refuse the size if it is too large for any digits, and else the digits if they are."""
    try:
        return admit(lambda d: estimate_for(size, d), digits, force=force, noun="number of digits")
    except InputError:
        admit(lambda n: estimate_for(n, min(digits, 30)), size, force=force, noun=noun)
        raise


def listing_cost(count: float, period: int, digits: int) -> Estimate:
    """`count` windows of a family, of which the narrowest needs about 2 digits for each step."""
    search = 4e-5 * period + 3 * period**2 * product_seconds(period)
    seconds = count * (search + 4e-5 * period + 50 * period * product_seconds(digits))
    each = 7000 + 4 * period + 30 * _BYTES_PER_DIGIT * (digits + 4 * period)
    return Estimate(seconds, _BASE_MEMORY + count * each + _orbit_memory(period, digits))


def first_cost(period: int, digits: int) -> Estimate:
    """The first window of a period, which is never very narrow."""
    seconds = 5e-9 * period**2 + period * (5e-5 + 50 * product_seconds(digits))
    return Estimate(seconds, _BASE_MEMORY + _orbit_memory(period, digits))


def _orbit_memory(period: float, digits: int) -> float:
    return period * (500 + 1.5 * _BYTES_PER_DIGIT * digits) + 60 * _BYTES_PER_DIGIT * digits


def cascade_cost(period: int, doublings: int, digits: int, states: int) -> Estimate:
    """`states` is 0 for a map with kneading words; any other cycle is followed box by box.

    With several states, balls grow at every step, so the precision has to grow with the period.
    """
    longest = period * 2.0**doublings
    digits += int(longest) // 4 if states > 1 else 0
    seconds = longest * (100 + 500 * states**2) * product_seconds(digits)
    seconds += longest * (5e-5 + 3e-3 * states**2)
    return Estimate(seconds, _BASE_MEMORY + (2 + 10 * states**2) * _orbit_memory(longest, digits))


def orbits_cost(degree: int, period: int, digits: int) -> Estimate:
    """Every cycle is followed, complex ones too, since their count is the proof."""
    points = float(degree) ** period
    seconds = points * (5e-6 * period + 3e-5 * degree + 30 * degree * product_seconds(digits))
    return Estimate(seconds, _BASE_MEMORY + points * (1500 + 8 * _BYTES_PER_DIGIT * digits))


def locating_cost(max_period: int, digits: int) -> Estimate:
    """One long critical orbit, whose precision grows with its length, and then one window."""
    seconds = max_period * (20 * product_seconds(max_period) + 50 * product_seconds(digits))
    memory = _BASE_MEMORY + _orbit_memory(max_period, digits)
    return Estimate(seconds + 1e-9 * max_period**2, memory)


def general_windows_cost(degree: int, period: int, digits: int) -> Estimate:
    """The cycles at a parameter between each two real roots of the exact polynomials."""
    samples, each = 2.0**period / period + 4, orbits_cost(degree, period, 30)
    roots = samples * float(degree) ** period * 10 * product_seconds(digits)
    memory = each.memory + (float(degree) ** period + 100 * samples) * _BYTES_PER_DIGIT * digits
    return Estimate(2 * samples * each.seconds + roots, memory)
