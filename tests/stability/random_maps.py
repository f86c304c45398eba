"""Seeded maps of every kind, and the changes of variable that leave their windows alone."""

import random
import re
from dataclasses import dataclass, replace
from fractions import Fraction

STATES = ("x", "y")

# Few and short numbers make coincidences: two events at one parameter, a cycle on a border.
NUMBERS = {
    "S": "-1 -1/2 -1/4 0 0 1/5 1/2 1",  # a shift
    "K": "-3/4 -1/2 -3/10 -1/4 1/5 1/4 1/2 1/2 2/3",  # a contraction
    "U": "-3 -2 -3/2 -1 -1/2 1/3 1/2 1 3/2 2",  # any slope
    "P": "1/4 1/2 7/10 1 1 3/2 2",  # positive
}


@dataclass(frozen=True)
class Template:
    """Each capital is drawn afresh from `NUMBERS`; one with a digit is the same wherever it is."""

    formula: str
    between: tuple
    box: tuple | None = None
    longest: int = 4
    turn: str | None = None


TEMPLATES = {
    "polynomial": [
        Template("a - x**2 + S*x", (-1, 2)),
        Template("x**3 + S*x**2 - a*x + S", (-1, 3), longest=3),
        Template("1 - a*x**4 + K*x", (0, 2), longest=2),
        Template("(S + a*(2 - a)) - x**2", (-1, 3)),
        Template("a*x + U*x**2 + S*x**3", (-3, 3), longest=2),
        Template("x + (x - a)*(x - S)*U", (-3, 3), longest=3),
        Template("x - (x - a)*(x + a)*(x - S)", (-2, 2), longest=2),
        Template("(a**2 - P)*x + U*x**2", (-2, 2), longest=3),
    ],
    "rational": [
        Template("a*x/(1 + P*x**2) + S", (-4, 4), longest=2),
        Template("a + U/x + S*x", (-3, 3), longest=3),
        Template("a*x/(1 + x)**3", (0, 30), longest=2),
        Template("(x**2 + a)/(U*x + S)", (-3, 3), longest=2),
        Template("K*x + U*x**2/(a - S) + S", (-2, 2), longest=2),
        Template("a/(x**2 + S)", (-3, 3), longest=3),
    ],
    "transcendental": [
        Template("a*x*exp(-x) + S", (0, 16), (-1, 12)),
        Template("x*exp(a*(1 - P*x))", (-1, 3), (0, 9)),
        Template("exp(-4*P*x**2) + a", (-1, 1), (-3, 3), 3),
        Template("a*cos(x) + K*x", (-2, 2), (-5, 5), 3),
        Template("a + U*log(x)", (-2, 3), (0, 9), 2),
        Template("a*log(1 + x**2) + S", (-3, 3), (-6, 6), 2),
        Template("a*sqrt(x + P) + U*x", (-2, 3), (-2, 9), 2),
        Template("K*x + U*tanh(2*x) + a", (-2, 2), longest=2),
    ],
    "odd": [
        Template("a*x + U*x**3", (-3, 3)),
        Template("a*sin(x) + S*x", (-3, 3), (-4, 4), 2),
        Template("K*x + a*tanh(x)", (-4, 4), (-9, 9), 2),
        Template("a*x/(1 + x**2) + S*x", (-4, 4), longest=2),
        Template("a*x + U*x*abs(x)", (-3, 3), longest=2),
        Template("U*x + a*(abs(x + 1) - abs(x - 1))/2", (-3, 3)),
        Template("a*x*exp(-x**2)", (-4, 4), (-4, 4), 2),
    ],
    "corner": [
        Template("a + K*x + U*abs(x)", (-2, 2)),
        Template("min(K*x + 1, 1 - a*x)", (-1, 6)),
        Template("a*min(x, P*(1 - x))", (-2, 2)),
        Template("a*x + U*abs(x)", (-3, 3), longest=2),
        Template("max(S, min(1, a*x + S))", (-3, 3), longest=3),
        Template("S + a*abs(x - S) + K*abs(x - S)", (-2, 2), longest=3),
        Template("min(a, 2 - 2*abs(x - 1))", (-1, 2), longest=3),
    ],
    "curved corner": [
        Template("a - x**2 + K*abs(x - S)", (-1, 2), longest=3),
        Template("min(a*x*(1 - x), P)", (0, 4), longest=3),
        Template("max(K*x, a*x - x**2)", (-2, 4), longest=3),
        Template("abs(a - x**2) + S", (-1, 2), longest=3),
        Template("a*x*exp(-abs(x)) + S*abs(x)", (-3, 6), (-6, 6), 2),
        Template("(K*x + a if x < 0 else a - P*sqrt(x))", (-1, 1), (-4, 4), 3),
    ],
    "jump": [
        Template("(K*x + a if x < 0 else K*x + a - 1)", (-1, 2)),
        Template("(K*x + a if x <= S else U*x + a + U)", (-2, 2)),
        Template("(a*x if x < 0 else K*x + S)", (-2, 2), longest=3),
        Template("(a*x + 1 if x < 0 else a*x - 1)", (-2, 2)),
        Template("(a - x**2 if x < S else K*x + S)", (-1, 2), longest=3),
        Template("(K*x + S1 if x < a else K*x + S1 + U)", (-2, 2), longest=3),
        Template("(K*x + a if abs(x) < P else S*x + S)", (-2, 2), longest=3),
        Template("(a*x*(1 - x) if x <= 1/2 else a*x*(1 - x) + K/2)", (0, 4), longest=2),
    ],
    "circle": [
        Template("x + a - P*sin(2*pi*x)/(2*pi)", (0, 1), longest=3, turn="1"),
        Template("x + S + a*sin(x)", (-3, 4), longest=2, turn="2*pi"),
        Template("2*x + a + P*sin(2*pi*x)/pi", (0, 1), longest=2, turn="1"),
        Template("S - x + a*sin(2*pi*x)/4", (-2, 2), longest=2, turn="1"),
        Template("x + a*sin(2*x) + K*sin(x)", (-2, 2), longest=2, turn="2*pi"),
    ],
    "seam": [
        Template("K*x + a", (-1, 1), turn="1"),
        Template("a*x + S", (-2, 2), longest=3, turn="1"),
        Template("a*x*(1 - x) + S", (0, 4), longest=2, turn="1"),
        Template("a + U*x**2", (0, 1), longest=2, turn="1"),
        Template("a + U*abs(x - 1/2)", (0, 1), longest=3, turn="1"),
    ],
    "planar": [
        Template("1 + y - a*x**2; K*x", (-1, 2)),
        Template("a - x**2 + K*y; x + K*y", (-1, 2), longest=2),
        Template("y; K*x + a*y - y**3", (-1, 3), longest=2),
        Template("a - x**2; K*y + S*x", (-1, 2), longest=3),
        Template("P - x**2 + K*y; a*x", (-2, 2), longest=2),
        Template("a*tanh(x) + U*y; K*x + S", (-3, 3), (-6, 6), 2),
    ],
    "planar pieces": [
        Template("1 + y - a*abs(x); K*x", (-1, 2)),
        Template("(U1*x + y + a if x < 0 else (U1 - P)*x + y + a); K*x", (-1, 1), longest=3),
        Template("a*x + y + K*abs(x); K*x", (-2, 2), longest=2),
        Template("(K1*x + y + a if x < 0 else K1*x + y + a - 1); K*x/2", (-1, 2), longest=3),
        Template("a + K*max(x, y); U*x + K*y + S", (-2, 2), longest=2),
    ],
    "delayed": [
        Template("a*x*(1 - S*x - P*y); x", (-1, 4), longest=2),
        Template("a - x**2 + K*y; x", (-1, 2), longest=3),
        Template("x*exp(a - P*y); x", (-1, 2), (0, 9), 2),
        Template("a*x/(1 + y**2) + S*x; x", (-3, 3), (-5, 5), 1),
        Template("a*abs(x) + K*y + S; x", (-2, 2), longest=3),
    ],
    "coupled": [
        Template("a - x**2 + K1*(y - x)/2; a - y**2 + K1*(x - y)/2", (-1, 2), longest=2),
        Template("K1*x + a*y*(1 - y); K1*y + a*x*(1 - x)", (0, 3), (-1, 2), 2),
        Template("a - y**2; a - x**2", (-1, 2), longest=2),
        Template("1 - a*abs(x) + K1*y; 1 - a*abs(y) + K1*x", (-1, 2), longest=2),
        Template("a*x - x**3 + K1*y; a*y - y**3 + K1*x", (-1, 2), (-3, 3), 1),
    ],
    "invariant axes": [
        Template("a*x*(1 - x) - x*y; 2*P*x*y", (0, 4), longest=2),
        Template("x*(a - x - K*y); y*(1 + P - y - K*x)", (0, 4), (0, 5), 2),
        Template("a*x/(1 + x + P*y); 2*y/(1 + y + P*x)", (0, 4), (0, 6), 1),
        Template("a - x**2 + S*y**2; U*x*y", (-1, 2), longest=2),
        Template("x*exp(a - x - K*y); y*exp(1 - y - K*x)", (-1, 3), (0, 5), 1),
    ],
    "Euler step": [
        Template("x + a*(P - x**2 + S*x)", (-1, 3), longest=3),
        Template("x + a*x*(1 - x)*(x - K)", (0, 6), longest=2),
        Template("x + a*(1 - x - x*y); y + a*(x*y - P*y)", (0, 3), longest=1),
        Template("x + a*y; y + a*(x - x**3 - P*y)", (-1, 2), longest=1),
        Template("x + a*(exp(-x) - P*x)", (-1, 4), (-5, 5), 2),
        Template("x + a*(P - abs(x) + K*x)", (-1, 4), longest=3),
    ],
}


