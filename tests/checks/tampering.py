"""Making a right record wrong."""

from dataclasses import replace

import pytest

import exactcycles as ec


def changed(coefficients, powers, by):
    entry = coefficients[powers[0]]
    new = changed(entry, powers[1:], by) if powers[1:] else entry + by
    return (*coefficients[: powers[0]], new, *coefficients[powers[0] + 1 :])


def with_factor(p, index, **changes):
    factors = list(p.factors)
    factors[index] = replace(factors[index], **{"irreducible": None, **changes})
    return replace(p, factors=tuple(factors))


def fails(p, cause="Verification failed"):
    with pytest.raises(ec.ComputationError, match=cause):
        p.verify()
