"""Refuse a job that cannot fit before it starts, and announce one that will be long."""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass

from exactcycles.errors import InputError
from exactcycles.running.machine import usable_memory

BASE_MEMORY = 70e6
"""Bytes that the interpreter and the libraries take."""

_LONG_SECONDS = 20
_MAX_SECONDS = 365 * 86400
# Past this no machine could address the memory, and `force` would only hang this one.
_ADDRESSABLE = 2.0**56

_log = logging.getLogger("exactcycles")


@dataclass(frozen=True)
class Estimate:
    """What a job will cost."""

    seconds: float
    """On one core."""
    memory: float
    """Bytes at the peak, over all processes."""

    def then(self, later: "Estimate") -> "Estimate":
        """The cost of this work and of some that follows it."""
        return Estimate(self.seconds + later.seconds, max(self.memory, later.memory))

    def __str__(self) -> str:
        """
        >>> str(Estimate(400, 2.6e9))
        'about 2.6 GB of memory and 6.7 minutes of processor time'
        """
        if not math.isfinite(self.seconds + self.memory):
            return "more memory and time than any machine has"
        return f"about {_size(self.memory)} of memory and {_span(self.seconds)} of processor time"


def _in_units(value: float, units: dict[str, float]) -> str:
    fitting = [unit for unit, size in units.items() if size <= value] or list(units)[:1]
    return f"{float(f'{value / units[fitting[-1]]:.2g}'):g} {fitting[-1]}"


def _size(memory: float) -> str:
    return _in_units(memory, {"MB": 1e6, "GB": 1e9, "TB": 1e12, "PB": 1e15})


def _span(seconds: float) -> str:
    return _in_units(
        seconds, {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, "years": 365 * 86400}
    )


def no_cost(size: int) -> Estimate:
    """The estimate for no work."""
    return Estimate(0, 0)


def estimated(estimate_for: Callable[[int], Estimate], size: int) -> Estimate:
    """The estimate for `size`; an infinite one if it overflows."""
    try:
        return estimate_for(size)
    except OverflowError:
        return Estimate(math.inf, math.inf)


def admit(
    estimate_for: Callable[[int], Estimate],
    size: int,
    *,
    force: bool,
    noun: str = "period",
    job: str = "This job",
) -> Estimate:
    """The estimate for `size`, or InputError if it cannot fit. `estimate_for` may overflow."""

    def fits(estimate: Estimate) -> bool:
        return estimate.memory <= available and estimate.seconds <= _MAX_SECONDS

    estimate, available = estimated(estimate_for, size), usable_memory()
    possible = estimate.memory < _ADDRESSABLE
    if fits(estimate) or (force and possible):
        if estimate.seconds > _LONG_SECONDS:
            _log.info("%s will take %s.", job.removesuffix(" job"), estimate)
        return estimate
    fitting, too_large = 0, min(size, 2**64)
    while too_large - fitting > 1:
        middle = (fitting + too_large) // 2
        is_fit = fits(estimated(estimate_for, middle))
        fitting, too_large = (middle, too_large) if is_fit else (fitting, middle)
    way_out = f"the largest {noun} that would fit is {fitting}" if fitting else "ask for less"
    raise InputError(
        f"{job} would take {estimate}, and the limits here are {_size(available)} and a year; "
        f"{way_out}{' (--force overrides the estimate)' if possible else ''}."
    )
