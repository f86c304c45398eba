import random
import shutil
import subprocess
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest
from flint import fmpq, fmpq_poly, fmpz_poly
from formats.records import REPEATED, SAMPLES, record

import exactcycles as ec
from exactcycles.exact.roots import listing
from exactcycles.exact.roots.orbit_evaluator import orbit_evaluator
from exactcycles.maps.resolve import resolve_map

X = fmpz_poly([0, 1])


def of(*polys, **fields):
    return record(*(tuple(map(int, poly.coeffs())) for poly in polys), **fields)


def critical_orbit(steps):
    points = [X * 0]
    for _ in range(steps):
        points.append(points[-1] ** 2 + X)
    return points


def test_the_six_centres_of_period_4():
    roots = ec.superstable("z^2 + c", 4).roots()
    assert [root.is_real for root in roots] == [True] * 2 + [False] * 4
    assert str(roots[2]) == "-0.156520166833755-1.032247108922832j"
    assert complex(roots[3]) == complex(roots[2]).conjugate()
    with pytest.raises(TypeError, match="not real"):
        float(roots[2])


def test_the_five_windows_of_period_6_are_found_and_nothing_is_invented():
    roots = ec.superstable("logistic", 6).roots(digits=7, real=True)
    # Metropolis, Stein and Stein (1973). The others are their mirror images 2 - r.
    published = ["3.6275575", "3.8445688", "3.9375364", "3.9777664", "3.9975831"]
    assert [str(root) for root in roots if float(root) > 3] == published
    assert len(roots) == 10


def test_each_root_knows_its_factor_and_multiplicity():
    assert [(r.value, r.factor, r.multiplicity) for r in REPEATED.roots(2)] == [
        (Decimal("0.00"), 0, 1),
        (Decimal("1.50"), 1, 2),
    ]
    unsplit = of(X**2 * (X - 1) ** 3, X - 1)
    found = [(float(r), r.factor, r.multiplicity) for r in unsplit.roots()]
    assert found == [(0, 0, 2), (1, 0, 3), (1, 1, 1)]


@pytest.mark.parametrize("sign", [1, -1])
def test_roots_that_doubles_cannot_part_are_still_told_real_or_not(sign):
    roots = of((10**60 * (X - 1) ** 2 - sign) * (X**50 + 2)).roots(digits=32, real=True)
    close = ["0." + "9" * 30 + "00", "1." + "0" * 29 + "100"]
    assert list(map(str, roots)) == (close if sign == 1 else [])


def test_roots_beyond_the_range_of_doubles():
    roots = of((X - 10**400) * (X**45 - 2)).roots(digits=3, real=True)
    assert list(map(str, roots)) == ["1.016", f"{10**400}.000"]


def test_a_tie_is_rounded_alike_in_both_of_two_conjugates():
    assert list(map(str, of((8 * X - 4) ** 2 + 1).roots(2))) == ["0.50-0.13j", "0.50+0.13j"]


def planted(seed):
    """A polynomial with its roots: repeated, clustered, barely complex, or at a rounding tie."""
    draw = random.Random(seed)
    digits, poly, roots = draw.choice([0, 2, 15, 40]), fmpz_poly([1]), Counter()
    for _ in range(draw.choice([2, 8, 30])):
        scale = draw.choice([1, 7, 2 * 10**digits, 10 ** draw.randint(0, 9)])
        x = Fraction(draw.randint(-5 * scale, 5 * scale), scale)
        gap = Fraction(1, draw.choice([1, 3, 2 * 10**digits, 10 ** draw.randint(0, 25)]))
        centred = fmpq_poly([-fmpq(*x.as_integer_ratio()), 1])
        square = fmpq(*gap.as_integer_ratio()) ** 2
        factor, own = draw.choice(
            [
                (centred, [(x, 0)]),
                (centred**2 - square, [(x - gap, 0), (x + gap, 0)]),
                (centred**2 + square, [(x, -gap), (x, gap)]),
            ]
        )
        power = draw.choice([1] * 8 + [2, 3])
        poly *= factor.numer() ** power
        roots.update(own * power)
    return poly, digits, roots


@pytest.mark.parametrize(
    "seed", [*range(12), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(12, 300))]
)
def test_planted_roots_are_found_with_their_multiplicities(seed):
    poly, digits, roots = planted(seed)
    found = [
        (Fraction(r.value.real), Fraction(r.value.imag), r.is_real, r.multiplicity)
        for r in of(poly).roots(digits)
    ]
    assert Counter(r[2:] for r in found) == Counter((not y, m) for (_, y), m in roots.items())
    # Rounding to the nearest errs by half a unit, and the ball's radius by a little more.
    reach = Fraction(51, 100 * 10**digits)
    for (x, y), power in roots.items():
        near = [r[2:] for r in found if abs(r[0] - x) < reach and abs(r[1] - y) < reach]
        assert (not y, power) in near


