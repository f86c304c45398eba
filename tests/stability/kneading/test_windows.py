import dataclasses
import decimal
import json
from decimal import Decimal
from fractions import Fraction
from importlib.resources import files

import pytest
from flint import arb, fmpz

import exactcycles as ec
from exactcycles.arithmetic.balls import working_precision
from exactcycles.families import kneading
from exactcycles.families.quadratic import Quadratic
from exactcycles.stability.kneading import points as family_points

PAPER = json.loads(files("exactcycles.site.paper").joinpath("values.json").read_text("utf-8"))


def ends(found):
    return [(w.lower and float(w.lower), w.upper and float(w.upper)) for w in found]


@pytest.mark.parametrize(("name", "count"), [("logistic", "count"), ("cubic", "count_positive_r")])
def test_every_row_of_the_papers_tables(name, count):
    rows = PAPER[f"{name}_windows"]["rows"]
    found = {n: ec.windows(name, n, digits=24, jobs=1) for n in {row["period"] for row in rows}}
    assert len(rows) == {"logistic": 20, "cubic": 12}[name]
    for row in rows:
        same = [w for w in found[row["period"]] if w.doublings == row["doublings"]]
        pairs = [w for w in same if not w.symmetric]
        assert len(pairs) == row[count]
        assert pairs[0].onset == Decimal(row["onset_25_digits"])
        assert pairs[0].bifurcation == Decimal(row["bifurcation_25_digits"])


def test_the_papers_cubic_counts_include_negative_r_and_the_origin():
    for row in PAPER["cubic_windows"]["rows"]:
        if row["period"] <= 6:
            found = ec.windows("cubic", row["period"], between=(-3, 3), jobs=1)
            same = [w for w in found if w.doublings == row["doublings"] and not w.symmetric]
            assert len(same) == row["count"]
            assert all(w.imaginary == (w.upper <= -1) for w in found)


@pytest.mark.parametrize("kind", ["superstable", "bifurcation"])
@pytest.mark.parametrize(
    "formula", ["x^2 + c", "r*x*(1 - x)", "x^2 + t^3 - 3*t", "x^2 - t/(t - 1)"]
)
def test_the_points_are_the_real_roots_of_the_exact_polynomial(formula, kind):
    roots = getattr(ec, kind)(formula, 5).to_flint().complex_roots()
    expected = sorted(float(z.real) for z, _ in roots if z.imag == 0)
    marks = [m for window in ec.windows(formula, 5) for m in window.landmarks if m.kind == kind]
    assert len(marks) >= 3
    assert [float(mark.value) for mark in marks] == pytest.approx(expected, abs=1e-13)


def test_a_symmetric_window_ends_where_a_pair_of_its_period_begins():
    symmetric, pair = ec.windows("cubic", 4, between=("2.8", "2.85"))
    assert (symmetric.symmetric, pair.symmetric) == (True, False)
    assert symmetric.landmarks[0].closed_form == "2*sqrt(2)"
    assert symmetric.landmarks[-1].kind == "symmetry breaking"
    assert symmetric.bifurcation == pair.onset


def test_a_formula_keeps_only_real_orbits():
    assert ends(ec.windows("r*x - x^3", 2, between=(-3, 3))) == [(2, pytest.approx(5**0.5))]
    assert ends(ec.windows("r*x + x^3", 2)) == [(pytest.approx(-(5**0.5)), -2), (-2, -1)]


def test_a_window_is_cut_where_its_cycle_turns_imaginary():
    _, window = ec.windows("r*x + (2*r - 3)*x^3", 1)
    assert [(m.kind, m.closed_form) for m in window.landmarks] == [
        ("onset", "1"),
        ("degenerate", "3/2"),
    ]


def test_every_spelling_gives_the_same_window():
    for var, onset in {"R": "7/4", "T": "7", "c": "-7/4", "r": "1 + 2*sqrt(2)"}.items():
        (window,) = ec.windows("logistic", 3, var=var)
        assert [m.closed_form for m in window.landmarks if m.kind == "onset"] == [onset]
    assert [w.word for w in ec.windows("x^2 + c", 5)] == ["RLLLC", "RLLRC", "RLRRC"]
    assert ec.windows("x^2 + c", 5, first=True)[0].word == "RLRRC"


def test_ten_thousand_digits_are_right_whatever_the_decimal_context():
    with decimal.localcontext(prec=5):
        onset = ec.windows("logistic", 3, digits=10_000)[0].onset
    nearest = (fmpz(8 * 4 * 10**20_000).isqrt() + 1) // 2 + 10**10_000
    assert f"{onset:f}".replace(".", "") == str(nearest)
    assert onset.as_tuple().exponent == -10_000


@pytest.mark.parametrize(
    ("period", "between", "count"),
    [
        (1, (3, 4), 0),
        (1, (1, 1), 0),
        (1, (0, 1), 1),
        (1, (-1, 3), 2),
        (2, (1, 3), 0),
        (2, (1, Fraction(3) + Fraction(1, 10**200)), 1),
        (3, (1, "3.828427124746190097603377448419"), 0),
        (3, (1, "3.828427124746190097603377448420"), 1),
        (3, ("3.84", "3.84"), 1),
        (30, (2, "2.5"), 0),
        (30, (0, 2), 0),
        (1000, (4, 9), 0),
    ],
)
def test_a_window_is_listed_when_its_cycle_is_stable_somewhere_in_the_range(period, between, count):
    assert len(ec.windows("logistic", period, between=between)) == count


