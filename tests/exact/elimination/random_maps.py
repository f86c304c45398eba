"""Seeded random algebraic maps, as text that both the product and Singular read."""

from dataclasses import dataclass
from itertools import product
from random import Random


@dataclass(frozen=True)
class RandomMap:
    states: str
    parameters: str
    components: tuple[tuple[str, str], ...]
    """A numerator and a denominator for each state. They may have a common factor."""

    def __str__(self):
        sides = ", ".join(f"({top})/({bottom})" for top, bottom in self.components)
        if len(self.states) == 1:
            return f"x -> {sides}"
        return f"({', '.join(self.states)}) -> ({sides})"


def random_polynomial(random, states, parameters, degree, terms):
    """It has this degree in the states."""
    monomials = [m for m in product(range(degree + 1), repeat=len(states)) if sum(m) <= degree]
    chosen = {random.choice([m for m in monomials if sum(m) == degree])}
    chosen |= {random.choice(monomials) for _ in range(terms - 1)}

    def coefficient():
        number = str(random.choice([-3, -2, -1, -1, 1, 1, 1, 2, 3]))
        if not parameters or random.random() < 0.45:
            return f"({number})"
        return f"({number}*{random.choice(parameters)}{random.choice(['', '', '', '+1', '^2'])})"

    return "+".join(
        "*".join([coefficient(), *(f"{x}^{k}" for x, k in zip(states, m, strict=True) if k)])
        for m in sorted(chosen)
    )


def random_map(kind, seed):
    """Of the kind `polynomial`, `rational`, `planar`, `planar rational` or `spatial`."""
    random = Random(f"{kind} {seed}")
    states = {"planar": "xy", "planar rational": "xy", "spatial": "xyz"}.get(kind, "x")
    names = "abc"[: random.choice([1, 1, 2, 2, 2, 3])]
    tops = {"polynomial": [2, 3, 3, 4], "rational": [1, 2, 2, 3]}.get(kind, [1, 2, 2])
    bottoms = {"rational": [1, 2, 2], "planar rational": [0, 1]}.get(kind, [0])
    components = tuple(
        (
            random_polynomial(random, states, names, random.choice(tops), random.randint(2, 4)),
            random_polynomial(random, states, names, below, 3) if below else "1",
        )
        for below in (random.choice(bottoms) for _ in states)
    )
    return RandomMap(states, "".join(n for n in names if n in str(components)), components)


def random_conjugate(kind, seed):
    """A `quadratic`, a shifted odd `cubic`, an `odd rational` map or a `henon` map, as text."""
    random = Random(f"{kind} {seed}")
    choices = ["a", "b", "(a+1)", "(a-b)", "(a*b)", "(1/a)", "(b/(a+2))", "1", "(-2)", "(1/3)"]
    p, q, r, s, u = (random.choice(choices) for _ in range(5))
    return {
        "quadratic": f"x -> {p}*x^2 + {q}*x + {r}",
        "cubic": f"x -> {p}*(x - {r})^3 + {q}*(x - {r}) + {r}",
        "odd rational": f"x -> {p}*(x - {r})/((x - {r})^2 + {q}) + {r}",
        "henon": f"(x, y) -> ({p}*x^2 + {q}*x + {r} + {s}*y, {u}*x + 1)",
    }[kind]
