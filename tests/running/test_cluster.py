"""Against a real Dask scheduler and worker processes, all on the loopback address."""

import os
import socket
import sys

import psutil
import pytest
import worker_tasks
from commands import run, start, until
from known import BIFURCATION_FINGERPRINTS

import exactcycles as ec
from exactcycles.arithmetic.kernel.library import SETTING
from exactcycles.running import cluster
from exactcycles.running.runner import open_runner

distributed = pytest.importorskip("distributed", reason="needs the extra `dask`")

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}


@pytest.fixture
def threaded():
    """A client of one worker that has four threads."""
    options = {"n_workers": 1, "threads_per_worker": 4, "processes": False, "protocol": "tcp"}
    with (
        distributed.LocalCluster(**options, **LOOPBACK) as local,
        distributed.Client(local) as client,
    ):
        yield client


@pytest.fixture
def mixed(tmp_path):
    """A client and its two worker processes, of which the second does without the kernel."""
    with (
        distributed.LocalCluster(n_workers=0, **LOOPBACK) as local,
        distributed.Client(local) as client,
    ):
        words = ["--no-nanny", "--no-dashboard", "--nthreads=2", "--host=127.0.0.1"]
        command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
        workers = [
            psutil.Popen([*command, *words], cwd=tmp_path, env={**os.environ, SETTING: kernel})
            for kernel in ("", "none")
        ]
        try:
            client.wait_for_workers(2, timeout=90)
            yield client, workers
        finally:
            for worker in workers:
                if worker.poll() is None:
                    worker.kill()
                worker.wait()


@pytest.mark.slow
def test_a_worker_killed_mid_run_changes_no_coefficient(mixed, tmp_path):
    (client, workers), output = mixed, tmp_path / "p.json"
    address = client.scheduler.address
    job = start("bifurcation", "logistic", 13, "--var=T", "--scheduler", address, "-o", output)
    until(lambda: all(client.has_what().values()))
    assert job.poll() is None
    workers[1].kill()
    assert job.wait(timeout=200) == 0
    assert ec.load(output).fingerprint == BIFURCATION_FINGERPRINTS[13]


def test_workers_with_and_without_the_kernel_share_one_job(mixed):
    client, _ = mixed
    result = ec.bifurcation("logistic", 12, var="T", scheduler=client)
    assert result.fingerprint == BIFURCATION_FINGERPRINTS[12]
    assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_threads_of_one_worker_keep_their_own_precision(threaded):
    wanted = [64 * k for k in range(1, 17)]
    with open_runner(seconds=0, scheduler=threaded) as runner:
        seen = runner.map("stage", worker_tasks.precision_seen, [(bits,) for bits in wanted])
    assert [bits for bits, _ in seen] == wanted
    assert all(bits - 3 <= accuracy <= bits for bits, accuracy in seen)


def test_both_methods_run_on_a_client_and_leave_it_open(threaded, tmp_path):
    for how in ("roots", "matrix"):
        p = ec.bifurcation(
            "logistic", 8, var="T", method=how, scheduler=threaded, checkpoint=tmp_path
        )
        assert p.fingerprint == BIFURCATION_FINGERPRINTS[8]
    assert threaded.status == "running"


def test_only_the_top_of_a_tree_leaves_the_workers(threaded, monkeypatch):
    fetched, fetch = [], cluster.DaskExecutor.fetch
    monkeypatch.setattr(
        cluster.DaskExecutor, "fetch", lambda self, handle: fetched.append(1) or fetch(self, handle)
    )
    with open_runner(seconds=0, scheduler=threaded) as runner:
        rows = runner.tree("stage", worker_tasks.EIGHT_NUMBERS)
    assert (sorted(rows[0]), len(fetched)) == (list(range(8)), 1)


def test_a_scheduler_with_no_worker_ends_in_a_message(monkeypatch):
    monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", 0.5)
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as local:  # noqa: SIM117
        with pytest.raises(ec.ComputationError, match="no worker"):
            ec.onset("logistic", 3, scheduler=local.scheduler_address)


def test_an_unreachable_scheduler_is_one_sentence():
    # A port that is ours, and on which nothing listens.
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        done = run("onset", "logistic", 3, f"--scheduler=tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "No Dask scheduler answers" in done.stderr