@pytest.mark.parametrize(("name", "period"), [("logistic", 10), ("cubic", 6)])
def test_a_range_agrees_with_filtering_the_whole_list(name, period):
    every = ec.windows(name, period, digits=20, jobs=1)
    for start in range(0, len(every) - 3, 7):
        low, high = (
            (every[start].superstable + every[start].upper) / 2,
            every[start + 3].superstable,
        )
        options = {"between": (low, high), "digits": 20, "jobs": 1}
        assert tuple(ec.windows(name, period, **options)) == every[start : start + 4]
        assert ec.windows(name, period, first=True, **options)[0] == every[start]
        assert ec.windows(name, period, word=every[start].word, digits=20)[0] == every[start]


@pytest.mark.parametrize(
    ("period", "word"), [(301, "RL" + "R" * 298 + "C"), (202, "RLRRRL" + "RL" * 97 + "RC")]
)
def test_the_first_window_of_a_long_period_follows_sharkovskii(period, word):
    assert ec.windows("logistic", period, first=True)[0].word == word


def test_the_doubling_cycle_of_period_2048():
    (window,) = ec.windows("4*p*x*(1-x)", 2048, first=True)
    assert (window.superstable, window.doublings) == (Decimal("0.892486401027770"), 11)


@pytest.mark.parametrize(
    ("name", "period", "options"),
    [("logistic", 200, {"word": "R" + "L" * 198}), ("cubic", 101, {"first": True})],
)
def test_a_narrow_window_gets_enough_digits_and_its_critical_point_returns(name, period, options):
    between = ("2.9", 4)
    (window,) = ec.windows(name, period, between=between, **options)
    assert window.onset < window.superstable < window.bifurcation
    (finer,) = ec.windows(name, period, between=between, digits=500, **options)
    with working_precision(3000):
        r = arb(str(finer.superstable)).mid()
        x = critical = arb(0.5) if name == "logistic" else (r / 3).sqrt()
        for _ in range(period):
            x = r * x * (1 - x) if name == "logistic" else r * x - x * x * x
        assert abs(x - critical) < arb("1e-300")


def test_a_parameter_that_turns_back_gives_two_ends_of_one_kind():
    (window,) = ec.windows("x^2 - 1.76 + t^2", 3)
    assert [m.kind for m in window.landmarks] == ["onset", "superstable", "superstable", "onset"]
    assert (window.lower, window.upper) == (Decimal("-0.1"), Decimal("0.1"))
    assert window.bifurcation is None


def test_a_turning_point_exactly_at_an_end_or_centre():
    assert ends(ec.windows("x^2 - 3/4 - t^2", 2)) == [
        (pytest.approx(-(0.5**0.5)), 0),
        (0, pytest.approx(0.5**0.5)),
    ]
    (window,) = ec.windows("x^2 - 1 - t^2", 2)
    assert [m.closed_form for m in window.landmarks] == ["-1/2", "0", "1/2"]


def test_unbounded_windows_are_said_to_be_so():
    below, above = ec.windows("x^2 + 1/t", 1)
    assert ends([below, above]) == [(None, pytest.approx(-4 / 3)), (4, None)]
    assert "unbounded below" in below.remarks[0]
    assert "no superstable point" in above.remarks


def test_a_cycle_of_another_word_is_not_accepted(monkeypatch):
    wanted, other, _ = kneading.admissible_words(5, 1, 2)
    bisect = family_points._bisect
    monkeypatch.setattr(family_points, "_bisect", lambda f, _, extra: bisect(f, other, extra))
    with pytest.raises(ec.ComputationError):
        family_points.solve_word(Quadratic(), wanted, [0])


def test_a_missing_word_is_noticed(monkeypatch):
    words = list(kneading.admissible_words(7, 1, 2))
    monkeypatch.setattr(kneading, "admissible_words", lambda *_: iter(words[1:]))
    with pytest.raises(ec.ComputationError, match="formula"):
        ec.windows("logistic", 7)


def test_the_result_is_immutable():
    found = ec.windows("logistic", 4)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found[0].onset = 0
    with pytest.raises(TypeError):
        found[0] = found[1]


@pytest.mark.slow
def test_workers_find_all_2048_windows_of_period_16():
    found = ec.windows("logistic", 16, digits=31, jobs=2)
    assert len(found) == 2048
    assert found[0].bifurcation == Decimal("3.5687594195438264312982102800253")
    assert all(found[k].upper < found[k + 1].lower for k in range(2047))


@pytest.mark.parametrize(
    ("formula", "period", "word", "doublings"),
    [
        # The cycle is 1, -1 throughout, so it is not born from 0.
        ("-x + r*x*(x^2-1)", 2, None, {0}),
        ("(-1 - r^3) x + r x^3", 2, None, {1}),
        # The 2-cycle is born at c = -3/4, and the 4-cycle at -5/4.
        ("x^2 - 1 - r^2", 2, "RC", {0}),
        ("x^2 - 1 - r^2", 4, "RLRC", {1}),
        ("x^2 - 1.3 - r^2", 4, "RLRC", {0}),
        ("x^2 - 1.3 - r^2", 8, "RLRRRLRC", {1}),
        ("x^2 - 1.3 + r^2", 4, "RLRC", {2}),
        ("x^2 - 5/4 - r^3", 4, "RLRC", {2}),
        # The parent's window runs through a turn of the parameter, and reaches its onset beyond.
        ("x^2 - 1 - r^3 + r/2", 4, "RLRC", {2}),
    ],
)
def test_doublings_are_counted_at_the_onsets_that_are_reached(formula, period, word, doublings):
    found = ec.windows(formula, period, word=word)
    assert {w.doublings for w in found if word or w.symmetric} == doublings