@dataclass(frozen=True)
class Case:
    """A question for `windows`. The components are Python's expressions in x, y and a."""

    kind: str
    components: tuple
    period: int
    between: tuple
    box: tuple | None = None
    turn: str | None = None
    is_delayed: bool = False

    @property
    def states(self):
        return STATES[: len(self.components)]

    @property
    def formula(self):
        first = self.components[0]
        if self.is_delayed:
            return "x_{n+1} = " + _substituted(first, {"x": "x_n", "y": "x_{n-1}"})
        if len(self.components) == 2:
            return f"(x, y) -> ({', '.join(self.components)})"
        return f"({first}) mod {self.turn}" if self.turn else first

    def __str__(self):
        boxes = "".join(f" --box {low} {high}" for low, high in self.box or ())
        low, high = self.between
        return f"windows '{self.formula}' {self.period} --between {low} {high}{boxes}"


def case_for(seed):
    chance, drawn = random.Random(seed), {}
    kind = list(TEMPLATES)[seed % len(TEMPLATES)]
    template = chance.choice(TEMPLATES[kind])

    def number(match):
        value = f"({chance.choice(NUMBERS[match[0][0]].split())})"
        return drawn.setdefault(match[0], value) if match[0][1:] else value

    components = tuple(re.sub(r"[A-Z]\d?", number, template.formula).split("; "))
    between, box = tuple(map(Fraction, template.between)), template.box
    # Halves are where windows end and fixed points lie, so these edges meet them.
    if chance.random() < 0.3:
        halves = range(2 * template.between[0], 2 * template.between[1] + 1)
        between = tuple(Fraction(k, 2) for k in sorted(chance.sample(halves, 2)))
    if chance.random() < 0.2:
        box = chance.choice([(0, 1), (-1, 1), (0, 2), (-2, 0), ("1/2", 3), (-1, "1/2")])
    box = box and (tuple(map(Fraction, box)),) * len(components)
    period = chance.choice([n for n in (1, 1, 2, 2, 3, 4) if n <= template.longest])
    return Case(kind, components, period, between, box, template.turn, kind == "delayed")


def _substituted(text, values):
    return re.sub(r"\b[xya]\b", lambda name: values.get(name[0], name[0]), text)


def conjugated(case, signs, shifts):
    """The same map in the states sign * x + shift."""
    moves = list(zip(case.states, signs, shifts, strict=False))
    old = {name: f"(({sign})*({name} - ({shift})))" for name, sign, shift in moves}
    components = tuple(
        f"({sign})*({_substituted(text, old)}) + ({shift})"
        for text, (_, sign, shift) in zip(case.components, moves, strict=True)
    )
    box = case.box and tuple(
        tuple(sorted(sign * end + shift for end in side))
        for side, (_, sign, shift) in zip(case.box, moves, strict=True)
    )
    is_delayed = case.is_delayed and moves[0][1:] == moves[1][1:]
    return replace(case, components=components, box=box, is_delayed=is_delayed)


def swapped(case):
    components = tuple(_substituted(text, {"x": "y", "y": "x"}) for text in case.components)
    box = case.box and case.box[::-1]
    return replace(case, components=components[::-1], box=box, is_delayed=False)


def reversed_parameter(case):
    components = tuple(_substituted(text, {"a": "(-a)"}) for text in case.components)
    return replace(case, components=components, between=(-case.between[1], -case.between[0]))
