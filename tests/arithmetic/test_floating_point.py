"""No result depends on the caller's floating-point state, and the caller gets that state back."""

import inspect
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from floating_states import DEFAULT, STATES, SUPPORTED, change, changed, present

import exactcycles as ec
from exactcycles import plots
from exactcycles.arithmetic import floating_point
from exactcycles.arithmetic.kernel.library import SETTING
from exactcycles.running.runner import open_runner

pytestmark = pytest.mark.skipif(not SUPPORTED, reason="sets the state as on x86-64 with glibc")

every_state = pytest.mark.parametrize("state", STATES.values(), ids=STATES)
UPWARD, MAP = STATES["upward"], "1.2345 r x (1-x)"
TESTS = str(Path(__file__).parents[1])


@pytest.fixture(scope="module")
def polynomial():
    found = ec.bifurcation(MAP, 9, jobs=1)
    found.verify()
    return found


@every_state
def test_a_polynomial_is_the_same_in_every_state(polynomial, state):
    with changed(state):
        assert not floating_point.is_default()
        again = ec.bifurcation(MAP, 9, jobs=1)
        assert present() == state
    assert again == polynomial


def test_a_callback_has_the_callers_state_and_may_change_it(polynomial):
    seen, states = [], list(STATES.values()) * 1000

    def progress(stage, done):
        seen.append(present())
        change(states[len(seen)])

    with changed(states[0]):
        again = ec.bifurcation(MAP, 9, jobs=1, progress=progress)
        assert present() == states[len(seen)]
    assert len(seen) > 2
    assert seen == states[: len(seen)]
    assert again == polynomial


def test_the_state_comes_back_after_an_error():
    def stop(stage, done):
        raise KeyboardInterrupt

    with changed(UPWARD):
        with pytest.raises(ec.InputError):
            ec.orbits("logistic", 0)
        with pytest.raises(KeyboardInterrupt):
            ec.bifurcation(MAP, 9, jobs=1, progress=stop)
        assert present() == UPWARD


def test_a_change_from_elsewhere_is_an_error():
    with changed(DEFAULT), pytest.raises(ec.ComputationError, match="nothing is proved"):
        floating_point.run_task(change, UPWARD)


def test_a_state_that_cannot_be_reset_is_an_error(monkeypatch):
    monkeypatch.setattr(floating_point, "_reset", lambda: None)
    with changed(UPWARD), pytest.raises(ec.ComputationError, match="cannot be undone"):
        ec.onset("logistic", 1)


def test_every_public_function_is_guarded_and_pickles():
    members = [getattr(package, name) for package in (ec, plots) for name in package.__all__]
    functions = list(filter(inspect.isfunction, members))
    assert len(functions) > 20
    for function in functions:
        assert function.__code__ is floating_point.run_task.__code__, function
        assert pickle.loads(pickle.dumps(function)) is function


def test_the_methods_of_records_compute_in_the_default_state(monkeypatch):
    onset, matrix = ec.onset("logistic", 3), ec.matrix("logistic", 2)
    for name in (
        "exact.roots.listing.roots_of",
        "checks.verification.verify_polynomial",
        "formats.polynomials.interop.polynomial_to_flint",
        "exact.cyclic.expansion.expansion_of",
    ):
        monkeypatch.setattr(f"exactcycles.{name}", lambda *arguments: present())
    with changed(UPWARD):
        seen = [onset.roots(), onset.verify(), onset.to_flint(), matrix.reduce("x1 + x2")]
        assert present() == UPWARD
    assert seen == [DEFAULT] * 4


@pytest.mark.parametrize("kernel", ["", "none"])
def test_a_state_from_before_the_import_changes_no_constant_and_no_worker(tmp_path, kernel):
    script = """
import sys, floating_states
import exactcycles as ec
from exactcycles.arithmetic.intervals.elementary import TABLE
from exactcycles.running.runner import open_runner
print(TABLE.hex(), ec.orbits("x exp(r - x) + sin(x)/9", 3, at="3.2", box=(0, 20), digits=30))
with open_runner(seconds=100, jobs=2) as runner:
    print(runner.map("stage", floating_states.present, [()] * 4))
print(floating_states.present(), file=sys.stderr)
"""
    state = (0x800, 0xC040)
    startup = f"import floating_states; floating_states.change({state})"
    (tmp_path / "sitecustomize.py").write_text(startup)

    def run(*first):
        path = os.pathsep.join([*first, TESTS, *sys.path])
        settings = {"PYTHONPATH": path, "PYTHONDONTWRITEBYTECODE": "1", SETTING: kernel}
        command = [sys.executable, "-c", script]
        return subprocess.run(
            command, env=os.environ | settings, capture_output=True, text=True, check=True
        )

    plain, other = run(), run(str(tmp_path))
    assert other.stdout == plain.stdout
    assert plain.stdout.endswith(f"{[DEFAULT] * 4}\n")
    assert other.stderr == f"{state}\n"


def test_a_dask_worker_computes_in_the_default_state_and_keeps_its_own():
    distributed = pytest.importorskip("distributed", reason="needs the extra `dask`")
    options = {"n_workers": 1, "threads_per_worker": 1, "processes": False, "protocol": "tcp"}
    loopback = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        distributed.LocalCluster(**options, **loopback) as local,
        distributed.Client(local) as client,
    ):
        client.submit(change, UPWARD).result()
        with open_runner(seconds=0, scheduler=client) as runner:
            assert runner.map("stage", present, [()]) == [DEFAULT]
        assert client.submit(present).result() == UPWARD
