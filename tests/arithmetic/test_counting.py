from itertools import product

import pytest

import exactcycles as ec
from exactcycles.exact.cyclic.basis import basis


@pytest.mark.parametrize(("map", "degree"), [("logistic", 2), ("x^3 + c", 3), ("x^4 + c", 4)])
def test_counts_match_an_enumeration_of_words(map, degree):
    for row in ec.counts(map, 6):
        words = product(range(degree), repeat=row.period)
        orbits = {frozenset(w[k:] + w[:k] for k in range(row.period)) for w in words}
        assert row.basis_size == len(orbits) == len(basis(row.period, degree))
        assert row.cycles == sum(len(orbit) == row.period for orbit in orbits)


@pytest.mark.parametrize(("map", "last"), [("logistic", 8), ("cubic", 5), ("henon", 5)])
def test_degrees_are_those_of_the_computed_polynomials(map, last):
    for row in ec.counts(map, last):
        onset = ec.onset(map, row.period)
        original = sum(f.degree * f.multiplicity for f in onset.factors if f.role == "original")
        assert row.degree_in_variable == onset.degree
        assert row.original_degree * onset.degree == original * row.degree


@pytest.mark.parametrize("map", ["logistic", "cubic", "x^5 + a*x"])
def test_the_cycles_of_the_divisors_fill_the_basis_for_periods_in_the_hundreds(map):
    rows = ec.counts(map, 360)
    assert rows[-1].basis_size == sum(row.cycles for row in rows if 360 % row.period == 0)
