"""Balls as integers over a power of two."""

from flint import arb, fmpz

from exactcycles.errors import ProofError


def to_fixed(ball: arb, shift: int) -> tuple[fmpz, fmpz]:
    """Integers (value, error) such that ball*2^shift lies within value ± error."""

    def floor(exact: arb) -> fmpz:
        mantissa, exponent = exact.man_exp()
        power = int(exponent) + shift
        return fmpz(mantissa << power if power >= 0 else mantissa >> -power)

    if not ball.is_finite():
        raise ProofError("A root's enclosure is unbounded.")
    return floor(ball.mid()), floor(ball.rad()) + 2
