"""The stable cycle at a parameter in a window that was found by its kneading word."""

from fractions import Fraction

from flint import arb, fmpq

from exactcycles.arithmetic.balls import magnitude, working_precision
from exactcycles.arithmetic.reals import Exact, gap_bits
from exactcycles.cycles.finding import real_cycles
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.certification import proved_cycle
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ComputationError
from exactcycles.maps.model import Map
from exactcycles.solving.newton import newton_step
from exactcycles.stability.spans import Span


def attractors(model: Map, span: Span, at: Fraction) -> list[Cycle]:
    """The window's cycle, and its mirror image, by Newton's method from the critical points.

    No other cycle attracts at that parameter, so one that is proved stable is the window's.
    """
    instance, here = Instance(model, at), Exact(at)
    if span.period == 1:
        found = real_cycles(instance, 1, stable_only=True).cycles
        return [cycle for cycle in found if cycle.stability == "stable"]
    assert instance.form
    f, orbit_type, cycles = instance.form.f.real, OrbitType(span.period), []
    nearness = max(gap_bits(span.ends[0], here), gap_bits(here, span.ends[1]))
    guard = 4 * (nearness + span.period.bit_length() + abs(instance.form.radius_bits())) + 96
    system, cubic = instance.system(orbit_type, guard_bits=guard), f.degree() == 3
    with working_precision(2 * guard):
        centre: fmpq = -f[f.degree() - 1] / (f.degree() * f[f.degree()])
        offset = arb(-f.derivative()(centre) / (3 * f[3])).sqrt() if cubic else arb(0)
        for sign in (1, -1) if cubic and not span.symmetric else (1,):
            x = (centre + sign * offset).mid()
            for _ in range(guard):
                x, before = newton_step(system, [x])[0].mid(), x
                if magnitude((x - before).abs_upper()) < -guard:
                    break
            cycles.append(proved_cycle(instance, [x], orbit_type, guard))
    if any(cycle.stability != "stable" for cycle in cycles):
        raise ComputationError("The stable cycle of a window could not be found.")
    return cycles
