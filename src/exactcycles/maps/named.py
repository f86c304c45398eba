"""The maps that have names: their formulas, and where they are usually studied."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

Interval = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class ParameterRoles:
    """For a named x_(k+1) = f(x_k) + b x_(k-1) of the paper: what its results are worded in."""

    leading: str
    """The parameter at whose 0 the map is linear, and its cycles are at infinity."""
    determinant: str
    """The parameter that is the Jacobian's determinant, up to sign."""
    trace: str
    """The variable of its multiplier polynomials, which are written in the trace."""
    multiple: tuple[str, int]
    """Another name, for so many times the leading parameter."""


@dataclass(frozen=True)
class NamedMap:
    """A map that every command knows by its name.

    >>> NAMED_MAPS["tent"].formula
    'r*min(x, 1 - x)'
    """

    name: str
    formula: str
    """Typed in place of the name, it gives the same map."""
    parameter: str
    """The parameter that is usually varied."""
    between: Interval | None = None
    """The range of that parameter that commands take unless they are given one."""
    box: tuple[Interval, ...] | None = None
    """For each state, where cycles are sought by default, if the map has a natural domain."""
    settings: tuple[tuple[str, Fraction], ...] = ()
    """The usual values of the other parameters."""
    variants: Mapping[str, str] = field(default_factory=dict, hash=False)
    """Other forms of the map, by the parameter that `--var` chooses them with."""
    # Left out of comparisons, since the records in older pickles lack them.
    proper_name: str | None = field(default=None, compare=False)
    """How sentences spell it, if not as `name`."""
    roles: ParameterRoles | None = field(default=None, compare=False)

    @property
    def title(self) -> str:
        """What stands before "map" in a sentence."""
        return self.proper_name or self.name


def _between(low: int | str, high: int | str) -> Interval:
    return Fraction(low), Fraction(high)


_UNIT = (_between(0, 1),)

NAMED_MAPS = {
    named.name: named
    for named in (
        NamedMap(
            "logistic",
            "r*x*(1 - x)",
            "r",
            _between(1, 4),
            variants={"R": "R - x^2", "T": "T/4 - x^2", "c": "x^2 + c"},
        ),
        NamedMap("cubic", "r*x - x^3", "r", _between(1, 3)),
        NamedMap(
            "henon",
            "(x, y) -> (1 + y - a*x^2, b*x)",
            "a",
            settings=(("b", Fraction(3, 10)),),
            variants={"A": "(x, y) -> (1 + y - A/4*x^2, b*x)"},
            proper_name="Hénon",
            roles=ParameterRoles(leading="a", determinant="b", trace="theta", multiple=("A", 4)),
        ),
        NamedMap("ricker", "x*exp(r*(1 - x))", "r", _between(1, 4)),
        NamedMap("sine", "r*sin(pi*x)", "r", _between(0, 1), _UNIT),
        NamedMap("tent", "r*min(x, 1 - x)", "r", _between(0, 2), _UNIT),
        NamedMap("delayed-logistic", "x_{n+1} = r*x_n*(1 - x_{n-1})", "r", _between(1, "2.27")),
        NamedMap(
            "lozi",
            "(x, y) -> (1 + y - a*abs(x), b*x)",
            "a",
            _between(0, 2),
            settings=(("b", Fraction(1, 2)),),
        ),
        NamedMap(
            "standard",
            "(x, p) -> (x + p + k*sin(x) mod 2*pi, p + k*sin(x) mod 2*pi)",
            "k",
            _between(0, 4),
        ),
    )
}

SUGGESTIONS = {name: name for name in NAMED_MAPS} | {
    "quadratic": "x^2 + c",
    "mandelbrot": "z^2 + c",
    "chirikov": "standard",
}
"""What to offer for a word that is near one of these."""
