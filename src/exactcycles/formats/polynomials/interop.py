"""Records as python-flint and SymPy objects."""

from math import prod
from types import ModuleType
from typing import Any

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from exactcycles.errors import ExactCyclesError
from exactcycles.formats.polynomials.export_names import foreign_names, in_ascii, with_underscore
from exactcycles.records.polynomial import Factor, Polynomial, terms_of


class MissingExtraError(ExactCyclesError, ImportError):
    """An optional dependency is not installed."""


def _ring(variables: tuple[str, ...]) -> fmpz_mpoly_ctx:
    # FLINT takes ASCII names only.
    names = foreign_names(variables, [in_ascii(name) for name in variables], with_underscore)
    return fmpz_mpoly_ctx.get(names, "lex")


def factor_to_flint(factor: Factor) -> fmpz_poly | fmpz_mpoly:
    """One factor for python-flint, without its multiplicity."""
    if len(factor.variables) <= 1:
        return fmpz_poly(list(factor.coefficients))
    return _ring(factor.variables).from_dict(dict(terms_of(factor.coefficients)))


def polynomial_to_flint(polynomial: Polynomial) -> fmpz_poly | fmpz_mpoly:
    """The expanded product for python-flint."""
    variables = polynomial.variables
    one: Any = fmpz_poly([1]) if len(variables) <= 1 else _ring(variables).constant(1)
    # Small factors first, so that the largest is multiplied only once.
    factors = sorted(polynomial.factors, key=lambda factor: factor.degree)
    product: fmpz_poly | fmpz_mpoly = prod(
        (factor_to_flint(factor) ** factor.multiplicity for factor in factors), start=one
    )
    return product


def _sympy() -> ModuleType:
    try:
        import sympy
    except ImportError:
        raise MissingExtraError(
            "to_sympy() needs SymPy; install it with `pip install sympy`, "
            "or install exactcycles with its extra `sympy`."
        ) from None
    module: ModuleType = sympy
    return module


def factor_to_sympy(factor: Factor) -> Any:
    """One factor for SymPy, without its multiplicity."""
    sympy = _sympy()
    symbols = [sympy.Symbol(name) for name in factor.variables]
    return sympy.Add(
        *(
            sympy.Mul(sympy.Integer(value), *map(pow, symbols, powers))
            for powers, value in terms_of(factor.coefficients)
        )
    )


def polynomial_to_sympy(polynomial: Polynomial) -> Any:
    """The product of the factors for SymPy, not expanded."""
    return _sympy().Mul(*(factor_to_sympy(f) ** f.multiplicity for f in polynomial.factors))
