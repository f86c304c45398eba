"""What a check will cost."""

from dataclasses import replace
from functools import lru_cache

from exactcycles.checks.comparison import RecordComparison
from exactcycles.checks.modular.pencil import Pencil, random_prime
from exactcycles.checks.modular.several_states import SeveralStates, SharedWork
from exactcycles.maps.model import Map
from exactcycles.records.polynomial import Polynomial
from exactcycles.running.estimate import BASE_MEMORY, Estimate

# Points are counted at the periods at which there should be no more than this many.
_COUNTED_POINTS = 100
_COUNTED_PERIODS = 6


def check_estimate(p: Polynomial, model: Map, whole: bool = False) -> Estimate:
    """For checking this record; with `whole`, even where single points would do, by polynomials."""
    fold, states, steps = float(p.fold or 1), len(model.states), p.period + p.preperiod
    points = float(max(model.degree, 1)) ** steps
    comparison = RecordComparison(replace(p, fold=p.fold and 1), model, False)
    route = comparison.by_polynomials() if whole else comparison.route()
    if route == comparison.at_points and states > 1:
        seconds = 6 * (5e-10 * fold * points**3 + 1e-8 * fold**3)
        return Estimate(seconds, BASE_MEMORY + 100 * (points**2 + fold**2))
    if states > 1:
        points = _points(model, p.period) * _points(model, 1) ** p.preperiod
        once = 2e-4 * points * states + 5e-9 * (states * points) ** 3
        memory = 100 * (states * points) ** 2
    elif route == comparison.at_points or p.kind in ("dynatomic", "misiurewicz"):
        once, memory = 6e-6 * points * (p.period + fold), 600 * points
    elif route == comparison.by_resultants:
        once, memory = 7e-6 * points * fold**2 * (2 - p.period % 2), 600 * points * fold
    else:
        once, memory = 1e-4 + 2e-7 * points**2 / p.period, 600 * points + 16 * points**2 / p.period
    runs = 2 * points + 4 if route in (comparison.on_a_pencil, comparison.by_resultants) else 1
    return Estimate(runs * (once + 1e-5 * fold), BASE_MEMORY + memory + 100 * fold * runs)


def _points(model: Map, period: int) -> float:
    """About how many points return after this many steps, from counts at short periods."""
    known, count, growth = 0, 1.0, float(max(model.degree, 1)) ** len(model.states)
    counts = [count]
    while known < min(period, _COUNTED_PERIODS) and count * growth <= _COUNTED_POINTS:
        known += 1
        counts.append(count := float(max(_counted(model, known), count)))
        # Odd and even periods may differ much, so the rate is taken over two steps.
        growth = (count / counts[-3]) ** 0.5 if known > 1 else min(growth, count + 1)
    return count * growth ** (period - known)


@lru_cache(maxsize=_COUNTED_PERIODS)
def _counted(model: Map, period: int) -> int:
    pencil = Pencil(model, random_prime(62))
    return SeveralStates(SharedWork(pencil), pencil.draw()).point_count(period)
