"""Rounding holds no orbit on a set that repels."""

import logging

import numpy as np
import pytest
from flint import arb, ctx

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.maps.resolve import resolve_map
from exactcycles.plots import cobweb, diagram
from exactcycles.plots.diagrams.attractors import Swarm, settled
from exactcycles.plots.diagrams.density import attractor_density
from exactcycles.plots.floating import FloatingMap

HOSTS = "(H,P) -> (H exp(r(1-H/22.47) - 0.2P), H(1-exp(-0.2P)))"


def test_the_host_alone_is_not_drawn_where_the_parasitoid_invades():
    # Alone, the host has the mean 22.47, and P grows by a factor of 4.5. The attractor is a circle.
    density = attractor_density(resolve_map(HOSTS), (0.1, 1.2), (0, 25), True)
    assert not density.image[int(22 / 25 * len(density.image)) :].any()
    assert density.image.any(axis=0).all()
    assert np.abs(density.exponents).max() < 0.03


def test_an_orbit_that_lingers_by_a_saddle_is_dropped():
    # At H = 1 the parasitoid grows by a factor of r, and P = r - 1 attracts.
    model = resolve_map("(P, H) -> (r H P/(1 + P), (1 + H)/2)")
    swarm = Swarm(model, np.array([1.2]), np.zeros(2, int), np.array([[1e-150, 0.5], [1, 1]]))
    swarm.drop_invaded(100)
    assert swarm.x == pytest.approx([0.2])


def test_the_host_alone_is_drawn_where_the_parasitoid_dies_out():
    x = settled(resolve_map(HOSTS.replace("22.47", "4")), np.full(20, 1.5), 500).x
    assert len(x) > 100
    assert x == pytest.approx(4)


@pytest.mark.parametrize(
    "share",
    [
        *("1 - exp(-P)", "1 - (1 + P/2)^-2", "log(1 + P)", "sqrt(1 + P) - 1", "H - H exp(-r P)"),
        *("1 - 1/(1 + r P)", "tanh(P + r) - tanh(r)", "1 - exp(-P - H P)"),
    ],
)
def test_a_share_that_cancels_keeps_its_relative_accuracy(share):
    model, sizes = resolve_map(f"(H, P) -> (r H, H ({share}))"), 10.0 ** np.arange(-290, 2)
    _, found = FloatingMap(model, [1.5]).image([0 * sizes + 3, sizes])
    with ctx.workprec(1200):
        exact = model.program().bound(BALLS, [arb(1.5)])
        expected = [float(exact(arb(3), arb(size))[1]) for size in sizes]
    assert found == pytest.approx(expected, rel=1e-6, abs=0)


def test_an_infinite_slope_on_the_subspace_leaves_the_value_there():
    with np.errstate(all="ignore"):
        assert FloatingMap(resolve_map("1 - exp(-sqrt(x))"), []).image([np.float64(0)]) == [0]


def test_a_critical_point_that_maps_to_a_repelling_one_adds_no_attractor():
    r = np.linspace(1.05, 3.9, 50)
    swarm = settled(resolve_map("r x (1-x)^2"), r, 2500)
    assert len(swarm.x) >= len(r)
    assert swarm.x == pytest.approx(1 - r[swarm.owner] ** -0.5)


def test_doubling_an_angle_fills_the_circle():
    x = settled(resolve_map("2x + a mod 1"), np.full(500, 0.75), 200).x
    assert np.histogram(x, 10, (0, 1))[0] == pytest.approx([300] * 10, rel=0.25)


@pytest.mark.parametrize(("coupling", "is_in_step"), [(0.24, False), (0.3, True)])
def test_coupled_maps_are_in_step_only_where_that_attracts(coupling, is_in_step):
    # Across x = y the exponent is log(2 (1 - 2c)), which is 0 at c = 1/4.
    model = resolve_map("(x, y) -> ((1-c)(1 - 2x^2) + c(1 - 2y^2), (1-c)(1 - 2y^2) + c(1 - 2x^2))")
    swarm = settled(model, np.full(50, coupling), 2500)
    x, y = swarm._state
    assert len(x) > 100
    assert (np.median(np.abs(x - y)) < 1e-12) == is_in_step


@pytest.mark.parametrize("map", ["max(0, r x (1-x))", "min(r x (1-x), 1)"])
def test_a_point_reached_from_a_plateau_is_drawn(map):
    x = settled(resolve_map(map), np.full(20, 4.5), 500).x
    assert len(x) > 20
    assert not x.any()


def test_orbits_that_underflow_and_return_are_left_out_with_a_remark(caplog):
    # The least value is about exp(-exp(r - 1)), and 0 has the multiplier exp(r).
    with caplog.at_level(logging.WARNING, "exactcycles"):
        ax = diagram("ricker", between=(9, 10), max_period=0)
    assert "closer to 0 than doubles reach" in caplog.text
    assert ax.images[0].get_array().any(axis=0).mean() < 0.05


def test_a_cobweb_says_that_a_cycle_repels():
    labels = cobweb("tent", at=2, start="0.123").get_legend_handles_labels()[1]
    assert labels[1] == "unstable fixed point\n(perhaps by rounding)"
