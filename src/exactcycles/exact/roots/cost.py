"""What listing a polynomial's roots costs. The constants are fitted to degrees from 100 to 2000."""

from collections.abc import Callable

from exactcycles.arithmetic.counting import cycle_count
from exactcycles.arithmetic.reals import bits_for
from exactcycles.exact.parts import Target
from exactcycles.exact.planning.normal_forms import normal_form
from exactcycles.exact.product.cost import product_seconds
from exactcycles.exact.product.offer import root_product
from exactcycles.exact.question import PolynomialQuestion
from exactcycles.maps.model import Map
from exactcycles.running.estimate import BASE_MEMORY, Estimate, estimated

# Times the cube of the degree. Periodic points, which crowd along a Julia set, need more rounds.
_ABERTH_SECONDS, _ABERTH_SECONDS_FOR_POINTS = 1.5e-8, 5e-8
_PRODUCTS_PER_COEFFICIENT, _PRODUCTS_PER_STEP = 5, 50
_SECONDS_PER_CYCLE = 3e-4
_TRIAL_POINTS, _TRIAL_PERIOD, _TRIAL_PREPERIOD = 32, 3, 2
# Below this many periodic points, the degree is not worth a trial.
_FEW_POINTS = 200


def listing_cost(
    model: Map | None, kind: str, target: Target | None, period: int, degree: float, digits: int
) -> Estimate:
    """The roots of one factor of this degree."""
    bits = bits_for(digits)
    product, memory = product_seconds(bits), degree * (2000 + 2 * bits)
    rate = _ABERTH_SECONDS_FOR_POINTS if kind == "dynatomic" else _ABERTH_SECONDS
    seconds = rate * degree**3 + _PRODUCTS_PER_COEFFICIENT * degree**2 * product
    costs = [Estimate(seconds, BASE_MEMORY + memory + degree**2)]
    has_cycles = model and target and degree and _has_cycles(model, target)
    if model and has_cycles and (offer := root_product(model, target, cores=1)):
        again = estimated(offer.estimate_for, period)
        each = _SECONDS_PER_CYCLE + _PRODUCTS_PER_STEP * period * product
        costs.append(Estimate(again.seconds + degree * each, again.memory + memory))
    # A record may claim a period that its degree belies.
    return min(costs, key=lambda cost: cost.seconds)


def _has_cycles(model: Map, target: Target) -> bool:
    from exactcycles.exact.roots.by_cycles import FamilyCycles

    return FamilyCycles.applies(model, target)


def expected_degree(
    model: Map, question: PolynomialQuestion, degree_of: Callable[[int, int], int]
) -> Callable[[int], float]:
    """The degree at each period, scaled from the `degree_of` a short period and preperiod.

    It is 0 where the degree is small, or where no formula counts the periodic points.
    """
    growth, preperiod = model.degree, min(question.preperiod, _TRIAL_PREPERIOD)
    is_counted = growth > 1 and (len(model.states) == 1 or normal_form(model))
    steps = min(question.steps + question.preperiod, _FEW_POINTS)
    if not is_counted or growth**steps * max(question.values, 1) < _FEW_POINTS:
        return lambda period: 0
    # With no parameter, the variable is the multiplier, of which a cycle has one.
    by_cycles = question.is_about_multipliers and not model.parameters
    for trial in range(min(question.steps, _TRIAL_PERIOD), 0, -1):
        is_short = trial == 1 or growth ** (trial + preperiod) <= _TRIAL_POINTS
        if is_short and (degree := degree_of(trial, preperiod)):
            rate = degree / cycle_count(trial, growth) / (1 if by_cycles else trial)
            tail = question.preperiod - preperiod
            return lambda n: rate * float(growth) ** (n + tail) / (n if by_cycles else 1)
    return lambda period: 0
