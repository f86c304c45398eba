"""The kernel changes no result, and its pieces mix with Arb's."""

import random
import tracemalloc
from functools import partial
from itertools import cycle

import pytest
from commands import run
from flint import acb, arb, fmpz_poly
from known import BIFURCATION_FINGERPRINTS

import exactcycles as ec
from exactcycles.arithmetic.balls import accuracy, working_precision
from exactcycles.arithmetic.kernel import polynomials
from exactcycles.arithmetic.kernel.library import SETTING, active_kernel
from exactcycles.arithmetic.kernel.packed import Packed
from exactcycles.arithmetic.kernel.products import polynomial_product
from exactcycles.errors import ProofError
from exactcycles.exact.product import refinement, tree
from exactcycles.families.cubic import CubicCycle
from exactcycles.families.quadratic import QuadraticCycle
from exactcycles.solving.newton import certify

needs_kernel = pytest.mark.skipif(not active_kernel(), reason="the kernel is not built")
PERIOD_12 = partial(ec.bifurcation, "logistic", 12, var="T", jobs=1)


@pytest.fixture
def vector_runs(monkeypatch):
    """Sends even small jobs to the kernel, and lists the refinements that it finishes."""
    finished, together = [], refinement.refine_together

    def counted(*arguments):
        finished.append(together(*arguments))
        return finished[-1]

    monkeypatch.setattr(refinement, "refine_together", counted)
    monkeypatch.setattr(refinement, "_FEWEST_CERTIFIED", 1)
    monkeypatch.setattr(refinement, "_LEAST_WORK", 0)
    monkeypatch.setattr(refinement, "_LEAST_HANDOVERS", 1)
    monkeypatch.setattr(polynomials, "_FEWEST_BITS", 0)
    return finished


@needs_kernel
@pytest.mark.parametrize(
    "job",
    [
        partial(ec.onset, "logistic", 10),
        partial(ec.superstable, "logistic", 9),
        partial(ec.multiplier, "logistic", 6),
        partial(ec.multiplier, "logistic", 8, equals="999/1000"),
        partial(ec.branching, "logistic", 7, 5),
        partial(ec.bifurcation, "cubic", 6),
        partial(ec.onset, "henon", 6),
        partial(ec.bifurcation, "x^3 + c", 5),
    ],
    ids=lambda job: "-".join(map(str, [job.func.__name__, *job.args])),
)
def test_each_family_gives_the_same_polynomial_either_way(job, vector_runs, monkeypatch):
    with_kernel = job(method="roots", jobs=1)
    assert vector_runs
    vector_runs.clear()
    monkeypatch.setenv(SETTING, "none")
    assert job(method="roots", jobs=1) == with_kernel
    assert not vector_runs


@needs_kernel
def test_real_roots_stay_real_and_hold_their_exact_values():
    # The cubic map's 2-cycles double at r = sqrt(5) and -sqrt(5).
    system = CubicCycle(2, lambda: -1)
    with working_precision(21_000):
        guesses = [arb(0.52), arb(2.23)], [acb(0.52), acb(2.23)], [arb(-0.52), arb(2.23)]
        boxes = [certify(system, guess, 300) for guess in guesses]
        roots = [
            r for _, r in refinement.refine_together(active_kernel(), system, boxes, 20_000, 60)
        ]
        assert [type(r) for r in roots] == [arb, acb, arb]
        assert all(r.contains(arb(5).sqrt()) and accuracy(r.real) >= 20_000 for r in roots)


class SquareRoot:
    guard_bits = 40

    def __init__(self, value):
        self.value = value

    def residual(self, u):
        return [u[0] * u[0] - self.value]

    def jacobian(self, u):
        return [[2 * u[0]]]


@needs_kernel
def test_roots_certified_together_are_real_where_their_guesses_are():
    guesses = [[arb(1.4142)], [acb(-1.4142, 1e-5)], [arb(-1.4142)]]
    roots = [x for (x,) in refinement.certify_together(active_kernel(), SquareRoot(2), guesses, 40)]
    assert [type(x) for x in roots] == [arb, acb, arb]
    with working_precision(1000):
        for x, sign in zip(roots, (1, -1, -1), strict=True):
            assert x.contains(sign * arb(2).sqrt())
            assert accuracy(x.real) > 80


