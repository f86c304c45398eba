"""Signals to a command that is inside a FLINT call, with a file half written."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
import worker_tasks
from commands import is_gone, until

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

SCRIPT = """
import sys
sys.path.append(sys.argv[1])
from exactcycles.cli import app, main
import worker_tasks
app.run = lambda words: worker_tasks.write_without_end(words[1])
sys.exit(main())
"""


@pytest.fixture
def stuck(tmp_path):
    target = tmp_path / "p.txt"
    target.write_text("earlier")
    job = psutil.Popen(
        [sys.executable, "-c", SCRIPT, Path(worker_tasks.__file__).parent, target],
        stderr=subprocess.PIPE,
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    until(lambda: any(map(worker_tasks.size_of, tmp_path.glob(".*.part"))))
    (child,) = job.children()
    spent = child.cpu_times().user
    until(lambda: child.cpu_times().user > spent + 0.05)
    yield job, child
    if job.poll() is None:
        os.killpg(job.pid, signal.SIGKILL)
    job.communicate()


@pytest.mark.parametrize(
    ("send", "number", "status", "said"),
    [
        ("killpg", signal.SIGINT, 130, b"exactcycles: Interrupted.\n"),
        ("kill", signal.SIGINT, 130, b"exactcycles: Interrupted.\n"),
        ("kill", signal.SIGTERM, -signal.SIGTERM, b""),
    ],
)
def test_the_command_ends_and_keeps_the_earlier_file(stuck, tmp_path, send, number, status, said):
    job, child = stuck
    getattr(os, send)(job.pid, number)
    assert job.communicate(timeout=30)[1] == said
    assert job.returncode == status
    assert is_gone(child)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_command_that_the_system_kills_says_so(stuck):
    job, child = stuck
    child.kill()
    assert b"SIGKILL, as the system does when memory runs out" in job.communicate(timeout=30)[1]
    assert job.returncode == 128 + signal.SIGKILL
