import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from functools import partial

import psutil
import pytest
import worker_tasks
from commands import is_gone, start, until
from known import BIFURCATION_FINGERPRINTS

import exactcycles as ec
from exactcycles.running.processes import ProcessExecutor
from exactcycles.running.runner import Runner, spare_cores

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.fixture
def runner():
    with closing(ProcessExecutor(2)) as executor:
        yield Runner(executor)


def busy_workers(process):
    def both():
        # A command that ignores Ctrl-C, as in the background, has no supervisor above it.
        family = process.children(recursive=True)
        workers = [each for each in family if each.pid not in {p.ppid() for p in family}]
        return len(workers) == 2 and all(w.cpu_times().user > 0.3 for w in workers) and workers

    return until(both)


def test_a_tree_merges_every_leaf_once_and_reports_rising_progress(runner):
    shares = []
    runner.progress = lambda stage, done: shares.append(done)
    rows = runner.tree("stage", worker_tasks.EIGHT_NUMBERS)
    assert rows == [[0, 4, 2, 6, 1, 5, 3, 7]]
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)


def test_a_task_whose_worker_dies_is_run_again(runner, tmp_path):
    assert runner.map("stage", worker_tasks.die_once, [(tmp_path / "died",)]) == ["survived"]


def test_a_task_that_always_kills_its_worker_ends_in_a_message(runner):
    with pytest.raises(ec.ComputationError, match="died 3 times"):
        runner.map("stage", worker_tasks.die, [()])


@posix_only
@pytest.mark.parametrize(
    ("task", "cause", "blames_memory"),
    [
        ((worker_tasks.die_saying, "bad news"), "SIGABRT, after it wrote 'bad news'", False),
        ((worker_tasks.die_saying, "Unable to allocate memory"), "free some memory", True),
        ((os._exit, 7), "exit status was 7", False),
        ((signal.raise_signal, signal.SIGKILL), "SIGKILL", True),
    ],
)
def test_a_workers_death_is_told_with_its_cause(runner, task, cause, blames_memory):
    with pytest.raises(ec.ComputationError, match=cause) as raised:
        runner.map("stage", task[0], [task[1:]])
    assert ("memory" in str(raised.value)) == blames_memory


@pytest.mark.parametrize(
    "line",
    [
        "print('Welcome')",
        "import sys; print('memory is low', end='', flush=True); print('memory', file=sys.stderr)",
        "import os; os.write(1, bytes(range(256)) * 1000)",
        "import io, sys; sys.stdin = sys.stdout = io.StringIO()",
    ],
)
def test_a_start_up_file_that_prints_changes_no_reply_and_no_cause(
    runner, line, tmp_path, monkeypatch
):
    (tmp_path / "sitecustomize.py").write_text(line)
    monkeypatch.syspath_prepend(tmp_path)
    assert runner.map("stage", len, [(bytes(10**6),), ("ab",)]) == [10**6, 2]
    with pytest.raises(ec.ComputationError, match="exit status was 7; --jobs 1"):
        runner.map("stage", os._exit, [(7,)])


def test_a_worker_that_is_stopped_leaves_no_draft(tmp_path):
    with spare_cores(2) as begin:
        begin(partial(worker_tasks.write_without_end, tmp_path / "p.txt"))
        until(lambda: any(worker_tasks.size_of(path) for path in tmp_path.iterdir()))
    assert list(tmp_path.iterdir()) == []


def test_a_tasks_error_reaches_the_caller(runner):
    with pytest.raises(ZeroDivisionError):
        runner.map("stage", divmod, [(1, 0)])


def test_a_killed_worker_changes_no_coefficient(tmp_path):
    job = start("bifurcation", "logistic", 12, "--var=T", "--jobs=2", "-o", tmp_path / "p.json")
    busy_workers(job)[0].kill()
    assert job.wait() == 0
    assert ec.load(tmp_path / "p.json").fingerprint == BIFURCATION_FINGERPRINTS[12]


@posix_only
@pytest.mark.parametrize("whole_group", [True, False])
def test_ctrl_c_stops_every_worker_with_no_traceback_and_no_file(tmp_path, whole_group):
    job = start(
        "onset",
        "logistic",
        15,
        "--jobs=2",
        "-q",
        "-o",
        tmp_path / "p.json",
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    workers = busy_workers(job)
    (os.killpg if whole_group else os.kill)(job.pid, signal.SIGINT)
    assert job.communicate(timeout=30) == (b"", b"exactcycles: Interrupted.\n")
    assert job.returncode == 130
    assert all(map(is_gone, workers))
    assert list(tmp_path.iterdir()) == []


def test_workers_do_not_outlive_a_killed_parent():
    job = start("onset", "logistic", 15, "--jobs=2")
    workers = busy_workers(job)
    job.kill()
    job.communicate()
    assert until(lambda: all(map(is_gone, workers)), seconds=10)


def test_no_worker_is_left_after_a_call():
    before = set(psutil.Process().children())
    ec.bifurcation("logistic", 12, var="T", jobs=2)
    assert set(psutil.Process().children()) <= before


def test_a_script_needs_no_main_guard_even_under_spawn(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import multiprocessing, exactcycles as ec\n"
        "multiprocessing.set_start_method('spawn')\n"
        "print('once')\n"
        "print(ec.bifurcation('logistic', 12, var='T', jobs=2).fingerprint)\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == (f"once\n{BIFURCATION_FINGERPRINTS[12]}\n", "")


def test_a_spare_core_works_while_this_process_does_and_leaves_it_what_it_has_not_begun(tmp_path):
    marker = tmp_path / "begun"
    with spare_cores(2) as begin:
        own_id = begin(os.getpid)
        begin(marker.touch)
        begin(partial(time.sleep, 60))
        queued = begin(os.getpid)
        until(marker.exists)
        worker = psutil.Process(own_id())
        assert queued() == os.getpid() != worker.pid
    assert is_gone(worker)
