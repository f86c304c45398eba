"""The kernel's integers against FLINT's."""

import random
from functools import cache

import mpmath
import numpy as np
import pytest
from flint import fmpz, fmpz_poly

from exactcycles.arithmetic.kernel import products
from exactcycles.arithmetic.kernel.packed import Packed
from exactcycles.arithmetic.kernel.plans import (
    LEAVES,
    Plan,
    gaussian_plan,
    residue_plan,
    root_table,
)


def any_integer(rng, height):
    """In [-2^height, 2^height): random, or with the long runs of one bit that carries cross."""
    run = (1 << rng.randint(0, height)) - (1 << rng.randint(0, height))
    edges = [0, -1, -(1 << height), (1 << height) - 1, run, run]
    return rng.choice(edges) if rng.random() < 0.4 else rng.getrandbits(height + 1) - (1 << height)


def worst_integers(rng, height, digit_bits):
    """Every digit is as large as it can be: of one sign, of the other, alternating, and mixed."""
    count = height // digit_bits + 1
    fields = "0" + "1" * (digit_bits - 1), "1" + "0" * (digit_bits - 1)
    patterns = [0] * count, [1] * count, [0, 1] * count, rng.choices([0, 1], k=count)
    bits = ("".join(fields[k] for k in pattern[:count])[-height - 1 :] for pattern in patterns)
    return [int(text, 2) - (int(text[0]) << height + 1) for text in bits]


def gaussian_by_flint(a, b, drop):
    result = []
    for k in range(0, len(a), 2):
        x, y, u, v = map(fmpz, (*a[k : k + 2], *b[k : k + 2]))
        result += [int((x * u - y * v) >> drop), int((x * v + y * u) >> drop)]
    return result


def check_gaussian(kernel, a, b, drop=0):
    left = Packed.of(a)
    right = left if b is a else Packed.of(b)
    found = list(products.gaussian_products(kernel, left, right, drop))
    is_equal = found == gaussian_by_flint(a, b, drop)  # pytest could not print these numbers
    assert is_equal


def check_polynomials(kernel, a, b, drop=0, threads=1):
    found = list(products.polynomial_product(kernel, Packed.of(a), Packed.of(b), drop, threads))
    exact = fmpz_poly(a) * fmpz_poly(b)
    is_equal = found == [int(exact[k] >> drop) for k in range(len(a) + len(b) - 1)]
    assert is_equal


@cache
def thresholds(plan_at, low, high):
    """Each height in this range after which the plan changes."""
    if plan_at(low) == plan_at(high):
        return []
    if high == low + 1:
        return [low]
    middle = (low + high) // 2
    return thresholds(plan_at, low, middle) + thresholds(plan_at, middle, high)


def square_plan(height):
    return gaussian_plan(height | 31, height | 31)


def pair_plan(height):
    return residue_plan((2 * height + 4) | 31, 4)


RANGES = [(0, 140_000), pytest.param(140_000, 2_200_000, marks=pytest.mark.slow)]


@pytest.mark.parametrize(("low", "high"), RANGES)
def test_gaussian_products_are_exact_on_both_sides_of_every_threshold(kernel, low, high):
    rng, heights = random.Random(1), thresholds(square_plan, low, high)
    assert len(heights) > 8
    for height in (h + side for h in heights for side in (0, 1)):
        up, down, alternating, mixed = worst_integers(rng, height, square_plan(height).digit_bits)
        a = [up, up, down, up, alternating, alternating, mixed, any_integer(rng, height)]
        check_gaussian(kernel, a, a)
        check_gaussian(kernel, a, [up, down, *a[2:6], any_integer(rng, height), mixed])


@pytest.mark.parametrize(("low", "high"), RANGES)
def test_polynomial_products_are_exact_on_both_sides_of_every_threshold(kernel, low, high):
    rng, heights = random.Random(2), thresholds(pair_plan, low, high)
    assert len(heights) > 8
    for height in (h + side for h in heights for side in (0, 1)):
        up, down, alternating, mixed = worst_integers(rng, height, pair_plan(height).digit_bits)
        check_polynomials(kernel, [up, down], [alternating, mixed])
        check_polynomials(kernel, [-(1 << height)] * 2, [-(1 << height), any_integer(rng, height)])


