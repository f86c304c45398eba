import json

import pytest
from commands import on_a_terminal, run
from formats.records import ONSET_3, SAMPLES, VERSION_1

from exactcycles.api.files import convert, load
from exactcycles.cli import main

# The roots of (T - 7)(T^2 - T + 7).
VALUES = ["7.000", "0.500-2.598j", "0.500+2.598j"]


@pytest.fixture
def converted(capsys):
    def status_and_streams(*options, file=VERSION_1):
        return main(["convert", str(file), *map(str, options)]), *capsys.readouterr()

    return status_and_streams


def test_text_and_csv_show_the_roots_alone(converted):
    assert converted("--roots", "all", "--digits", 3) == (0, "\n".join(VALUES) + "\n", "")
    assert converted("--roots", "real")[1] == "7.000000000000000\n"
    csv = converted("--roots", "all", "--digits", 3, "--format", "csv")[1].splitlines()
    assert csv == ["value,factor,multiplicity", "7.000,0,1", *(f"{v},1,1" for v in VALUES[1:])]


def test_json_gains_the_roots_and_still_loads(converted, tmp_path):
    path = tmp_path / "p.json"
    assert converted("--roots", "all", "--digits", 3, "-o", path)[0] == 0
    assert json.loads(path.read_text())["roots"] == [
        {"value": value, "factor": factor, "multiplicity": 1}
        for value, factor in zip(VALUES, [0, 1, 1], strict=True)
    ]
    assert load(path) == ONSET_3
    assert convert(ONSET_3, format="json", roots="all", digits=3) == path.read_text()


def test_an_empty_list_of_roots_is_explained(converted, tmp_path):
    for name, sentence in [("one", "for no value of r"), ("dynatomic", "Roots are listed for one")]:
        SAMPLES[name].save(tmp_path / "p.json")
        _, output, errors = converted("--roots", "real", file=tmp_path / "p.json")
        assert (output, sentence in errors) == ("", True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--roots", "some"], "real or all"),
        (["--digits", "5"], "add --roots"),
        (["--roots", "all", "--format", "gp"], "leave out --roots"),
        (["--roots", "all", "--digits", "2.5"], "whole number"),
    ],
)
def test_options_that_do_not_go_together_are_refused_before_the_work(options, cause, converted):
    status, _, errors = converted(*options, file="missing.json")
    assert (status, cause in errors) == (2, True)


def test_a_polynomial_is_not_written_as_csv(converted, capsys):
    """Saved numbers may be, so `convert` must read the file first. Other commands need not."""
    status, output, errors = converted("--format", "csv")
    assert (status, output, "add --roots" in errors) == (2, "", True)
    assert main(["onset", "logistic", "1000", "--format", "csv"]) == 2
    assert "add --roots" in capsys.readouterr().err


def test_a_terminal_gets_the_real_roots_of_a_short_answer_unasked():
    assert "Real root: T = 7.000000000000000" in on_a_terminal("convert", VERSION_1)
    assert "Real root" not in on_a_terminal("convert", VERSION_1, "-q")


def test_a_dash_is_standard_input():
    text = VERSION_1.read_text()
    assert run("convert", "-", input=text).stdout == "(T - 7)*(T^2 - T + 7)\n"
    plain = ["--map", "logistic", "--period", 3, "--kind", "onset"]
    partial = run("verify", "-", *plain, input="r^2 - 2*r - 7")
    assert partial.returncode == 1
    assert "only a factor (the one labelled original)" in partial.stderr
