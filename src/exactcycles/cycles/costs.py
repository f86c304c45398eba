"""Rough time and memory of finding cycles, fitted to measurements, for refusing what cannot fit."""

from collections.abc import Callable
from dataclasses import dataclass
from math import log2
from os import PathLike

from exactcycles.errors import InputError
from exactcycles.running.estimate import BASE_MEMORY, Estimate, admit
from exactcycles.running.progress import Progress, silent

BYTES_PER_DIGIT = 0.42


@dataclass(frozen=True)
class Effort:
    """How a job may use the machine, and for how many decimals its result is wanted."""

    digits: int = 15
    force: bool = False
    jobs: int | None = None
    progress: Progress = silent
    checkpoint: str | PathLike[str] | None = None
    scheduler: object = None


def ball_product_seconds(digits: float) -> float:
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


def counting_cost(degree: int, period: int, digits: int) -> Estimate:
    """Every cycle of a polynomial recurrence is followed, complex ones too."""
    points = float(degree) ** period
    seconds = points * (2e-5 * period + 1e-4 * degree + 30 * degree * ball_product_seconds(digits))
    return Estimate(seconds, BASE_MEMORY + points * (1500 + 8 * BYTES_PER_DIGIT * digits))


def records_cost(numbers: float, digits: int) -> Estimate:
    """Enclosing, rounding and writing this many states of points."""
    seconds = numbers * (1e-5 + 20 * ball_product_seconds(digits))
    return Estimate(seconds, BASE_MEMORY + numbers * (300 + 8 * BYTES_PER_DIGIT * digits))
