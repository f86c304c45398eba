"""The dynatomic and Misiurewicz polynomials of a map of one state, over the integers."""

from collections.abc import Sequence
from functools import reduce
from math import factorial, log2, prod

from flint import fmpz, fmpz_mpoly

from exactcycles.arithmetic.dynatomic import coprime_part, dynatomic, image, return_gap
from exactcycles.arithmetic.polynomial_ring import (
    Product,
    coefficients_in,
    degree_in,
    normalised,
    primitive_in,
)
from exactcycles.checks.irreducibility import factored
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.exact.line_maps import LineMap
from exactcycles.exact.multipliers import lam_of
from exactcycles.exact.question import CycleFindings
from exactcycles.running.estimate import BASE_MEMORY, Estimate
from exactcycles.running.progress import Progress

# Here the ring's last variable is the state.


def periodic_points(line: LineMap, orbits: OrbitType, findings: CycleFindings) -> Product:
    """The dynatomic polynomial of a period and a preperiod."""
    poly = dynatomic(line.top, line.bottom, lam_of(line.top[0]), orbits.period, orbits.preperiod)
    findings.curve, findings.cycles = poly.is_zero(), degree_in(poly, -1) > 0
    if not findings.cycles:
        return []
    is_monic = line.is_polynomial and line.top[-1].is_constant()
    return [(poly if is_monic else primitive_in(poly), 1)]


def misiurewicz_parameters(
    line: LineMap, orbits: OrbitType, findings: CycleFindings, progress: Progress
) -> Product:
    """The square-free polynomial of the parameters where a critical point has this exact type."""
    x = lam_of(line.top[0])
    top, bottom = image(line.top, line.bottom, (x, x**0))
    slope = top.derivative("lam") * bottom - top * bottom.derivative("lam")
    # The map loses degree where its two forms have a common zero, at infinity or not.
    leading = [side[-1] for side in (line.top, line.bottom) if len(side) > line.degree]
    degenerate = reduce(fmpz_mpoly.gcd, leading) * top.resultant(bottom, "lam")
    whole, findings.cycles = x**0, True
    for critical in (f for f, _, _ in factored(slope) if degree_in(f, -1) > 0):
        wanted, unwanted = _conditions(line, critical, orbits, progress)
        if all(unwanted) and not wanted:
            findings.always = True
        elif all(unwanted):
            found = _exactly(line, critical, orbits, wanted, unwanted, degenerate)
            whole = whole * (found / found.gcd(whole))
    return [(whole, 1)]


def _remainder(poly: fmpz_mpoly, divisor: fmpz_mpoly, steps: int = 0) -> fmpz_mpoly:
    """The pseudo-remainder in the state, after at least this many steps."""
    degree, x = degree_in(divisor, -1), lam_of(poly)
    *lower, leading = coefficients_in(divisor)
    rows = coefficients_in(poly)
    rows += [x * 0] * (degree + steps - len(rows))
    while len(rows) > degree:
        last, rows = rows[-1], [row * leading for row in rows[:-1]]
        for k, c in enumerate(lower, start=len(rows) - degree):
            rows[k] = rows[k] - last * c
    return sum((row * x**k for k, row in enumerate(rows)), x * 0)


