"""The dynatomic and Misiurewicz polynomials of a map of one state, over the integers."""

from functools import reduce
from math import factorial, log2, prod
from random import Random

from flint import fmpz, fmpz_mpoly, nmod, nmod_poly

from exactcycles.arithmetic.algebra.dynatomic import (
    ProjectivePoint,
    coprime_part,
    dynatomic,
    formal_points,
    image,
    iterates,
    return_gap,
)
from exactcycles.arithmetic.algebra.polynomial_ring import (
    RING,
    Product,
    coefficients_in,
    degree_in,
    in_t,
    normalised,
    plain_terms,
    primitive_in,
    to_columns,
    value_of,
)
from exactcycles.arithmetic.algebra.residues import random_prime
from exactcycles.checks.irreducibility import factored
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.exact.multipliers import lam_of
from exactcycles.exact.question import CycleFindings
from exactcycles.maps.line_map import LineMap
from exactcycles.running.estimate import BASE_MEMORY, Estimate
from exactcycles.running.progress import Progress, silent

# Here the ring's last variable is the state.

_Conditions = tuple[fmpz_mpoly, list[fmpz_mpoly], list[fmpz_mpoly]]
"""What is 0 if a point has the type; if it has a shorter one; and if its orbit meets a pole."""


def dynatomic_factors(line: LineMap, orbits: OrbitType, findings: CycleFindings) -> Product:
    """The dynatomic polynomial of a period and a preperiod."""
    poly = dynatomic(line.top, line.bottom, lam_of(line.top[0]), orbits.period, orbits.preperiod)
    findings.curve, findings.cycles = poly.is_zero(), degree_in(poly, -1) > 0
    if not findings.cycles:
        return []
    findings.shorter = _shorter_roots(line, orbits)
    is_monic = line.is_polynomial and line.top[-1].is_constant()
    return [(poly if is_monic else primitive_in(poly), 1)]


