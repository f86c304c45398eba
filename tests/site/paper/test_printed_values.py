"""Every value in values.json against the product, and the proof that the comparison can fail."""

import copy
from dataclasses import replace

import pytest

from exactcycles.site.paper.comparison import TABLES, entries
from exactcycles.site.paper.computed import Recomputation
from exactcycles.site.paper.values import ERRATA, printed_values

ENTRIES = entries(printed_values())
MISPRINTS = {
    ("logistic_A", 5): ["E1"],
    ("logistic_P", 5): ["E1"],
    ("logistic_onset", 7): ["E6", "E2"],
    ("logistic_bifurcation", 7): ["E3"],
    ("henon_bifurcation", 4): ["E4"],
    ("cubic_P", 4): ["E5"],
}
SMALL = {"logistic": 7, "henon": 5, "cubic": 4}
# These say which entry this is, or what a misprint was; they are not values to recompute.
NOT_VALUES = {"where", "n", "period", "variable", "printed"}

DEFAULT, BY_MATRIX, PROVED = (
    Recomputation(),
    Recomputation(method="matrix"),
    Recomputation(prove_irreducible=True),
)


def is_small(entry):
    return entry.period <= SMALL[entry.table.map]


def cases(chosen, slow=lambda entry: False):
    return [
        pytest.param(e, id=f"{e.table.key}: {e.title}", marks=[pytest.mark.slow] * slow(e))
        for e in chosen
    ]


def assert_as_printed(entry, computed):
    findings = entry.findings(computed)
    assert any(finding.in_paper for finding in findings)
    assert [finding for finding in findings if finding.verdict == "disagrees"] == []
    misprints = [finding.erratum for finding in findings if finding.verdict == "misprint"]
    assert misprints == MISPRINTS.get((entry.table.key, entry.period), [])


def test_every_entry_of_the_file_is_compared():
    values = printed_values()
    assert {table.key for table in TABLES} == set(values) - {"source"}
    examples = values.pop("logistic_examples")
    count = len(examples) - 1 + len(examples["closed_forms"])
    for key in set(values) - {"source"}:
        count += len(values[key]["rows"] if "rows" in values[key] else values[key])
    assert len(ENTRIES) == count
    assert {erratum for errata in MISPRINTS.values() for erratum in errata} == set(ERRATA)


def is_henon_nine(entry):
    return entry.table.key in ("henon_onset", "henon_bifurcation") and entry.period == 9


@pytest.mark.parametrize("entry", cases(ENTRIES, slow=is_henon_nine))
def test_the_computed_value_is_the_printed_one(entry):
    assert_as_printed(entry, DEFAULT)


@pytest.mark.parametrize("entry", cases(filter(is_small, ENTRIES)))
def test_the_matrix_method_gives_the_printed_value_too(entry):
    assert_as_printed(entry, BY_MATRIX)


@pytest.mark.parametrize(
    "entry",
    cases((e for e in ENTRIES if e.table.key.endswith("windows")), slow=lambda e: not is_small(e)),
)
def test_the_degrees_in_the_window_tables_are_those_of_irreducible_factors(entry):
    assert_as_printed(entry, PROVED)
    for edge in ("onset", "bifurcation"):
        factors = PROVED.polynomial(edge, entry.table.map, entry.period).factors
        assert all(factor.irreducible for factor in factors)


def leaves(node, path=()):
    if not isinstance(node, dict | list):
        yield path
        return
    if isinstance(node, dict) and node.get("value") == "0":
        node = {"value": "0"}  # the next power's coefficient is rightly 0 as well
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        if key not in NOT_VALUES:
            yield from leaves(child, (*path, key))


def slightly_different(key, value):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return -value if key in ("sign", "to_monic") else value + 1
    if key == "role":
        return "odd" if value == "own" else "own"
    if key == "edge":
        return "onset" if value == "bifurcation" else "bifurcation"
    if key == "erratum" or value.replace(".", "").isdigit():
        return value[:-1] + ("9" if value[-1] != "9" else "8")
    return value + " + 1" if key == "input" else "2*" + value


def changed(entry, path, change):
    node = parent = copy.deepcopy(entry.node)
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = change(path[-1], parent[path[-1]])
    return replace(entry, node=node)


def disagrees(entry):
    return any(finding.verdict == "disagrees" for finding in entry.findings(DEFAULT))


@pytest.mark.parametrize("entry", cases(ENTRIES, slow=lambda entry: not is_small(entry)))
def test_a_change_to_any_single_field_is_caught(entry):
    paths = list(leaves(entry.node))
    assert paths
    assert [path for path in paths if not disagrees(changed(entry, path, slightly_different))] == []


def test_a_misprint_counts_only_if_the_printed_value_is_wrong_and_the_correction_right():
    [entry] = [e for e in ENTRIES if (e.table.key, e.period) == ("henon_bifurcation", 4)]
    assert disagrees(changed(entry, ("printed",), lambda *_: entry.node["poly"]))
    assert disagrees(changed(entry, ("poly",), lambda *_: entry.node["printed"]))


def test_a_missing_factor_or_matrix_row_is_caught():
    for key, field in (("cubic_onset", "factors"), ("logistic_matrices", "matrix")):
        [entry] = [e for e in ENTRIES if (e.table.key, e.period) == (key, 3)]
        assert disagrees(changed(entry, (field,), lambda _, listed: listed[:-1]))
