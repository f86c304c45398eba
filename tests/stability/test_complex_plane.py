import random

import pytest
from flint import acb, arb

import exactcycles as ec
from exactcycles.maps.resolve import resolve_map
from exactcycles.stability.complex_plane.traps import trap_around


def test_the_centre_of_a_component_of_period_4():
    found = ec.locate("z^2 + c", "-0.1564-1.032i")
    assert (found.period, found.complete) == (4, True)
    assert str(found.centre) == "-0.156520166833755-1.032247108922832j"


@pytest.mark.parametrize(
    ("formula", "value", "period", "centre"),
    [
        ("z^2 + c", "-0.7499+0.001i", 1, 0),
        ("z^2 + c", "-0.752+0.01i", 2, -1),
        ("z^3 + c", "0.1i", 1, 0),
        ("a z/(1 + z^2)", "2+0.1i", 1, 2),
    ],
)
def test_the_centre_is_that_of_the_same_component(formula, value, period, centre):
    found = ec.locate(formula, value)
    assert (found.period, complex(found.centre), found.complete) == (period, centre, True)


def check_seed(seed):
    """Compare with plain iteration at a random parameter; return the period, if that is clear."""
    chance = random.Random(seed)
    real, imag = chance.randint(-1400, 400), chance.randint(1, 900)
    c, z, orbit = complex(real, imag) / 1000, 0, []
    while len(orbit) < 20_000 and abs(z) < 2:
        orbit.append(z := z * z + c)
    found = ec.locate("z^2 + c", f"{real / 1000}+{imag / 1000}i")
    if abs(z) >= 2:
        assert (found.period, found.complete) == (None, True)
        return 0
    period = next((n for n in range(1, 500) if abs(orbit[-1 - n] - z) < 1e-11), None)
    if period:
        assert found.period == period
        z, c = 0, complex(found.centre)
        for _ in range(period):
            z = z * z + c
        assert abs(z) < 1e-9
    return period


def test_the_period_is_where_the_critical_orbit_settles():
    assert {0, 1, 2} <= set(map(check_seed, range(30)))


def test_a_parameter_on_the_boundary_is_left_open():
    found = ec.locate("z^2 + c", "i", max_period=9)
    assert (found.period, found.complete) == (None, False)
    assert "period 9 or more" in found.notes[0]


@pytest.mark.parametrize(("z", "reach", "traps"), [(0, 0.01, True), (0, 0.3, False), (1, 0, False)])
def test_a_trap_needs_an_attracting_cycle_at_every_parameter(z, reach, traps):
    trap = trap_around(resolve_map("z^2 + c"), acb(z), acb(0), 1, arb(reach), arb(1e-9))
    assert (trap is not None) == traps
