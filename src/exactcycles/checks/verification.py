"""The modular check: compare a polynomial with resultants or determinants at random points.

It uses neither the root product nor the matrix of cyclic polynomials.
"""

import secrets
from itertools import islice
from math import prod

from flint import fmpz, fmpz_poly, nmod

from exactcycles.arithmetic.polynomial_ring import RING
from exactcycles.checks.irreducibility import factored, is_quick_to_factor
from exactcycles.checks.line_check import Group, LineCheck
from exactcycles.errors import ComputationError, InputError
from exactcycles.maps.model import Map
from exactcycles.maps.resolve import resolve_map
from exactcycles.records.polynomial import Factor, Polynomial, terms_of, value_modulo
from exactcycles.records.verification import Verification
from exactcycles.running.estimate import BASE_MEMORY, Estimate, admit

PRIMES = 3
# Values are known up to a constant factor, so one point fixes that and the next one tests.
POINTS_PER_PRIME = 2
_PRIME_BITS = 62
# The primes are 1 modulo this, so that they have the roots of unity that interpolation needs.
_ROOT_ORDER = 2**26
_DRAWS = 20
_QUICK_TERMS = 1500

Sample = tuple[tuple[int, ...], dict[Group, nmod], int]
"""A point, each group's expected value there, and the power to which those values are raised."""


def verify_polynomial(polynomial: Polynomial, force: bool = False) -> Verification:
    p = polynomial
    model = resolve_map(p.map, p.variables[0], dict(p.settings))
    if p.half and (not model.is_odd or p.period % 2):
        raise InputError("Only an odd map at an even period has half cycles; leave out half.")
    admit(lambda period: _estimate(model, period, p.fold or 1), p.period, force=force)
    for factor in p.factors:
        _require_normal_form(factor, zero_allowed=len(p.factors) == 1)
    confirmed = [_confirm_irreducible(factor) for factor in p.factors if factor.irreducible]
    # A plain polynomial from elsewhere is one unlabelled factor.
    roles = p.guarantee == "proved" or any(factor.role != "main" for factor in p.factors)
    primes: list[int] = []
    for _ in range(_DRAWS):
        prime = _random_prime(model)
        try:
            samples = _samples(p, model, prime)
        except ZeroDivisionError:
            continue  # The map is degenerate at this point, or modulo this prime.
        _compare(p, samples, prime, roles)
        primes.append(prime)
        if len(primes) == PRIMES:
            return Verification(tuple(primes), PRIMES * POINTS_PER_PRIME, roles, all(confirmed))
    raise ComputationError("The map was degenerate at every point drawn, so nothing was checked.")


def _estimate(model: Map, period: int, fold: int) -> Estimate:
    points, runs = float(model.degree) ** period, PRIMES * POINTS_PER_PRIME
    if model.is_henon:
        seconds = 5e-10 * fold * points**3 + 1e-8 * float(fold) ** 3
        return Estimate(runs * seconds, BASE_MEMORY + 100 * (points**2 + float(fold) ** 2))
    seconds = 1e-6 * points * (period + fold)
    return Estimate(runs * seconds, BASE_MEMORY + 600 * points + 100 * fold)


def _random_prime(model: Map) -> int:
    bits, step = _PRIME_BITS, _ROOT_ORDER
    if model.is_henon:
        from exactcycles.checks.henon_check import PRIME_BITS

        bits, step = PRIME_BITS, 2
    while True:
        candidate = (secrets.randbits(bits) | 1 << (bits - 1)) // step * step + 1
        if fmpz(candidate).is_prime():
            return candidate


def _condition(p: Polynomial, lam: int) -> fmpz_poly:
    """The polynomial that vanishes at the wanted multipliers."""
    if p.kind == "branching":
        return fmpz_poly(fmpz_poly.cyclotomic(p.fold or 1))
    if p.kind != "multiplier":
        return fmpz_poly([{"onset": -1, "superstable": 0, "bifurcation": 1}[p.kind], 1])
    if p.equals is None:
        return fmpz_poly([-lam, 1])
    return fmpz_poly([-p.equals.numerator, p.equals.denominator])