@needs_kernel
@pytest.mark.parametrize(
    ("value", "guess"),
    [
        pytest.param(-1, arb(0.3), id="no real solution"),
        pytest.param(-(arb(2) ** -400), arb(2) ** -90, id="a complex pair by the axis"),
        pytest.param(arb(2) ** -400, acb(2) ** -90, id="two solutions"),
        pytest.param(0, acb(2) ** -90, id="a double solution"),
        pytest.param(acb(1, 2**-120), arb(1), id="a solution just off the axis"),
    ],
)
def test_what_is_not_one_simple_solution_is_not_certified_together(value, guess):
    with pytest.raises(ProofError):
        refinement.certify_together(active_kernel(), SquareRoot(value), [[guess]], 40)


@needs_kernel
def test_a_singular_solution_is_never_refined():
    box = [arb(0.5, 2**-200), arb(0.75, 2**-200)]
    with working_precision(2000), pytest.raises(ProofError):
        refinement.refine_together(active_kernel(), QuadraticCycle(2, lambda: 1), [box], 1500, 60)


@needs_kernel
@pytest.mark.parametrize("first", ["", "none"])
def test_a_job_that_changes_arithmetic_at_every_stop_repeats_no_root(first, tmp_path, monkeypatch):
    enclosed, leaf = [], tree._leaf

    def counted(enclose, guesses, bits):
        enclosed.extend(guesses)
        return leaf(enclose, guesses, bits)

    def stop(stage, done):
        if "roots" in stage and shares[-1] + 0.07 < done < 0.999:
            shares.append(done)
            raise InterruptedError

    monkeypatch.setattr(tree, "_leaf", counted)
    shares = [0]
    for setting in cycle([first, "" if first else "none"]):
        monkeypatch.setenv(SETTING, setting)
        try:
            result = PERIOD_12(checkpoint=tmp_path, progress=stop)
            break
        except InterruptedError:
            continue
    assert result.fingerprint == BIFURCATION_FINGERPRINTS[12]
    assert len(shares) > 4
    assert len(set(enclosed)) == len(enclosed)
    assert len(list(tmp_path.iterdir())) == 1


def test_flints_product_in_pieces_is_its_whole_product(monkeypatch):
    monkeypatch.setenv(SETTING, "none")
    rng = random.Random(1)
    for _ in range(200):
        a, b = (
            fmpz_poly([rng.randint(-(2**90), 2**90) for _ in range(rng.randint(0, 40))])
            for _ in range(2)
        )
        monkeypatch.setattr(polynomials, "SPLIT_BITS", rng.randint(1, 3000))
        drop = rng.choice([0, 70])
        expected = fmpz_poly([c >> drop for c in (a * b).coeffs()])
        assert polynomials.shifted_product(a, b, drop) == expected


@needs_kernel
def test_a_large_product_needs_under_five_times_the_memory_of_its_result():
    rng = random.Random(2)
    tracemalloc.start()
    try:
        a, b = (Packed.of([rng.getrandbits(16_000) for _ in range(4000)]) for _ in range(2))
        product = polynomial_product(active_kernel(), a, b, drop=16_000, threads=16)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert 3 < peak / product.array.nbytes < 5


def test_the_version_names_the_arithmetic(monkeypatch):
    kernel = active_kernel()
    assert (kernel.instruction_set if kernel else "Arb") in run("--version").stdout
    monkeypatch.setenv(SETTING, "none")
    assert "using Arb" in run("--version").stdout
    monkeypatch.setenv(SETTING, "sse9")
    refused = run("--version")
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1)


def test_only_a_long_job_says_that_the_kernel_is_missing_and_only_once(monkeypatch, caplog):
    monkeypatch.setenv(SETTING, "none")
    tree._warn_of_missing_kernel.cache_clear()
    ec.onset("logistic", 6, method="roots")
    assert "kernel" not in caplog.text
    monkeypatch.setattr(tree, "_LONG_SECONDS", 0)
    ec.onset("logistic", 6, method="roots")
    assert caplog.text.count("C compiler") == 1
