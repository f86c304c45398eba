"""The Hénon map at (1.4, 0.3), whose counts Galias published, through the runner."""

from functools import partial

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


@pytest.mark.slow
def test_a_search_of_seconds_is_stored_in_several_pieces(tmp_path):
    assert henon(22, checkpoint=tmp_path)[:] == henon(22)[:]
    assert len(list(tmp_path.iterdir())) > 1


def test_a_hopeless_search_is_refused_from_short_periods(monkeypatch):
    periods, survey = [], planning._survey
    monkeypatch.setattr(
        planning, "_survey", lambda s, *a: periods.append(s.length) or survey(s, *a)
    )
    with pytest.raises(ec.InputError, match="largest period that would fit"):
        ec.orbits("sine", 60, at=1)
    assert max(periods) < 20


@pytest.mark.parametrize(
    "call",
    [
        partial(ec.orbits, "logistic", 2, at=3),
        partial(ec.windows, "logistic", 2),
        partial(ec.locate, "logistic", 3),
    ],
)
def test_a_small_search_refuses_what_a_large_one_could_not_use(call, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(ec.InputError, match="Cannot keep checkpoints"):
        call(checkpoint=tmp_path / "file" / "pieces")
    with pytest.raises(ec.InputError, match="scheduler"):
        call(scheduler="")


def test_a_short_search_has_short_pieces_for_its_checkpoint(tmp_path, monkeypatch):
    monkeypatch.setattr(planning, "_SAMPLE", 64)
    monkeypatch.setattr(planning, "_SHORT_PIECE_SECONDS", 1e-3)
    assert len(henon(13, checkpoint=tmp_path)) == 32
    assert len(list(tmp_path.iterdir())) == planning._SHORT_PIECES
