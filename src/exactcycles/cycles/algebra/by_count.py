"""All cycles of a polynomial recurrence, with their number as the proof that none is missing.

As many distinct simple cycles as the paper's Theorem 5 allows are all of them.
"""

from functools import reduce
from itertools import accumulate, islice

from flint import acb, arb, fmpq

from exactcycles.arithmetic.balls import Number, working_precision
from exactcycles.arithmetic.counting import cycle_count
from exactcycles.cycles.algebra.polynomial_form import PolynomialForm
from exactcycles.cycles.algebra.recurrence import Recurrence
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.certification import recurrence_cycle_near
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.running.progress import Progress

_ATTEMPTS = 3


def simple_cycles(instance: Instance, period: int, progress: Progress) -> list[Cycle]:
    """Distinct simple cycles of exact period. Fewer than `cycle_count` if some nearly coincide."""
    from exactcycles.cycles.algebra.homotopy import guesses

    form = instance.form
    assert form
    count, found = cycle_count(period, form.degree), list[Cycle]()
    recurrence = Recurrence(form)
    for attempt in range(_ATTEMPTS):
        # In bits, how close to a collision the parameter may be: a long one can be close.
        nearness = min(instance.height_bits, 64 << 2 * attempt)
        spare = nearness + abs(form.radius_bits())
        for index, xs in enumerate(guesses(form, period, attempt), 1):
            try:
                found.append(recurrence_cycle_near(instance, recurrence, xs, spare))
            except ProofError:
                continue
            progress("cycles", index / count)
        found = _distinct(form, found, 64 + 2 * nearness)
        if len(found) == count:
            break
    return found


def linear_cycles(instance: Instance, period: int) -> list[Cycle]:
    """The isolated cycles of a form of degree 1 or less: one fixed point at most."""
    form = instance.form
    assert form
    gain = 1 - form.f.real[1] - form.b, -form.f.imag[1]
    if period > 1 or gain == (fmpq(0), fmpq(0)):
        return []

    def orbit(bits: int) -> list[list[Number]]:
        x = acb(form.f.real[0], form.f.imag[0]) / acb(*gain)
        return form.points([x if instance.complex_value else x.real])

    return [Cycle(instance, OrbitType(1), not instance.complex_value, orbit)]


def _fingerprint(xs: list[Number], size: arb) -> Number:
    """A sum over the turns of the cycle, of a function of all its points in their order."""
    weight, pole = arb(0.875), acb(0.1371, 0.2953)
    blend = reduce(lambda older, x: weight * older + x, xs) / (1 - weight ** len(xs))
    blends = accumulate(xs, lambda older, x: weight * older + x, initial=blend)
    return sum(1 / (each / size - pole) for each in islice(blends, 1, None))


def _distinct(form: PolynomialForm, cycles: list[Cycle], bits: int) -> list[Cycle]:
    """Those that provably differ, by a sum over the points that does not depend on the first."""
    scale = form.radius_bits()

    def signature(cycle: Cycle) -> acb:
        xs = [point[form.place] for point in cycle.points(bits + max(-scale, 0))]
        return acb(_fingerprint(xs, arb(2) ** scale))

    with working_precision(2 * bits + 64):
        signed = sorted(((signature(c), c) for c in cycles), key=lambda pair: pair[0].real.lower())
        kept, near = [], list[acb]()
        for ball, cycle in signed:
            near = [other for other in near if not other.real.upper() < ball.real.lower()]
            if not any(other.overlaps(ball) for other in near):
                kept.append(cycle)
                near.append(ball)
    return kept