def _samples(p: Polynomial, model: Map, prime: int) -> list[Sample]:
    line = LineCheck(model, p.period, prime, secrets.randbelow(prime))
    free_multiplier = p.kind == "multiplier" and p.equals is None
    samples = []
    for _ in range(POINTS_PER_PRIME):
        point = tuple(secrets.randbelow(prime) for _ in p.variables)
        condition = _condition(p, point[-1])
        onset = not free_multiplier and condition == fmpz_poly([-1, 1])
        if not nmod(condition.leading_coefficient(), prime):
            raise ZeroDivisionError
        if not model.is_henon:
            samples.append(
                (point, line.expected(point[0], condition, onset, p.half), line.exponent)
            )
            continue
        from exactcycles.checks.henon_check import HenonCheck

        values = {name: nmod(v, prime) for name, v in zip(p.variables, point, strict=True)}
        values |= {name: nmod(v.numerator, prime) / v.denominator for name, v in p.settings}
        a = values["a"] if "a" in values else values["A"] / 4
        check = HenonCheck(p.period, int(a), int(values["b"]), prime)
        expected = check.expected(condition, free_multiplier or not condition[0], onset)
        samples.append((point, expected, p.period))
    return samples


def _compare(p: Polynomial, samples: list[Sample], prime: int, roles: bool) -> None:
    one = nmod(1, prime)
    pairs: dict[Group | None, list[tuple[nmod, nmod]]] = {None: []}
    for point, expected, exponent in samples:
        found: dict[Group, nmod] = {}
        for f in p.factors:
            value = nmod(value_modulo(f.coefficients, point, prime), prime)
            group: Group = (f.role, f.parent_period)
            found[group] = found.get(group, one) * value ** (f.multiplicity * exponent)
        pairs[None].append((prod(found.values(), start=one), prod(expected.values(), start=one)))
        if roles and p.holds != "always":
            for group in [*expected, *(found.keys() - expected.keys())]:
                pairs.setdefault(group, []).append(
                    (found.get(group, one), expected.get(group, one))
                )
    for key, values in pairs.items():
        first_found, first_expected = values[0]
        if any(bool(f) != bool(e) or f * first_expected != e * first_found for f, e in values):
            raise ComputationError(f"Verification failed: {_culprit(key)} modulo {prime}.")


def _culprit(group: Group | None) -> str:
    if group is None:
        return "the polynomial disagrees with an independent computation"
    role, parent = group
    label = role if parent is None else f"{role} with parent period {parent}"
    return f"the product is right, but the factors labelled {label} are not the right ones"


def _require_normal_form(factor: Factor, zero_allowed: bool) -> None:
    """The comparison cannot see a constant factor, so that is fixed here."""
    terms = list(terms_of(factor.coefficients))
    if not terms and zero_allowed:
        return
    content = fmpz(0)
    # The lowest term is the likeliest to share no factor with the highest.
    for _, value in terms[:1] + terms[::-1]:
        if (content := content.gcd(fmpz(value))) == 1:
            break
    if content != 1 or terms[0][1] < 0 or terms[0][0][0] != factor.degree or not any(terms[0][0]):
        raise ComputationError(
            "Verification failed: a factor is constant, is not primitive, or has no positive "
            "leading coefficient."
        )


def _confirm_irreducible(factor: Factor) -> bool:
    """True if it is, False if it is too large to tell at once; ComputationError if it is not."""
    terms = list(islice(terms_of(factor.coefficients), _QUICK_TERMS + 1))
    if len(terms) > _QUICK_TERMS:
        return False
    poly = RING.from_dict({(*powers, 0, 0)[:3]: value for powers, value in terms})
    if not is_quick_to_factor(poly):
        return False
    if not terms or [power for _, power, _ in factored(poly)] != [1]:
        raise ComputationError("Verification failed: a factor marked irreducible is not.")
    return True
