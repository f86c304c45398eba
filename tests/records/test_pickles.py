"""Records that release 0.1 pickled, with the text that it printed for them. Never regenerate."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import exactcycles as ec

SAMPLE = Path(__file__).with_name("release-0.1.pickle")
RECORDS, TEXTS = pickle.loads(SAMPLE.read_bytes())


def test_the_sample_opens_in_a_process_that_has_imported_nothing():
    script = "import pickle, sys; print(len(pickle.load(open(sys.argv[1], 'rb'))[0]))"
    done = subprocess.run([sys.executable, "-c", script, SAMPLE], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("12\n", "")


@pytest.mark.parametrize("name", TEXTS)
def test_an_old_record_prints_as_it_did(name):
    assert str(RECORDS[name]) == TEXTS[name]


@pytest.mark.parametrize("name", sorted(RECORDS.keys() - {"error"}))
def test_an_old_record_can_be_pickled_again(name):
    assert pickle.loads(pickle.dumps(RECORDS[name])) == RECORDS[name]


def test_old_records_equal_new_ones():
    assert RECORDS["polynomial"] == ec.onset("henon", 2, set={"b": "0.3"})
    assert RECORDS["counts"] == ec.counts("logistic", 4)
    assert RECORDS["matrix"] == ec.matrix("logistic", 2, var="R")
    assert isinstance(RECORDS["error"], ec.InputError)
    assert RECORDS["polynomial"].verify().roles


def test_an_old_matrix_still_reduces():
    # Around a 2-cycle, x1^2 + x2^2 follows from the map itself.
    assert RECORDS["matrix"].reduce("x1^2 + x2^2") == {"0": "2*R", "1": "-1"}
    assert RECORDS["typed matrix"].reduce("a*x1^2 + a*x2^2") == {"0": "2", "1": "-1"}
    assert RECORDS["henon matrix"].reduce("x1^2 + x2^2") == {"0": "14/5", "1": "b - 1"}


@pytest.mark.parametrize("name", ["windows", "orbits", "location", "cascade"])
def test_an_old_report_saves_in_every_format(name, tmp_path):
    for suffix in ("json", "csv"):
        RECORDS[name].save(tmp_path / f"r.{suffix}")
    assert json.loads((tmp_path / "r.json").read_text())["complete"] is True
    rows = [line.split(",") for line in (tmp_path / "r.csv").read_text().splitlines()]
    assert len(rows) > 1
    assert {len(row) for row in rows} == {len(rows[0])}
