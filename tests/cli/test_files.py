import json
import subprocess
import sys

import pytest
from formats.records import BIFURCATION_3, BIFURCATION_3_TEXT, LONG_SUM, ONSET_3, VERSION_1

from exactcycles.api.files import load
from exactcycles.cli import main
from exactcycles.formats.polynomials.writers import FORMATS, render

PLAIN = ["--map", "logistic", "--period", "3", "--kind", "bifurcation"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def status_and_streams(*arguments):
        return main([str(argument) for argument in arguments]), *capsys.readouterr()

    return status_and_streams


def test_verify_accepts_a_file_of_version_1(run):
    status, output, _ = run("verify", VERSION_1)
    assert (status, output.count("\n")) == (0, 1)
    assert run("verify", VERSION_1, "--quiet") == (0, "", "")


@pytest.mark.parametrize(
    "change",
    [
        *({"coefficients": c} for c in ([-8, 1], [-14, 2], [7, -1], [-7, 1, 0], [-7, 0], [0])),
        {"multiplicity": 2},
        {"role": "branch", "parent_period": 1},
    ],
    ids=str,
)
def test_verify_exits_1_on_a_wrong_factor(change, run, tmp_path):
    document = json.loads(VERSION_1.read_text())
    document["factors"][0] |= change
    (tmp_path / "p.json").write_text(json.dumps(document))
    status, output, errors = run("verify", "p.json")
    assert (status, output, errors.count("\n")) == (1, "", 1)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (BIFURCATION_3_TEXT, PLAIN),
        ("(x - 7)*(x^2 - x + 7)", "--map logistic --period 3 --kind onset --var T"),
        ("T - 5", "--map logistic --period 2 --kind branching --fold 2"),
        ("R - 9/8", "--map logistic --period 2 --kind multiplier --equals -1/2"),
        ("lam - 4*(1 - R)", "--map logistic --period 2 --kind multiplier"),
        ("a - 0.3675", "--map henon --period 1 --kind bifurcation --set b=0.3"),
    ],
)
def test_verify_judges_a_plain_polynomial(text, options, run, tmp_path):
    options = options.split() if isinstance(options, str) else options
    (tmp_path / "right").write_text(text)
    (tmp_path / "wrong").write_text(text + " + 1")
    assert run("verify", "right", *options)[0] == 0
    assert run("verify", "wrong", *options)[0] == 1


@pytest.mark.parametrize("format", FORMATS)
def test_convert_gives_a_pipe_the_whole_polynomial(format, run):
    LONG_SUM.save("p.json.gz")
    assert run("convert", "p.json.gz", "--format", format)[:2] == (
        0,
        "".join(render(LONG_SUM, format)),
    )


def test_convert_can_write_over_its_own_input(run):
    ONSET_3.save("p.json")
    assert run("convert", "p.json", "-o", "p.json")[:2] == (0, "")
    assert load("p.json") == ONSET_3


def test_convert_saves_a_plain_polynomial_only_if_it_is_right(run, tmp_path):
    (tmp_path / "p.txt").write_text(BIFURCATION_3_TEXT + " + 1")
    assert run("convert", "p.txt", *PLAIN, "-o", "p.json")[0] == 1
    assert not (tmp_path / "p.json").exists()
    (tmp_path / "p.txt").write_text(BIFURCATION_3_TEXT)
    assert run("convert", "p.txt", *PLAIN, "-o", "p.json")[0] == 0
    assert load("p.json").factors == BIFURCATION_3.factors


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("verify none.json", "There is no file"),
        ("verify cut.json", "cut short"),
        ("verify .", "is a folder"),
        ("verify p.txt", "--map, --period and --kind"),
        ("verify p.txt --map logistic --period -3 --kind onset", "whole number"),
        ("convert none.json --format pdf", "no format"),
        ("convert none.json -o p.xls", "names no format"),
        ("convert none.json -o missing/p.gp", "does not exist"),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(arguments, cause, run, tmp_path):
    (tmp_path / "cut.json").write_text(VERSION_1.read_text()[:200])
    ONSET_3.save("p.txt")
    status, output, errors = run(*arguments.split())
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert cause in errors


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX resource limits")
def test_a_write_that_the_system_stops_exits_1_and_leaves_no_part(tmp_path):
    import resource

    LONG_SUM.save(tmp_path / "p.json")
    done = subprocess.run(
        [sys.executable, "-B", "-m", "exactcycles", "convert", "p.json", "-o", "p.gp"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "Could not save 'p.gp'" in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["p.json"]
