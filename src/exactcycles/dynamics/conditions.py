"""The exact polynomials, as the windows need them."""

from flint import fmpq_poly, fmpz_poly

from exactcycles import polynomials
from exactcycles.errors import ComputationError
from exactcycles.maps.model import Map
from exactcycles.results.polynomial import Factor

_MULTIPLIERS = {"onset": 1, "superstable": 0, "bifurcation": -1}


def condition_factors(
    model: Map, kind: str, period: int, jobs: int | None, force: bool
) -> list[fmpz_poly]:
    """Polynomials whose roots hold every parameter at which a cycle comes to meet the condition.

    A cycle that meets it for every parameter is left out, so that the others' roots remain.
    """
    variable, settings = model.parameters[0], dict(model.fixed)
    options = polynomials.Options(var=variable, set=settings, jobs=jobs, force=force)
    result = getattr(polynomials, kind)(model.name, period, **options)
    if result.holds != "always":
        return [fmpz_poly(list(factor.coefficients)) for factor in result.factors]
    whole = polynomials.multiplier(model.name, period, **options)
    if model.is_henon:
        raise ComputationError("A Hénon cycle keeps its multiplier for every parameter.")
    return [_lowest_term(factor, _MULTIPLIERS[kind]) for factor in whole.factors]


def _lowest_term(factor: Factor, value: int) -> fmpz_poly:
    """The first non-zero coefficient of the factor, expanded around this multiplier."""
    around = fmpq_poly([value, 1])
    rows = [fmpq_poly(list(row))(around) for row in factor.coefficients]
    terms = (fmpq_poly([row[k] for row in rows]) for k in range(max(map(len, rows))))
    return next(term for term in terms if not term.is_zero()).numer()