def _conditions(
    line: LineMap, critical: fmpz_mpoly, orbits: OrbitType, progress: Progress
) -> tuple[fmpz_mpoly, list[fmpz_mpoly]]:
    """Modulo `critical`: what is 0 if its root has the type, and what is then 0 if not exactly."""
    x, period, tail = lam_of(critical), orbits.period, orbits.preperiod
    orbit, degree = [(x, x**0)], degree_in(critical, -1)
    for step in range(tail + period):
        progress("critical orbit", float(line.degree) ** (step - tail - period))
        point = image(line.top, line.bottom, orbit[-1])
        # Both sides take the same power of the leading coefficient, so their ratio stays.
        steps = max(degree_in(side, -1) for side in point) - degree + 1
        top, bottom = (_remainder(side, critical, steps) for side in point)
        if not bottom:
            return x**0, [bottom]
        common = reduce(fmpz_mpoly.gcd, coefficients_in(bottom) + coefficients_in(top))
        orbit.append((top / common, bottom / common))
    shorter = [(tail - 1, period), *((tail, period // int(p)) for p, _ in fmpz(period).factor())]
    wanted, *gaps = (
        _remainder(return_gap(orbit, *k), critical) for k in [(tail, period), *shorter]
    )
    return wanted, [*gaps, *(bottom for _, bottom in orbit[1:])]


def _exactly(
    line: LineMap,
    critical: fmpz_mpoly,
    orbits: OrbitType,
    wanted: fmpz_mpoly,
    unwanted: Sequence[fmpz_mpoly],
    degenerate: fmpz_mpoly,
) -> fmpz_mpoly:
    """The parameters at which `wanted` is 0 at a root of `critical` where nothing unwanted is."""
    norm, leading = normalised(critical.resultant(wanted, "lam")), coefficients_in(critical)[-1]
    common = reduce(fmpz_mpoly.gcd, map(norm.derivative, range(len(norm.degrees()))), norm)
    candidates = coprime_part(norm / common, [degenerate])
    sure: fmpz_mpoly = coprime_part(
        candidates, [leading, *(critical.resultant(u, "lam") for u in unwanted)]
    )
    if degree_in(critical, -1) == 1:
        return sure
    # Where one critical point fails or is at infinity, another may still have the type.
    doubtful = coprime_part(candidates / sure * leading, [degenerate])
    kept = (f for f, _, _ in factored(doubtful) if _holds_on(f, line, critical, orbits))
    return prod(kept, start=sure)


def _holds_on(prime: fmpz_mpoly, line: LineMap, critical: fmpz_mpoly, orbits: OrbitType) -> bool:
    """Whether a root of `critical` has the exact type where the irreducible `prime` is 0.

    This is Euclid's algorithm over the field of that hypersurface.
    """
    x = lam_of(prime)

    def trimmed(poly: fmpz_mpoly) -> fmpz_mpoly:
        rows = enumerate(coefficients_in(poly))
        return sum((c * x**k for k, c in rows if divmod(c, prime)[1]), x * 0)

    if degree_in(roots := trimmed(critical), -1) < 1:
        return False
    rest, unwanted = _conditions(line, roots, orbits, lambda stage, done: None)
    while rest := trimmed(rest):
        roots, rest = (divisor := primitive_in(rest)), _remainder(roots, divisor)
    # Unless some root avoids all that is unwanted, their product is nilpotent.
    product = x**0
    for factor in unwanted * degree_in(roots, -1):
        product = _remainder(product * factor, roots)
    return degree_in(roots, -1) > 0 and bool(trimmed(product))


def orbit_estimate(line: LineMap, steps: int, free: Sequence[int], keeps_state: bool) -> Estimate:
    """The cost of either polynomial, for an orbit of this many steps and these parameters."""
    coefficients, points = (*line.top, *line.bottom), float(max(line.degree, 1)) ** steps
    reach = (points - 1) / (line.degree - 1) if line.degree > 1 else steps
    degrees = [max(degree_in(c, k) for c in coefficients) * reach for k in free]
    degrees += [points] * keeps_state
    terms = prod(d + 1 for d in degrees) / factorial(max(len(degrees) - 1, 1)) / 2
    bits = reach * log2(sum(abs(int(v)) for c in coefficients for v in c.coeffs())) / 2
    seconds = terms * (1e-5 + 1e-8 * bits * (1 + line.degree**2 / 4)) + 1e-4 * steps
    # Products with few variables go by Kronecker substitution; the others term by term.
    seconds += 2e-9 * terms**2 * (len(degrees) > 3)
    return Estimate(seconds, BASE_MEMORY + terms * (500 + 3 * bits))