CASES = {
    "by the orbit": lambda: ec.superstable("z^2 + c", 8),
    "in another parameter": lambda: ec.superstable("logistic", 7),
    "from the root product": lambda: ec.onset("logistic", 8, var="T"),
    "an odd map": lambda: ec.bifurcation("cubic", 5),
    "with no guesses": lambda: ec.bifurcation("henon", 7, set={"b": "0.3"}),
    "preperiodic": lambda: of(
        critical_orbit(8)[-1] + critical_orbit(7)[-1],
        map="z^2 + c",
        kind="misiurewicz",
        period=1,
        preperiod=8,
        variables=("c",),
    ),
}


@pytest.mark.skipif(not shutil.which("gp"), reason="PARI/GP (gp) is not installed")
@pytest.mark.parametrize("name", CASES)
def test_the_roots_are_those_of_pari(name, monkeypatch):
    monkeypatch.setattr("exactcycles.solving.all_roots._FLINT_DEGREE", 2)
    p = CASES[name]()
    roots = p.roots(digits=20)
    for index, factor in enumerate(p.factors):
        script = (
            f"P = Polrev({list(factor.coefficients)}); P /= gcd(P, P');"
            'foreach(polroots(P), z, print(round(10^20*real(z)), " ", round(10^20*imag(z))))'
        )
        lines = subprocess.check_output(["gp", "-qf", "-s", "64M"], input=script, text=True)
        expected = [tuple(map(int, line.split())) for line in lines.splitlines()]
        ours = [(r.value.real, r.value.imag) for r in roots if r.factor == index]
        assert sorted(expected) == sorted((int(x * 10**20), int(y * 10**20)) for x, y in ours)


@pytest.mark.parametrize(
    "compute",
    [
        lambda: ec.onset("logistic", 8),
        lambda: ec.onset("cubic", 6),
        lambda: ec.branching("x^2/a + 1/(a - 1)", 7, 3),
        lambda: ec.multiplier("logistic", 8, equals="-1/3", var="c"),
    ],
)
def test_the_cycles_and_the_coefficients_give_the_same_roots(compute, monkeypatch):
    p = compute()
    expected = p.roots(50)
    monkeypatch.setattr(listing, "_CYCLES_DEGREE", 0)
    monkeypatch.setattr(listing, "enclose_from_guesses", None)
    assert p.roots(50) == expected


def test_the_orbit_stands_in_only_for_a_polynomial_that_it_is_shown_to_give():
    p, model = ec.superstable("z^2 + c", 8), resolve_map("z^2 + c")
    assert orbit_evaluator(p.to_flint(), p, model) is not None
    assert orbit_evaluator(p.to_flint() + X**60, p, model) is None
    assert orbit_evaluator(p.to_flint(), replace(p, period=9), model) is None


@pytest.mark.parametrize(("kind", "power"), list(product(["superstable", "bifurcation"], [0, 60])))
def test_a_wrong_record_gets_its_own_roots_and_not_the_maps(kind, power, monkeypatch):
    monkeypatch.setattr(listing, "_CYCLES_DEGREE", 0)
    p = getattr(ec, kind)("logistic", 8, var="c")
    poly = p.to_flint() + X**power
    wrong = of(poly, variables=("c",), kind=kind, period=8)
    unrelated = replace(wrong, kind="onset", period=1000)
    assert wrong.roots(120) == unrelated.roots(120) != p.roots(120)


@pytest.mark.slow
def test_the_centres_of_period_14_have_the_right_sum_and_number_on_the_real_line():
    p = ec.superstable("z^2 + c", 14)
    roots = p.roots()
    # (2^14 - 2^2)/28 real centres, by Gilbert and Riordan's count.
    assert (len(roots), sum(root.is_real for root in roots)) == (8127, 585)
    assert abs(sum(root.value.real for root in roots) + p.factors[0].coefficients[-2]) < 1e-11


@pytest.mark.parametrize(
    ("polynomial", "options", "cause"),
    [
        (SAMPLES["three variables"], {}, "has A, b, theta; use --set or --equals"),
        (record((0,)), {}, "always holds"),
        (REPEATED, {"digits": -1}, "0 or more"),
        (REPEATED, {"digits": 10**9}, "at most"),
    ],
)
def test_a_question_with_no_list_for_an_answer_is_refused(polynomial, options, cause):
    with pytest.raises(ec.InputError, match=cause):
        polynomial.roots(**options)


def test_a_condition_that_never_holds_has_no_roots():
    assert SAMPLES["one"].roots() == SAMPLES["no variable"].roots() == ()
