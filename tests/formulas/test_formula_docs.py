"""The tables in the manual's page on formulas say what the reader does."""

import re
from pathlib import Path

import pytest

from exactcycles.errors import InputError
from exactcycles.formulas import limits
from exactcycles.maps.resolve import resolve_map

PAGE = Path(__file__).parents[2] / "docs" / "formulas.md"


def rows(first_column):
    tables = re.findall(
        rf"^\| {first_column} \|.*\n.*\n((?:\|.*\n)+)", PAGE.read_text("utf-8"), re.M
    )
    assert tables
    lines = "".join(tables).splitlines()
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines]


def test_formulas_are_read_as_the_page_says():
    for typed, reading, *_ in rows("Typed"):
        assert resolve_map(typed).name == reading


def test_the_listed_formulas_are_refused_and_their_repairs_are_read():
    for refused, _, repaired in rows("Refused"):
        with pytest.raises(InputError):
            resolve_map(refused)
        assert resolve_map(repaired).states


def test_the_stated_limits_are_those_in_force():
    in_force = [value for name, value in vars(limits).items() if name.startswith("MAX_")]
    assert [int(most) for _, most in rows("What")] == in_force
