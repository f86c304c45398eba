"""What must hold of the polynomials of any map. Each says whether there was anything to compare."""

from functools import partial
from math import prod
from random import Random

from exact.elimination import singular
from exact.elimination.singular import PRIME
from flint import fmpz_mpoly_ctx, fmpz_poly, nmod_poly

import exactcycles as ec
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.exact.elimination.method import Elimination
from exactcycles.exact.question import CycleFindings
from exactcycles.exact.symmetry import is_odd_map
from exactcycles.maps.resolve import resolve_map
from exactcycles.records.polynomial import terms_of
from exactcycles.running.runner import Runner

ONE = nmod_poly([1], PRIME)


def random_point(map):
    random = Random(str(map))
    return {name: random.randrange(PRIME) for name in map.parameters}


def at_point(p, point, power=lambda factor: 1):
    """Monic in the one variable that the point leaves free."""
    values = [nmod_poly([point[v]] if v in point else [0, 1], PRIME) for v in p.variables]
    whole = ONE
    for f in p.factors:
        terms = terms_of(f.coefficients)
        value = sum((prod(map(pow, values, powers)) * c for powers, c in terms), ONE * 0)
        whole *= value ** (f.multiplicity * power(f))
    return whole / whole.leading_coefficient()


def expanded(p, variables):
    """In a ring with these variables, of which the record has the first."""
    ring, rest = fmpz_mpoly_ctx.get(variables, "lex"), (0,) * (len(variables) - len(p.variables))
    terms = (
        {(*m[: len(p.variables)], *rest): c for m, c in terms_of(f.coefficients)} for f in p.factors
    )
    pairs = zip(terms, p.factors, strict=True)
    return prod((ring.from_dict(t) ** f.multiplicity for t, f in pairs), start=ring.constant(1))


def is_multiple(first, second):
    return first * second.leading_coefficient() == second * first.leading_coefficient()


def multiplier_agrees_with_singular(map, period, **options):
    """A polynomial with no factor free of lam is fixed by its monic form at a random point."""
    p, point = ec.multiplier(str(map), period, jobs=1, **options), random_point(map)
    expected = singular.over_formal_points(map, point, "multiplier", period)
    assert (expected is None) == any("curve" in text or "Every" in text for text in p.remarks)
    if expected is None:
        return False
    mirrors = 2 if is_odd_map(resolve_map(str(map))) else 1
    found = at_point(p, point, lambda f: mirrors if f.role == "main" else 1)
    assert found**period == expected
    assert all(any(m[-1] for m, _ in terms_of(f.coefficients)) for f in p.factors)
    return bool(p.factors)


def conditions_are_values_of_the_multiplier_polynomial(map, period, **options):
    whole = ec.multiplier(str(map), period, jobs=1)
    if not map.parameters or whole.remarks:
        return False
    asked = {1: (ec.onset, ()), 2: (ec.bifurcation, ()), 3: (ec.branching, (3,))}
    if len(expanded(whole, whole.variables)) > 100:
        del asked[3]
    for order, (compute, fold) in asked.items():
        p, rest = (
            compute(str(map), period, *fold, jobs=1, **options),
            expanded(whole, whole.variables),
        )
        lam = rest.context().gens()[-1]
        roots = sum(c * lam**k for k, c in enumerate(fmpz_poly.cyclotomic(order).coeffs()))
        is_always = not divmod(rest, roots)[1]
        assert is_always == (p.holds == "always" or any("every" in text for text in p.remarks))
        while not divmod(rest, roots)[1]:
            rest /= roots
        if p.holds != "always":
            assert is_multiple(expanded(p, whole.variables), roots.resultant(rest, "lam"))
    return True


def methods_agree(map, period, methods):
    """In every factor, multiplicity and role."""
    computes = [ec.onset, ec.bifurcation, ec.superstable, ec.multiplier]
    computes += [partial(ec.branching, fold=3), partial(ec.multiplier, equals="1/2")]
    for compute in computes:
        first, *others = (compute(str(map), period, method=m, jobs=1) for m in methods)
        assert first.guarantee == "proved"
        assert all((p.factors, p.remarks) == (first.factors, first.remarks) for p in others)
    return True


def dynatomic_agrees_with_singular(map, period, preperiod):
    p, point = ec.dynatomic(str(map), period, preperiod=preperiod, jobs=1), random_point(map)
    expected = singular.over_formal_points(map, point, "dynatomic", period, preperiod)
    if expected is None:
        assert any("curve" in text or "Every" in text for text in p.remarks)
        return False
    assert at_point(p, point) == expected
    assert all(f.degree for f in p.factors)
    return bool(p.factors)


def value_agrees_with_singular(map, period, kind):
    """For the trace or the pairs: the whole polynomial, which no command shows, and its value."""
    model, point = resolve_map(str(map)), random_point(map)
    expected = singular.over_formal_points(map, point, kind, period)
    if expected is None or not model.parameters:
        return False
    observable, lam = ("trace", 0) if kind == "superstable" else ("pairs", 1)
    method = Elimination(model, observable)
    factors = method.value(Runner(), OrbitType(period), None, CycleFindings())
    ring = fmpz_mpoly_ctx.get((*model.parameters, "lam"), "lex")
    *parameters, last = ring.gens()
    whole = ring.constant(1)
    for poly, power in factors:
        unused = [last * 0] * (poly.context().nvars() - ring.nvars())
        whole *= poly.compose(*parameters, *unused, last, ctx=ring) ** power
    there = whole.subs({name: point[name] for name in model.parameters})
    found = sum((nmod_poly([0] * m[-1] + [c], PRIME) for m, c in there.terms()), ONE * 0)
    assert (found / found.leading_coefficient()) ** period == expected
    while not whole.subs({"lam": lam}):
        whole /= last - lam
    p = getattr(ec, kind.replace("-", "_"))(str(map), period, jobs=1)
    assert is_multiple(expanded(p, ring.names()), whole.subs({"lam": lam}))
    return bool(p.factors)


def misiurewicz_agrees_with_singular(map, period, preperiod):
    if "a" not in resolve_map(str(map)).parameters:
        return False
    p, point = ec.misiurewicz(str(map), period, preperiod, jobs=1), random_point(map)
    del point["a"]
    expected = singular.misiurewicz_parameters(map, point, period, preperiod)
    assert (expected is None) == any("every parameter" in text for text in p.remarks)
    assert expected is None or at_point(p, point) == expected
    return expected is not None and expected.degree() > 0
