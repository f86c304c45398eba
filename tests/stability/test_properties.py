"""`windows` on seeded maps of every kind, against an oracle, the checker, and itself."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from stability.properties import (
    changes_for,
    check_attraction,
    check_counts,
    check_invariance,
    check_verified,
    windows_of,
)
from stability.random_maps import TEMPLATES, Case, case_for

# Each of these takes more than a second, so it is left to the longer test.
SLOW_SEEDS = [17, 20, 24, 57, 61, 72, 76, 93, 103, 133]
QUICK_SEEDS = [seed for seed in range(150) if seed not in SLOW_SEEDS]
# The search takes more than ten seconds on these.
OMITTED_SEEDS = {343, 577}


def check_cases(kind, seeds):
    """Check the cases of one kind, each under one change of variable, and count what was met."""
    met = Counter()
    for seed in seeds:
        if (case := case_for(seed)).kind != kind:
            continue
        found, changes = windows_of(case), changes_for(case)
        change = changes[seed // len(TEMPLATES) % len(changes)]
        met.update(
            incomplete=int(not found.complete),
            windows=check_attraction(case, found),
            cycles=check_counts(case, found),
            claims=check_verified(found),
            unchanged=check_invariance(case, found, change),
        )
    return met


@pytest.mark.parametrize("kind", TEMPLATES)
def test_random_maps_have_every_property(kind):
    met = check_cases(kind, QUICK_SEEDS)
    assert met["incomplete"] <= 2
    assert min(met["windows"], met["unchanged"]) >= 3
    assert min(met["cycles"], met["claims"]) >= 20


@pytest.mark.slow
@pytest.mark.parametrize("kind", TEMPLATES)
def test_hundreds_of_random_maps_have_every_property(kind):
    met = check_cases(kind, sorted(set(range(600)) - {*QUICK_SEEDS, *OMITTED_SEEDS}))
    assert min(met["windows"], met["unchanged"]) >= 10
    assert min(met["cycles"], met["claims"]) >= 100


# Its fixed point is stable from -1/4 to 3/4.
QUADRATIC = Case("polynomial", ("a - x**2",), 1, (Fraction(-1), Fraction(2)))
FALSE_ROWS = {
    "missing": lambda row: (),
    "twice": lambda row: (row, row),
    "too short": lambda row: (replace(row, reaches=(row.lower, Decimal("0.74"))),),
    "too long": lambda row: (replace(row, reaches=(row.lower, Decimal("0.76"))),),
}


@pytest.mark.parametrize("fault", FALSE_ROWS)
def test_the_oracle_and_a_change_of_variable_each_notice_a_false_row(fault):
    found = windows_of(QUADRATIC)
    false = replace(found, _rows=FALSE_ROWS[fault](found[0]))
    with pytest.raises(AssertionError, match="rows at"):
        check_counts(QUADRATIC, false)
    with pytest.raises(AssertionError, match="but windows"):
        check_invariance(QUADRATIC, false, "shift")


def test_the_oracle_notices_a_point_that_repels():
    found = windows_of(QUADRATIC)
    false = replace(found, _rows=(replace(found[0], at=Decimal(0), point=Decimal(-1)),))
    with pytest.raises(AssertionError, match="does not attract"):
        check_attraction(QUADRATIC, false)
