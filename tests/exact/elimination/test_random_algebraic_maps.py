"""Both routes of elimination on seeded random maps: against the matrix, and against Singular."""

import pytest
from exact.elimination import comparisons
from exact.elimination.random_maps import random_conjugate, random_map
from exact.elimination.singular import needs_singular

from exactcycles.exact.elimination.method import Elimination

KINDS = ["polynomial", "rational", "planar", "planar rational", "spatial"]
SEEDS = [range(1, 4), pytest.param(range(8, 16), marks=pytest.mark.slow)]


@pytest.fixture(params=["direct", "modular"])
def route(request, monkeypatch):
    if request.param == "modular":
        monkeypatch.setattr(Elimination, "direct", lambda *arguments: None)


def cases(kind, seeds):
    """Period 2 where it is quick."""
    for map in (random_map(kind, seed) for seed in seeds):
        yield map, 2 if len(map.states) + len(map.parameters) <= 3 and kind != "spatial" else 1


@pytest.mark.usefixtures("route")
@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("kind", ["polynomial", "quadratic", "cubic", "henon"])
def test_elimination_agrees_with_the_matrix(kind, seeds):
    for seed in seeds:
        map = random_map(kind, seed) if kind == "polynomial" else random_conjugate(kind, seed)
        assert comparisons.methods_agree(map, 1 + seed % 2, ["matrix", "elimination"])


@needs_singular
@pytest.mark.usefixtures("route")
@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_the_multipliers_are_singulars(kind, seeds):
    compare = comparisons.multiplier_agrees_with_singular
    assert sum(compare(map, n, method="elimination") for map, n in cases(kind, seeds))


@pytest.mark.usefixtures("route")
@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("kind", ["rational", "planar rational"])
def test_each_condition_is_a_value_of_the_multiplier_polynomial(kind, seeds):
    compare = comparisons.conditions_are_values_of_the_multiplier_polynomial
    periods = {"rational": 2, "planar rational": 1}
    found = (
        compare(map, min(n, periods[kind]), method="elimination") for map, n in cases(kind, seeds)
    )
    assert sum(found)


@needs_singular
@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("condition", ["superstable", "neimark-sacker"])
@pytest.mark.parametrize("kind", ["planar rational", "spatial"])
def test_traces_and_pairs_of_eigenvalues_are_singulars(kind, condition, seeds):
    compare = comparisons.value_agrees_with_singular
    small = (map for map, _ in cases(kind, seeds) if len(map.states) + len(map.parameters) < 6)
    assert sum(compare(map, 1, condition) for map in small)


@needs_singular
@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("kind", ["rational", "planar"])
def test_periodic_and_preperiodic_points_are_singulars(kind, seeds):
    compare = comparisons.dynatomic_agrees_with_singular
    assert sum(compare(map, n, 0) for map, n in cases(kind, seeds))
    assert sum(compare(map, 1, 1) for map, _ in cases(kind, seeds))


@needs_singular
@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("kind", ["polynomial", "rational"])
def test_misiurewicz_parameters_are_singulars(kind, seeds):
    compare = comparisons.misiurewicz_agrees_with_singular
    maps = (random_map(kind, seed) for seed in range(seeds.start, 2 * seeds.stop))
    assert sum(compare(map, 1, 2) for map in maps if len(map.parameters) < 3)
