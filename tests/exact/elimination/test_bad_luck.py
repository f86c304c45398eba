"""An unlucky prime or point is replaced, a wrong value is caught, and finished work is kept."""

from dataclasses import replace

import pytest
from flint import fmpz

import exactcycles as ec
from exactcycles.exact.elimination import method, reconstruction, sampling
from exactcycles.exact.elimination.sampling import Grid, Sampling

PREDATOR_PREY = "(x, y) -> (a x (1-x) - x y, b x y)"
LINE = "a x/(1 + x^3) + b"
MAPS = pytest.mark.parametrize("map", [PREDATOR_PREY, LINE])


@pytest.fixture
def modular(monkeypatch):
    """Gives the proved factors at period 1, and from then on allows the modular route only."""

    def proved_factors(map):
        p = ec.bifurcation(map, 1, jobs=1)
        assert p.guarantee == "proved"
        monkeypatch.setattr(method.Elimination, "direct", lambda *arguments: None)
        return p.factors

    return proved_factors


@pytest.fixture
def unlucky(monkeypatch):
    """Grows whenever primes are replaced."""
    seen, note = [], Sampling.note_unlucky
    monkeypatch.setattr(Sampling, "note_unlucky", lambda *given: seen.append(note(*given)))
    return seen


def found(map, **options):
    p = ec.bifurcation(map, 1, jobs=1, **options)
    assert p.guarantee == "checked"
    return p.factors


@pytest.mark.parametrize("map", ["(x, y) -> (a x (1-x) - x y, {} b x y)", "a x/(1 + {} x^3) + b"])
@pytest.mark.parametrize("turn", range(5))
def test_a_prime_that_changes_the_map_is_replaced(map, turn, modular, unlucky, monkeypatch):
    # It has roots of unity of every order that these grids need.
    step = 720720
    prime = next(p for p in range(2000 * step + 1, 2**31, step) if fmpz(p).is_prime())
    expected, draws = modular(map := map.format(prime)), []
    draw = sampling.random_prime

    def rigged(random, bits, order):
        is_due = len(draws) >= turn and prime not in draws and (prime - 1) % order == 0
        draws.append(prime if is_due else draw(random, bits, order))
        return draws[-1]

    monkeypatch.setattr(sampling, "random_prime", rigged)
    assert found(map) == expected
    assert prime in draws
    assert unlucky


@MAPS
def test_a_point_where_cycles_are_lost_is_replaced(map, modular, unlucky, monkeypatch):
    expected, points = modular(map), Grid.points

    def rigged(grid):
        return [(0, 0), *points(grid)[1:]] if len(grid.sizes) == 2 and not unlucky else points(grid)

    monkeypatch.setattr(Grid, "points", rigged)
    assert found(map) == expected
    assert unlucky


@MAPS
def test_a_sampler_that_was_set_up_at_a_bad_point_is_set_up_again(map, modular, monkeypatch):
    expected, draw, samples = modular(map), method.random_sample, []

    def rigged(random, count):
        prime, point = draw(random, count)
        samples.append((prime, point if samples else (0, 0)))
        return samples[-1]

    monkeypatch.setattr(method, "random_sample", rigged)
    assert found(map) == expected
    assert len(samples) == 2


@MAPS
def test_a_degree_that_is_too_low_gives_no_result(map, modular, monkeypatch):
    modular(map)
    survey = method.survey

    def rigged(*arguments):
        shape = survey(*arguments)
        return replace(shape, degrees=(shape.degrees[0] - 1, *shape.degrees[1:]))

    monkeypatch.setattr(method, "survey", rigged)
    with pytest.raises(ec.ComputationError, match="could be confirmed"):
        found(map)


@MAPS
def test_one_wrong_coefficient_fails_the_confirmation(map, modular, monkeypatch):
    modular(map)
    lifted = reconstruction._lifted

    def rigged(images):
        result = lifted(images)
        return result and ([result[0][0] + 1, *result[0][1:]], result[1])

    monkeypatch.setattr(reconstruction, "_lifted", rigged)
    with pytest.raises(ec.ComputationError, match="could be confirmed"):
        found(map)


def test_an_interrupted_job_goes_on_from_its_checkpoints(tmp_path, monkeypatch):
    class Stop(Exception):
        pass

    def stop(stage, done):
        stages.append(stage)
        if stage == "confirmation":
            raise Stop

    stages, options = [], {"jobs": 1, "checkpoint": tmp_path}
    with pytest.raises(Stop):
        ec.bifurcation("delayed-logistic", 6, progress=stop, **options)
    assert any(stage.startswith("values") for stage in stages)
    values, computed = sampling._values, []
    monkeypatch.setattr(sampling, "_values", lambda *task: computed.append(task) or values(*task))
    assert ec.bifurcation("delayed-logistic", 6, **options).degree == 18
    assert not any(isinstance(readout, reconstruction.ClearedValue) for _, readout, _ in computed)
