import random
from itertools import combinations

import pytest
from flint import acb, arb, fmpz_poly

from exactcycles.arithmetic.balls import accuracy, working_precision
from exactcycles.errors import ProofError
from exactcycles.solving.complex_roots import enclose_by_flint, enclose_from_guesses, expanded
from exactcycles.solving.secular import guess_roots

X = fmpz_poly([0, 1])


def enclosed(poly, guesses, bits=60):
    return enclose_from_guesses(expanded(poly), poly.degree(), guesses, bits)


def test_each_ball_is_narrow_and_holds_its_root():
    balls = enclosed((X**2 - 2) * (X**2 + 3), [1.4, -1.4, 1.7j, -1.7j], bits=300)
    with working_precision(400):
        roots = [-arb(2).sqrt(), arb(2).sqrt(), acb(0, arb(3).sqrt()), acb(0, -arb(3).sqrt())]
        assert all(ball.contains(root) for ball, root in zip(balls, roots, strict=True))
    assert min(map(accuracy, balls)) >= 300


@pytest.mark.parametrize(
    ("poly", "guesses"),
    [
        (X**2 + 1, [0.7, -0.7]),
        (X**2 - 1, [1 + 1j, 1 - 1j]),
        (X**2 - 2, [1.4, 1.5]),
        (X**2 - 2, [1.4]),
        ((X - 1) ** 2, [0.99, 1.01]),
        (10**80 * (X - 1) ** 2 + 1, [1 - 1e-15, 1 + 1e-15]),
        (10**80 * (X - 1) ** 2 - 1, [1 - 1e-9j, 1 + 1e-9j]),
    ],
    ids=["not real", "real", "one twice", "too few", "double", "barely complex", "barely real"],
)
def test_guesses_that_miss_a_root_prove_nothing(poly, guesses):
    with pytest.raises(ProofError):
        enclosed(poly, guesses)


def awkward(seed):
    draw = random.Random(seed)
    degree = draw.randint(3, 50)
    if seed % 3 == 0:
        return fmpz_poly([draw.randint(1, 9) * (-10) ** draw.randint(0, 30) for _ in range(degree)])
    poly = X
    while poly.degree() < degree:
        poly = poly * poly + draw.randint(1, 2) * X + draw.randint(-2, 2) if seed % 3 == 1 else (
            poly * (draw.randint(1, 3) * X - poly.degree()) + draw.randint(0, 1)
        )  # fmt: skip
    poly = poly + 1 if not poly[0] else poly
    return poly / poly.gcd(poly.derivative())


@pytest.mark.parametrize(
    "seed", [*range(9), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(9, 300))]
)
def test_the_secular_equation_leads_to_the_roots_that_flint_finds(seed):
    poly = awkward(seed)
    theirs = enclose_by_flint(poly, 60)
    try:
        ours = enclosed(poly, guess_roots(poly, expanded(poly)))
    except ProofError:
        # It may give up only on roots that doubles cannot part.
        pairs = combinations(map(complex, theirs), 2)
        assert any(abs(z - w) < 1e-12 * abs(z) for z, w in pairs)
        return
    assert len(ours) == len(theirs) == poly.degree()
    for ball in theirs:
        assert sum(type(b) is type(ball) and b.overlaps(ball) for b in ours) == 1
