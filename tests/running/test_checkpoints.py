import errno
import os
import shutil
from functools import partial
from pathlib import Path

import pytest
from commands import run, start, until
from known import BIFURCATION_FINGERPRINTS

import exactcycles as ec
from exactcycles.exact.cyclic import determinant
from exactcycles.exact.product import tree

VERSION_1 = Path(__file__).with_name("checkpoint_version_1")
BY_ROOTS = partial(ec.bifurcation, "logistic", 11, var="T", method="roots", jobs=1)
BY_MATRIX = partial(ec.bifurcation, "logistic", 7, var="T", method="matrix", jobs=1)


class StopError(Exception):
    pass


@pytest.fixture
def work(monkeypatch):
    """A list that grows by one for each leaf or batch of determinants that is computed."""
    calls = []
    for owner, name in ((tree, "_leaf"), (determinant._Sampler, "values")):

        def counted(*arguments, function=getattr(owner, name)):  # noqa: B008
            calls.append(function)
            return function(*arguments)

        monkeypatch.setattr(owner, name, counted)
    return calls


@pytest.mark.parametrize("compute", [BY_ROOTS, BY_MATRIX])
def test_a_stopped_job_does_only_what_is_left(compute, work, tmp_path):
    expected, total = compute(), len(work)
    work.clear()

    def stop(stage, done):
        if len(work) == 2:
            raise StopError

    with pytest.raises(StopError):
        compute(checkpoint=tmp_path, progress=stop)
    assert compute(checkpoint=tmp_path) == expected
    assert compute(checkpoint=tmp_path) == expected
    assert len(work) == total > 2


@pytest.mark.parametrize("compute", [BY_ROOTS, BY_MATRIX])
@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:-9],
        lambda data: b"",
        lambda data: data[:-9] + bytes(x ^ 1 for x in data[-9:]),
    ],
)
def test_a_damaged_piece_is_computed_again(compute, damage, work, tmp_path):
    expected = compute(checkpoint=tmp_path)
    piece = min(tmp_path.iterdir())
    piece.write_bytes(damage(piece.read_bytes()))
    work.clear()
    assert compute(checkpoint=tmp_path) == expected
    assert work


def test_another_jobs_piece_is_not_used_even_under_this_jobs_name(tmp_path):
    def job(kind, folder):
        return kind("logistic", 7, method="roots", checkpoint=tmp_path / folder)

    expected = job(ec.bifurcation, "ours")
    job(ec.superstable, "theirs")
    (ours,), (theirs,) = (list((tmp_path / folder).iterdir()) for folder in ("ours", "theirs"))
    shutil.copy(theirs, ours)
    assert job(ec.bifurcation, "ours") == job(ec.bifurcation, "theirs") == expected


@pytest.mark.parametrize("how", ["roots", "matrix"])
def test_a_checkpoint_of_format_version_1_is_used_whole(how, work, tmp_path):
    shutil.copytree(VERSION_1, tmp_path, dirs_exist_ok=True)
    p = ec.bifurcation("logistic", 4, var="T", method=how, checkpoint=tmp_path)
    assert str(p) == "T^6 - 12*T^5 + 47*T^4 - 188*T^3 + 527*T^2 + 4913"
    assert work == []


def test_a_killed_job_goes_on_even_as_two_runs_in_one_folder(tmp_path):
    folder = tmp_path / "pieces"
    words = ["bifurcation", "logistic", 12, "--var=T", "--jobs=1", "--checkpoint", folder]
    first = start(*words)
    until(lambda: len(list(folder.glob("*.piece"))) > 2)
    first.kill()
    first.communicate()
    outputs = [tmp_path / "a.json", tmp_path / "b.json"]
    jobs = [start(*words, "-o", output) for output in outputs]
    assert [job.wait() for job in jobs] == [0, 0]
    assert {ec.load(output).fingerprint for output in outputs} == {BIFURCATION_FINGERPRINTS[12]}


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on file sizes")
def test_a_disk_that_takes_no_more_ends_in_a_message_and_leaves_no_half_file(tmp_path):
    import resource

    limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (4000, 4000))
    # Under the limit Python would leave its own compiled files cut short.
    env = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
    done = run("onset", "logistic", 11, "--checkpoint", tmp_path, preexec_fn=limit, env=env)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert "Could not save" in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_disk_that_fills_up_during_the_products_loses_no_root(work, tmp_path, monkeypatch):
    def refuse(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    def fill_up(stage, done):
        if 0.85 < done < 1:
            disk.setattr(os, "fsync", refuse)

    with monkeypatch.context() as disk, pytest.raises(ec.ComputationError, match="disk is full"):
        BY_ROOTS(checkpoint=tmp_path, progress=fill_up)
    assert {path.suffix for path in tmp_path.iterdir()} == {".piece"}
    work.clear()
    resumed = BY_ROOTS(checkpoint=tmp_path)
    assert work == []
    assert resumed == BY_ROOTS()


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(ec.InputError, match="checkpoints"):
        ec.onset("logistic", 3, checkpoint=tmp_path / "file")
