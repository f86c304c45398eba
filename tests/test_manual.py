"""The shell examples of the README and the manual print what they show, and their links resolve."""

import doctest
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from commands import COMMAND

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples():
    for page in PAGES:
        for block in re.findall(r"^```console\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
            for line, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", block, re.M):
                yield pytest.param(line, shown, id=f"{page.name}: {line}")


@pytest.mark.parametrize(("line", "shown"), list(examples()))
def test_an_example_prints_what_it_shows(line, shown, tmp_path):
    program, *arguments = shlex.split(line)
    assert program == "exactcycles"
    done = subprocess.run(
        [*COMMAND, *arguments],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    printed = done.stdout
    # An example may show a refusal, and must otherwise succeed.
    assert done.returncode == (2 if "exactcycles: " in shown else 0), printed
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(shown, printed, flags), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_resolves(page):
    broken = []
    for path, anchor in re.findall(
        r"\]\((?!https:)([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")
    ):
        target = page.parent / path if path else page
        if not target.exists():
            broken.append(path)
        elif anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            if anchor not in [
                re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings
            ]:
                broken.append(f"{path}#{anchor}")
    assert broken == []


def test_the_code_map_names_only_files_that_exist():
    named = re.findall(r"`([\w./-]+(?:\.py|/))`", (ROOT / "docs/code-map.md").read_text("utf-8"))
    homes = ROOT, ROOT / "src/exactcycles"
    assert named
    assert [path for path in named if not any((home / path).exists() for home in homes)] == []
