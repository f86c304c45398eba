import logging
import sys
from functools import partial
from types import SimpleNamespace

import psutil
import pytest
from commands import run

import exactcycles as ec
from exactcycles.cli import main
from exactcycles.exact.roots import cost as roots_cost
from exactcycles.running import estimate, machine


@pytest.mark.parametrize(
    "call",
    [
        partial(ec.bifurcation, "logistic", 40),
        partial(ec.onset, "logistic", 10**12),
        partial(ec.onset, "logistic", 10**400),
        partial(ec.onset, "henon", 20),
        partial(ec.bifurcation, "x^9+c", 9),
        partial(ec.multiplier, "cubic", 14),
        partial(ec.matrix, "logistic", 30),
        partial(ec.counts, "logistic", 10**12),
    ],
)
def test_a_job_that_cannot_fit_is_refused_with_one_that_would(call):
    with pytest.raises(ec.InputError, match=r"memory.*largest period that would fit is \d+"):
        call()


def test_an_enormous_fold_is_refused():
    with pytest.raises(ec.InputError, match="memory"):
        ec.branching("logistic", 1, 10**80 + 1)


def test_the_period_that_is_offered_is_the_largest_that_fits(monkeypatch):
    monkeypatch.setattr(estimate, "usable_memory", lambda: 1000)
    with pytest.raises(ec.InputError, match=r"would fit is 31 \(--force"):
        estimate.admit(lambda n: estimate.Estimate(1, n * n), 50, force=False)


def test_force_overrides_an_estimate_but_not_the_impossible(monkeypatch):
    monkeypatch.setattr(estimate, "usable_memory", lambda: 1000)
    with pytest.raises(ec.InputError):
        ec.bifurcation("logistic", 3)
    assert ec.bifurcation("logistic", 3, force=True).degree == 6
    with pytest.raises(ec.InputError):
        ec.bifurcation("logistic", 10**12, force=True)


def test_a_long_job_is_announced(caplog):
    with caplog.at_level(logging.INFO, "exactcycles"):
        estimate.admit(lambda n: estimate.Estimate(600, 1e6), 1, force=False)
    assert "1 MB of memory and 10 minutes" in caplog.text


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/a/b", {"a/memory.max": "5000", "a/b/memory.max": "max", "cpu.max": "50000 100000"}),
        (
            "4:memory:/a\n3:cpu,cpuacct:/a",
            {"memory/a/memory.limit_in_bytes": "5000", "cpu/a/cpu.cfs_quota_us": "50000"},
        ),
    ],
)
def test_control_groups_limit_memory_and_cores(membership, files, tmp_path, monkeypatch):
    for name, text in {**files, "membership": membership}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(machine, "CGROUP_ROOT", tmp_path)
    monkeypatch.setattr(machine, "CGROUP_MEMBERSHIP", tmp_path / "membership")
    assert (machine.usable_memory(), machine.usable_cores()) == (5000, 1)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this ulimit")
def test_a_ulimit_counts():
    import resource

    limit = partial(resource.setrlimit, resource.RLIMIT_AS, (10**9, 10**9))
    done = run("bifurcation", "logistic", 16, preexec_fn=limit)
    assert done.returncode == 2
    assert "largest period that would fit" in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs ulimits")
def test_on_macos_reserved_addresses_do_not_use_up_a_ulimit(monkeypatch, tmp_path):
    import resource

    own = SimpleNamespace(rss=5e7, vms=4e11)
    monkeypatch.setattr(psutil.Process, "memory_info", lambda self: own)
    monkeypatch.setattr(machine, "PROCESS_PAGES", tmp_path / "macOS has no such file")
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (10**8, 10**8))
    monkeypatch.setattr(machine, "sys", SimpleNamespace(platform="darwin"))
    assert machine.usable_memory() == 10**8


@pytest.mark.parametrize(
    ("map", "period", "options"),
    [("3x/(1 + x^2) + 1", 9, {}), ("x^3 - 1", 2, {"preperiod": 4})],
)
def test_the_roots_are_estimated_before_their_polynomial(map, period, options, monkeypatch):
    degrees, cost = [], roots_cost.listing_cost
    monkeypatch.setattr(roots_cost, "listing_cost", lambda *a: degrees.append(a[4]) or cost(*a))
    degree = ec.dynatomic(map, period, root_digits=15, **options).degree
    assert degree <= degrees[0] <= 1.5 * degree


def test_roots_that_cannot_be_listed_are_refused_at_once(capsys):
    assert main(["dynatomic", "3x/(1 + x^2) + 1", "18", "--roots", "all"]) == 2
    assert "years of processor time" in capsys.readouterr().err


def test_the_roots_of_a_record_are_estimated_too(monkeypatch):
    record = ec.dynatomic("x^2 - 1", 6)
    monkeypatch.setattr("exactcycles.running.estimate._MAX_SECONDS", 1e-3)
    with pytest.raises(ec.InputError, match="Listing the roots would take"):
        record.roots()
    assert len(record.roots(force=True)) == 54


@pytest.mark.parametrize("slope", [1, 2])
def test_a_sparse_cyclotomic_polynomial_is_not_refused(slope):
    # The multiplier is the slope, and the cyclotomic polynomial of 10^k is that of 10 in a power.
    step, result = 10**5, ec.branching(f"{slope} a x + b", 1, 10**6).to_flint()
    assert result.to_dict() == {(k * step, 0): (-1) ** k * slope ** (k * step) for k in range(5)}


def test_a_large_fold_of_a_small_matrix_is_not_refused(monkeypatch):
    # Each of the 502 multipliers is 3 x^2 at two points x, and each of those gives one a.
    monkeypatch.setattr("exactcycles.running.estimate._MAX_SECONDS", 600)
    assert ec.branching("x^3 + a", 1, 503).degree == 2 * 502


def test_the_memory_in_use_is_what_psutil_reports():
    own, available = psutil.Process().memory_info(), psutil.virtual_memory().available
    assert machine._memory_in_use() == pytest.approx((own.rss, own.vms, available), rel=0.2)
