import logging
import os
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pytest
import worker_tasks
from commands import is_gone, until

import exactcycles as ec
from exactcycles.checks import irreducibility
from exactcycles.running import interruptible
from exactcycles.running.interruptible import interruptibly
from exactcycles.running.progress import silent


def test_long_work_runs_elsewhere_and_its_progress_and_remarks_arrive(caplog):
    shares = []
    with caplog.at_level(logging.INFO, "exactcycles"):
        pid = interruptibly(worker_tasks.talk, 100, lambda *share: shares.append(share))
    assert pid != os.getpid() == interruptibly(worker_tasks.talk, 0.1, silent)
    assert shares == [("stage", 0), ("stage", 1)]
    assert caplog.messages == ["100% said"]


@pytest.mark.parametrize(
    "call",
    [
        lambda: ec.dynatomic("x^2 - 3/4", 2),
        lambda: ec.bifurcation("x^3 + a x + b", 2, set={"b": 1}, method="matrix"),
        lambda: ec.onset("logistic", 3).roots(),
    ],
)
def test_a_result_is_the_same_from_a_worker(call, monkeypatch):
    here, sent = call(), []
    monkeypatch.setattr(interruptible, "_LEAST_SECONDS", -1)
    monkeypatch.setattr(interruptible, "closing", lambda it: sent.append(it) or closing(it))
    assert call() == here
    assert sent


def test_factoring_is_the_same_from_a_worker(monkeypatch):
    here = ec.dynatomic("x^2 - 2", 5)
    monkeypatch.setattr(irreducibility, "_LIFTING_SECONDS", 1)
    assert ec.dynatomic("x^2 - 2", 5) == here
    assert [factor.degree for factor in here.factors] == [5, 10, 15]


def test_huge_coefficients_are_not_lifted_to_show_irreducibility(monkeypatch):
    monkeypatch.setattr(irreducibility, "factored", None)
    (factor,) = ec.dynatomic("x^2 + 1e900", 7).factors
    assert (factor.degree, factor.irreducible) == (126, True)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_reaches_a_script_whose_work_is_inside_flint():
    script = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.path.append({str(Path(worker_tasks.__file__).parent)!r})
import exactcycles as ec, worker_tasks
from exactcycles.running.interruptible import interruptibly
try:
    interruptibly(worker_tasks.stay_in_flint, 100, print)
except KeyboardInterrupt:
    print(ec.onset("logistic", 1))
"""
    job = psutil.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True)
    try:
        (worker,) = until(lambda: [w for w in job.children() if w.cpu_times().user > 0.8])
        job.send_signal(signal.SIGINT)
        assert job.communicate(timeout=30)[0] == f"{ec.onset('logistic', 1)}\n"
        assert is_gone(worker)
    finally:
        if job.poll() is None:
            job.kill()