def _shorter_types(orbits: OrbitType) -> list[tuple[int, int]]:
    """A point of a shorter type returns as one of these pairs of a preperiod and a period does."""
    period, tail = orbits.period, orbits.preperiod
    divided = [(tail, period // int(p)) for p, _ in fmpz(period).factor()]
    return [(tail - 1, period), *divided] if tail else divided


def _shorter_roots(line: LineMap, orbits: OrbitType) -> int:
    """How many roots have a shorter type at general parameters: at random ones, modulo a prime."""
    random = Random()
    prime = random_prime(random, 62)
    point = [nmod(random.randrange(prime), prime) for _ in line.top[0].degrees()]
    top, bottom = (
        [value_of(plain_terms(c), point, nmod(1, prime)) for c in side]
        for side in (line.top, line.bottom)
    )
    orbit = iterates(top, bottom, nmod_poly([0, 1], prime), orbits.preperiod + orbits.period)
    formal = formal_points(orbit, orbits.period, orbits.preperiod)
    exact = coprime_part(formal, (return_gap(orbit, *pair) for pair in _shorter_types(orbits)))
    return int(formal.degree() - exact.degree())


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
    starts = [(f, (x, x**0)) for f, _, _ in factored(slope) if degree_in(f, -1) > 0]
    if not line.is_polynomial and degree_in(slope, -1) < 2 * line.degree - 2:
        starts.append((x, (x**0, x * 0)))  # Infinity is a critical point too.
    for critical, start in starts:
        conditions = wanted, shorter, poles = _conditions(line, critical, orbits, progress, start)
        if not all(shorter):
            continue
        if not wanted and all(poles):
            findings.always = True
        elif not wanted:
            findings.through_pole += degree_in(critical, -1)
        elif not all(poles):
            findings.poles |= not critical.resultant(wanted, "lam").is_constant()
        else:
            found, at_poles = _exactly(line, critical, orbits, conditions, degenerate, progress)
            findings.poles |= at_poles
            whole = whole * (found / found.gcd(whole))
    return [(whole, 1)]


def _remainder(
    poly: fmpz_mpoly, divisor: fmpz_mpoly, steps: int = 0, variable: int = -1
) -> fmpz_mpoly:
    """The pseudo-remainder in the state or another variable, after at least this many steps."""
    degree, x = degree_in(divisor, variable), poly.context().gens()[variable]
    *lower, leading = coefficients_in(divisor, variable)
    rows = coefficients_in(poly, variable)
    rows += [x * 0] * (degree + steps - len(rows))
    while len(rows) > degree:
        last, rows = rows[-1], [row * leading for row in rows[:-1]]
        for k, c in enumerate(lower, start=len(rows) - degree):
            rows[k] = rows[k] - last * c
    return sum((row * x**k for k, row in enumerate(rows)), x * 0)


def _conditions(
    line: LineMap,
    critical: fmpz_mpoly,
    orbits: OrbitType,
    progress: Progress,
    start: ProjectivePoint,
) -> _Conditions:
    """The conditions on the orbit of `start` on the projective line, reduced modulo `critical`."""
    period, tail = orbits.period, orbits.preperiod
    orbit, degree = [start], degree_in(critical, -1)
    for step in range(tail + period):
        progress("critical orbit", float(line.degree) ** (step - tail - period))
        point = image(line.top, line.bottom, orbit[-1])
        # Both sides take the same power of the leading coefficient, so their ratio stays.
        steps = max(degree_in(side, -1) for side in point) - degree + 1
        top, bottom = (_remainder(side, critical, steps) for side in point)
        if not bottom:
            orbit.append((top**0, bottom))
            continue
        common = reduce(fmpz_mpoly.gcd, coefficients_in(bottom) + coefficients_in(top))
        orbit.append((top / common, bottom / common))
    wanted, *gaps = (
        _remainder(return_gap(orbit, *k), critical)
        for k in [(tail, period), *_shorter_types(orbits)]
    )
    return wanted, gaps, [bottom for _, bottom in orbit]


def _exactly(
    line: LineMap,
    critical: fmpz_mpoly,
    orbits: OrbitType,
    conditions: _Conditions,
    degenerate: fmpz_mpoly,
    progress: Progress,
) -> tuple[fmpz_mpoly, bool]:
    """The parameters at which a root of `critical` has the type, and no shorter one or pole.

    And whether any was left out that belongs to a pole, and to no shorter type or loss of degree.
    """
    (wanted, shorter, poles), leading = conditions, coefficients_in(critical)[-1]
    progress("shorter orbits", 0)
    norm = normalised(critical.resultant(wanted, "lam"))
    at_shorter, at_poles = ([critical.resultant(u, "lam") for u in us] for us in (shorter, poles))
    progress("shorter orbits", 0.5)
    sure = _square_free_part(norm, [degenerate, leading, *at_shorter, *at_poles])
    lost = (coprime_part(norm.gcd(u), [degenerate, leading, *at_shorter]) for u in at_poles)
    meets_pole = not line.is_polynomial and not all(factor.is_constant() for factor in lost)
    progress("shorter orbits", 1)
    if degree_in(critical, -1) == 1:
        return sure, meets_pole
    # Where one critical point fails or is at infinity, another may still have the type. If the
    # first has a shorter type, `wanted` is 0 at both, so its norm has a double root in s.
    wide = critical.context().append_gens("s")
    moved = wanted.project_to_context(wide) + wide.gens()[-1]
    in_s = coefficients_in(critical.project_to_context(wide).resultant(moved, "lam"))
    suspects = [norm.gcd(u) for u in (in_s[1].project_to_context(norm.context()), *at_poles)]
    doubtful = coprime_part(prod(suspects, start=leading), [degenerate, sure])
    kept = (f for f, _, _ in factored(doubtful) if _holds_on(f, line, critical, orbits))
    return prod(kept, start=sure), meets_pole


def _square_free_part(poly: fmpz_mpoly, others: list[fmpz_mpoly]) -> fmpz_mpoly:
    """The product of the irreducible factors that divide none of the others."""
    if poly.context() is RING and not any(any(p.degrees()[1:]) for p in (poly, *others)):
        # FLINT divides far faster in its type for one variable.
        line = coprime_part(to_columns(poly)[0, 0], [to_columns(p)[0, 0] for p in others])
        return in_t(line / line.gcd(line.derivative()))
    rest: fmpz_mpoly = coprime_part(poly, others)
    return rest / reduce(fmpz_mpoly.gcd, map(rest.derivative, range(len(rest.degrees()))), rest)


def _holds_on(prime: fmpz_mpoly, line: LineMap, critical: fmpz_mpoly, orbits: OrbitType) -> bool:
    """Whether a root of `critical` has the exact type where the irreducible `prime` is 0.

    This is Euclid's algorithm over the field of that hypersurface.
    """
    _, variable = min((degree, k) for k, degree in enumerate(prime.degrees()) if degree > 0)

    def reduced(poly: fmpz_mpoly) -> fmpz_mpoly:
        """A multiple by a unit of that field, whose coefficients are 0 only if they are there."""
        rest = _remainder(poly, prime, variable=variable)
        return primitive_in(rest) if rest else rest

    if degree_in(roots := reduced(critical), -1) < 1:
        return False
    rest, shorter, poles = _conditions(line, roots, orbits, silent, (lam_of(roots), roots**0))
    while rest := reduced(rest):
        roots, rest = rest, _remainder(roots, rest)
    # Unless some root avoids all that is unwanted, their product is nilpotent.
    product = roots**0
    for factor in [reduced(unwanted) for unwanted in shorter + poles] * degree_in(roots, -1):
        product = reduced(_remainder(product * factor, roots))
    return degree_in(roots, -1) > 0 and bool(product)


def orbit_estimate(line: LineMap, steps: int, keeps_state: bool) -> Estimate:
    """The cost of either polynomial, for an orbit of this many steps."""
    coefficients, points = (*line.top, *line.bottom), float(max(line.degree, 1)) ** steps
    reach = (points - 1) / (line.degree - 1) if line.degree > 1 else steps
    if not keeps_state:
        # The norm multiplies every degree and size by the number of critical points. With poles,
        # powers of the leading coefficient of their polynomial double that.
        reach *= max(len(line.top) + len(line.bottom) - 3, 1) * min(len(line.bottom), 2)
    weights = list(map(max, zip(*(c.degrees() for c in coefficients), strict=True)))
    degrees = [int(weight) * reach for weight in weights if weight > 0] + [points] * keeps_state
    terms = prod(d + 1 for d in degrees) / factorial(max(len(degrees) - 1, 1))
    # With a parameter, only part of the box of degrees is filled.
    terms /= 4 if len(degrees) > keeps_state else 1
    bits = reach * log2(sum(abs(int(v)) for c in coefficients for v in c.coeffs())) / 2
    seconds = terms * (1e-5 + 1e-8 * bits * (1 + line.degree**2 / 4)) + 1e-4 * steps
    # Products with few variables go by Kronecker substitution; the others term by term.
    seconds += 2e-9 * terms**2 * (len(degrees) + (not keeps_state) > 3)
    seconds += 2e-11 * terms * bits**2 * (not keeps_state)
    return Estimate(seconds, BASE_MEMORY + terms * (500 + 1.5 * bits))
