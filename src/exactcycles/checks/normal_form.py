"""What a record claims of each factor by itself: its scale, and that it is irreducible."""

from itertools import islice

from flint import fmpz, fmpz_mpoly_ctx

from exactcycles.checks.irreducibility import factored, is_quick_to_factor
from exactcycles.errors import ComputationError
from exactcycles.records.polynomial import Factor, terms_of

_QUICK_TERMS = 1500


def require_normal_form(factor: Factor, zero_allowed: bool) -> None:
    """Fix the constant factor, which no comparison modulo a prime can see."""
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


def confirm_irreducible(factor: Factor) -> bool:
    """True if it is, False if it is too large to tell at once; ComputationError if it is not."""
    terms = list(islice(terms_of(factor.coefficients), _QUICK_TERMS + 1))
    if len(terms) > _QUICK_TERMS:
        return False
    poly = fmpz_mpoly_ctx.get(("v", len(factor.variables)), "lex").from_dict(dict(terms))
    if not is_quick_to_factor(poly):
        return False
    if not terms or [power for _, power, _ in factored(poly)] != [1]:
        raise ComputationError("Verification failed: a factor marked irreducible is not.")
    return True
