"""The shell examples of the README and the manual print what they show, and their links resolve."""

import doctest
import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from commands import COMMAND, on_a_terminal

import exactcycles

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def examples(fence):
    """A `console` block shows what a pipe gets, and a `text` block what a terminal does."""
    for page in PAGES:
        for block in re.findall(rf"^```{fence}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
            for line, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", block, re.M):
                yield pytest.param(line, shown, id=f"{page.name}: {line}")


@pytest.mark.parametrize(("line", "shown"), list(examples("console")))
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
    assert doctest.OutputChecker().check_output(shown, printed, FLAGS), printed


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("line", "shown"), list(examples("text")))
def test_an_example_on_a_terminal_shows_what_it_says(line, shown):
    printed = on_a_terminal(*shlex.split(line)[1:])
    assert doctest.OutputChecker().check_output(shown, printed, FLAGS), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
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


@pytest.mark.parametrize("page", sorted(ROOT.glob("docs/theory/*.md")), ids=lambda page: page.name)
def test_a_theory_page_names_only_files_that_exist(page):
    paths = [path.as_posix() for home in ("src", "tests") for path in (ROOT / home).rglob("*")]
    named = re.findall(r"`(\w[\w./-]*?(?:\.py|\.h|(?=/`)))/?`", page.read_text("utf-8"))
    assert [name for name in named if not any(p.endswith(f"/{name}") for p in paths)] == []


def test_the_sources_name_only_pages_that_exist():
    sources = [*(ROOT / "src").rglob("*.py"), *(ROOT / "src").rglob("*.[ch]")]
    texts = (path.read_text("utf-8") for path in sources)
    named = {name for text in texts for name in re.findall(r"docs/[\w/-]+\.md", text)}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


def test_the_reference_names_everything_public():
    text = (ROOT / "docs/reference.md").read_text("utf-8").replace("-", "_")
    assert [name for name in exactcycles.__all__ if not re.search(rf"`{name}\b", text)] == []
