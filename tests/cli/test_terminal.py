"""What a terminal, a pipe and a closed stream get."""

import os
import re
import subprocess
import sys

import pytest
from commands import COMMAND, on_a_terminal, run

from exactcycles.cli import main
from exactcycles.formats.layout import Table, table_lines, wrapped

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal and a shell")


def numbers(text):
    return sorted(re.findall(r"[0-9][0-9.^]*", text))


@posix_only
@pytest.mark.parametrize(
    ("line", "columns"),
    [
        ("windows logistic 5", 80),
        ("windows logistic 3 --digits 40", 80),
        ("locate logistic 3.83", 50),
        ("cascade logistic --var c --doublings 3", 80),
        ("orbits henon 3 --at 2 --set b=0.3", 80),
        ("counts cubic 4", 60),
    ],
)
def test_a_table_fits_the_terminal_and_keeps_every_number_whole(line, columns, capsys):
    shown = on_a_terminal(*line.split(), "-q", columns=columns)
    assert main([*line.split(), "-q"]) == 0
    assert max(map(len, shown.splitlines())) <= columns
    # A table of windows leaves its period to the title, and shows no column of 0 doublings.
    piped = re.sub(r"(?m)^\d+ +0 +(?=[LR]+C)", "", capsys.readouterr().out)
    assert numbers(shown) == numbers(piped)


@posix_only
def test_a_polynomial_breaks_only_between_terms(capsys):
    _, *lines = on_a_terminal("bifurcation", "logistic", 5, "-q", columns=100).splitlines()
    assert main(["bifurcation", "logistic", "5"]) == 0
    assert len(lines) > 1
    assert max(map(len, lines)) <= 100
    assert all(re.match(r"  [-+] ", line) for line in lines[1:])
    assert " ".join(map(str.strip, lines)) == capsys.readouterr().out.strip()


@posix_only
def test_a_long_word_is_shortened_in_a_terminal_only(capsys):
    words = ["windows", "logistic", "256", "--first"]
    assert "[256 letters]" in on_a_terminal(*words, columns=80)
    assert main(words) == 0
    assert re.search("[LR]{255}C", capsys.readouterr().out)


def test_a_number_longer_than_the_line_stays_whole():
    digits = "1" * 50
    assert list(wrapped(f"x + {digits} + 1", 20)) == ["x", f"  + {digits}", "  + 1"]
    table = Table(["period", "onset"], [["1", digits]], 1)
    assert list(table_lines(table, 20)) == ["period  1", "onset", digits]


@pytest.mark.parametrize("line", ["onset logistic 2", "windows logistic 1", "counts cubic 2"])
def test_a_dash_is_standard_output(line, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for format in ("text", "json"):
        assert main([*line.split(), "--format", format]) == 0
        expected = capsys.readouterr().out
        assert main([*line.split(), "--format", format, "-o", "-"]) == 0
        assert capsys.readouterr().out == expected
    assert list(tmp_path.iterdir()) == []


def test_short_flags_may_be_joined(capsys, tmp_path):
    assert main(["bifurcation", "-x^2 + R", "2", "-qo", str(tmp_path / "p.txt")]) == 0
    assert (tmp_path / "p.txt").read_text() == "4*R - 5\n"
    assert capsys.readouterr() == ("", "")


@posix_only
@pytest.mark.parametrize(
    ("redirection", "status", "said"),
    [(">&-", 1, "standard output is closed"), ("2>&-", 0, ""), (">/dev/full", 1, "No space")],
)
def test_a_closed_or_full_stream_gives_no_traceback(redirection, status, said):
    words = ["sh", "-c", f'"$@" {redirection}', "sh", *COMMAND, "onset", "x^2 + c", "2"]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == status
    assert said in done.stderr
    assert "Traceback" not in done.stderr
    assert "Exception" not in done.stderr


def test_the_list_of_commands_cuts_no_summary():
    for words in (["-h"], ["plot", "-h"]):
        summaries = run(*words).stdout.partition("Commands:")[2]
        assert "Where" in summaries or "An orbit" in summaries
        assert "..." not in summaries


@pytest.mark.parametrize(
    ("command", "formats"),
    [("onset", "mathematica"), ("windows", "csv"), ("counts", "csv"), ("plot cobweb", "svg")],
)
def test_help_lists_the_formats(command, formats, capsys):
    assert main([*command.split(), "--help"]) == 0
    assert formats in capsys.readouterr().out.partition("--format")[2].partition(" --")[0]


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("onst logistic 3", "No such command 'onst'; did you mean 'counts', 'onset'; see --help."),
        ("onset logistic 3 --quet", "; did you mean '--quiet'"),
        ("plot", "Missing command; see --help."),
    ],
)
def test_a_mistyped_word_is_refused_in_one_sentence(words, advice, capsys):
    assert main(words.split()) == 2
    assert advice in capsys.readouterr().err


def test_a_small_job_loads_no_heavy_module():
    heavy = {"numpy", "matplotlib", "rich", "exactcycles.exact.elimination.method"}
    script = (
        "import sys; from exactcycles.cli import main\n"
        "assert main(['bifurcation', 'logistic', '4']) == 0; print(*sys.modules)"
    )
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    loaded = set(output.stdout.decode().split())
    assert "flint" in loaded
    assert not loaded & heavy


@pytest.mark.parametrize(("platform", "status"), [("win32", 0), ("linux", 1)])
@pytest.mark.parametrize("write", ["print('x', flush=True)", "write_whole('/dev/stdout', 'x')"])
def test_windows_calls_a_closed_pipe_an_invalid_argument(platform, status, write):
    script = f"""
import builtins, errno, sys
from exactcycles.cli import app, console, main
from exactcycles.running.whole_files import write_whole
def refuse(*arguments, **options):
    raise OSError(errno.EINVAL, "Invalid argument")
print = builtins.open = refuse
sys.platform, app.run = {platform!r}, lambda words: {write}
sys.exit(main([]))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, "nvalid argument" in done.stderr) == (status, bool(status))
    assert "Traceback" not in done.stderr
