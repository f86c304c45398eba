"""The Hénon map at (1.4, 0.3), whose counts Galias published, through the runner."""

import pytest

import exactcycles as ec
from exactcycles.cycles.search import planning

TYPED = "(x, y) -> (1 + y - 1.4 x^2, 0.3 x)"


def henon(period, **options):
    return ec.orbits("henon", period, at="1.4", set={"b": "0.3"}, **{"jobs": 1, **options})


@pytest.fixture
def in_pieces(monkeypatch):
    """Even a short search is shared out."""
    monkeypatch.setattr(planning, "_PIECE_SECONDS", 0.01)
    monkeypatch.setattr(planning, "_SAMPLE", 64)


@pytest.mark.parametrize(
    ("period", "count"),
    [(9, 6), (13, 32), (18, 233), pytest.param(25, 4498, marks=pytest.mark.slow)],
)
def test_the_published_counts(period, count):
    found = henon(period)
    assert (len(found), found.complete, found.box) == (count, True, None)


def test_the_search_finds_the_real_ones_among_all_that_are_counted():
    assert ec.orbits(TYPED, 10)[:] == tuple(c for c in henon(10, complex=True) if c.real)


def test_a_checkpoint_spares_the_pieces_that_it_holds(in_pieces, tmp_path, monkeypatch):
    first = henon(14, checkpoint=tmp_path)
    pieces, calls, search = sorted(tmp_path.iterdir()), [], planning.search_piece
    assert (len(first), len(pieces) > 1) == (44, True)
    pieces[0].unlink()
    monkeypatch.setattr(planning, "search_piece", lambda *a: calls.append(a) or search(*a))
    assert henon(14, checkpoint=tmp_path)[:] == first[:]
    assert len(calls) == 1
    assert ec.orbits(TYPED.replace("1.4", "1.39"), 14, checkpoint=tmp_path, jobs=1)[:] != first[:]


def test_worker_processes_find_the_same_cycles(in_pieces, monkeypatch):
    monkeypatch.setattr("exactcycles.running.runner._PARALLEL_SECONDS", 0)
    shares = []
    found = henon(14, jobs=2, progress=lambda stage, share: shares.append(share))
    assert found[:] == henon(14)[:]
    assert (len(shares) > 2, shares[-1]) == (True, 1)


def test_a_dask_cluster_finds_the_same_cycles(in_pieces):
    distributed = pytest.importorskip("distributed", reason="needs the extra `dask`")
    options = {"n_workers": 1, "processes": False, "protocol": "tcp", "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(**options, dashboard_address=None, silence_logs=50) as local,
        distributed.Client(local) as client,
    ):
        assert henon(14, scheduler=client)[:] == henon(14)[:]