@pytest.mark.parametrize("leaf", LEAVES)
@pytest.mark.parametrize("levels", [1, 2, 3, 6, 7])
def test_every_shape_of_transform_is_exact(kernel, leaf, levels, monkeypatch):
    rng, plan = random.Random(3), Plan(leaf, levels, 16)
    monkeypatch.setattr(products, "gaussian_plan", lambda *_: plan)
    height = 8 * plan.length - 1
    a = worst_integers(rng, height, 16) + [any_integer(rng, height) for _ in range(14)]
    check_gaussian(kernel, a, a)
    check_gaussian(kernel, a, a[::-1])
    if levels > 1:
        # A constant is its own value, so these fill every digit of a residue but the last.
        monkeypatch.setattr(products, "residue_plan", lambda *_: plan)
        for value in worst_integers(rng, 32 * plan.length - 9, 16):
            check_polynomials(kernel, [value], [-7])


def test_digits_too_wide_for_the_bound_do_go_wrong(kernel, monkeypatch):
    plan, digits = Plan(4, 15, 18), 1 << 16
    assert not plan.is_exact(digits, digits)
    monkeypatch.setattr(products, "gaussian_plan", lambda *_: plan)
    a = worst_integers(random.Random(4), 18 * digits - 1, 18)[:2]
    with pytest.raises(AssertionError):
        check_gaussian(kernel, a, a)


def test_random_sizes_shifts_and_counts_give_flints_results(kernel):
    rng = random.Random(5)
    for _ in range(400):
        x, y = (int(2 ** rng.uniform(0, 13)) - 1 for _ in range(2))
        count, drop = 2 * rng.randint(1, 19), rng.choice([0, rng.randint(0, x + y + 140)])
        a, b = ([any_integer(rng, height) for _ in range(count)] for height in (x, y))
        check_gaussian(kernel, a, b, drop)
        check_polynomials(kernel, a[: rng.randint(1, count)], b, drop)

        left, right = Packed.of(a), Packed.of(b)
        p, q = (rng.randint(-140, height + 140) & rng.choice([-1, -64]) for height in (x, y))
        sign, factor = rng.choice([1, -1]), any_integer(rng, rng.randint(0, 61))
        shifted = [(u << 200 >> p + 200, v << 200 >> q + 200) for u, v in zip(a, b, strict=True)]
        assert products.height(kernel, left) == max(max(v, ~v).bit_length() for v in a)
        assert list(products.scaled(kernel, left, p, factor)) == [factor * u for u, _ in shifted]
        total = products.added(kernel, left, p, right, q, sign)
        assert list(total) == [u + sign * v for u, v in shifted]


def test_sums_of_polynomials_are_exact_however_they_overlap(kernel):
    rng = random.Random(7)
    for _ in range(300):
        heights, places = rng.choices([0, 62, 63, 64, 700], k=2), rng.randint(0, 9)
        a, b = ([any_integer(rng, h) for _ in range(rng.randint(1, 8))] for h in heights)
        total = products.polynomial_sum(kernel, Packed.of(a), Packed.of(b), places)
        assert fmpz_poly(list(total)) == fmpz_poly(a) + fmpz_poly(b).left_shift(places)


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_every_length_of_a_product_in_blocks_is_exact(kernel, threads, monkeypatch):
    monkeypatch.setattr(products, "_LARGE_WORDS", 0 if threads > 1 else 1 << 60)
    monkeypatch.setattr(products, "_SHARED_WORDS", 0)
    rng = random.Random(6)
    for length in [*range(1, 270), 511, 512, 513, 1500, 4097]:
        first, height = rng.randint(1, length), rng.choice([1, 60, 300])
        a, b = ([any_integer(rng, height) for _ in range(n)] for n in (first, length + 1 - first))
        check_polynomials(kernel, a, b, threads=threads)


def test_each_root_of_unity_is_within_the_error_that_the_bound_allows():
    """Period 18 uses the first 4096 rows. Here the roots come from their recurrence, in mpmath."""
    with mpmath.workprec(200):
        exact = [mpmath.mpc(1), mpmath.mpc(-1)]
        for k in range(1, 8192):
            exact += [root := mpmath.expj(mpmath.arg(exact[k]) % (2 * mpmath.pi) / 2), -root]
        for (k, power), value in np.ndenumerate(root_table(4096)):
            assert abs(value - exact[4 * k] ** (power + 1)) < 0.71 * 2**-53
