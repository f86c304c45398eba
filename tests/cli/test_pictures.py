import pytest

from exactcycles.cli import main


@pytest.mark.parametrize(
    "arguments",
    [
        "cobweb logistic --var c --at -1.3 --start -0.2 --steps 20 --iterate 2",
        "cobweb cubic --at 2.9 --symmetric --period 4",
        "cobweb a*x^2+k --set k=-1 --at 1",
        "diagram logistic --var c --between -1.3 -1 --y-between -2 1 --lyapunov --max-period 2",
        "bulbs cubic --max-period 2 --between -2 0",
        "curves henon --max-period 2 --y-between -0.5 0.5",
    ],
)
def test_each_picture_is_written_and_nothing_is_printed(tmp_path, capsys, arguments):
    path = tmp_path / "picture.png"
    assert main(["plot", *arguments.split(), "-o", str(path), "--dpi", "40", "--quiet"]) == 0
    assert path.read_bytes().startswith(b"\x89PNG")
    assert tuple(capsys.readouterr()) == ("", "")


def test_bulbs_are_saved_as_csv_alone_or_beside_the_picture(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = ["plot", "bulbs", "logistic", "--max-period", "1"]
    assert main([*command, "-o", "alone.csv"]) == 0
    assert main([*command, "-o", "picture", "--format", "svg", "--csv", "beside.csv"]) == 0
    assert (tmp_path / "alone.csv").read_text().startswith("period,curve,phi,re,im\n1,1,0.0,")
    assert (tmp_path / "alone.csv").read_text() == (tmp_path / "beside.csv").read_text()
    assert "<svg" in (tmp_path / "picture").read_text()


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ("cobweb logistic -o p.png", "--at"),
        ("cobweb logistic --at three -o p.png", "'three'"),
        ("diagram logistic", "-o"),
        ("diagram logistic -o p.jpg", ".png"),
        ("diagram logistic -o missing/p.png", "does not exist"),
        ("bulbs henon -o p.png", "curves"),
    ],
)
def test_a_refusal_is_one_line_with_status_2(tmp_path, monkeypatch, capsys, arguments, hint):
    monkeypatch.chdir(tmp_path)
    assert main(["plot", *arguments.split()]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert hint in line
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "arguments",
    [
        "cobweb logistic --at 3.9 --period 10",
        "diagram sine --max-period 1 --between 0.2 0.5",
        "bulbs x^4+c --max-period 1",
        "curves henon --max-period 1",
    ],
)
def test_each_picture_keeps_to_its_jobs(tmp_path, monkeypatch, arguments):
    started = []
    monkeypatch.setattr("exactcycles.running.runner.usable_cores", lambda: 2)
    monkeypatch.setattr("exactcycles.running.runner._PARALLEL_SECONDS", -1)
    monkeypatch.setattr("exactcycles.running.processes.ProcessExecutor", started.append)
    words = ["plot", *arguments.split(), "-o", str(tmp_path / "p.png"), "--dpi", "40", "--jobs"]
    assert (main([*words, "0"]), main([*words, "1"]), started) == (2, 0, [])
