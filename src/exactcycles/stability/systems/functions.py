"""Some expressions over a box, of balls or of NumPy intervals: the one mean value form."""

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache

from flint import arb, ctx

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.kinds import NumberKind, kind_of
from exactcycles.formulas.program import Evaluator, Program
from exactcycles.formulas.tree import (
    ZERO,
    Expression,
    derivative,
    nodes,
    replaced,
    symbol,
    symbols_in,
)
from exactcycles.solving.boxes import narrower
from exactcycles.solving.linear import Vector

# On narrower balls a mean value form gains nothing that matters.
_WIDE = 2.0**-24
# With more variables, one slope for each would cost far more than one pass for them all.
_MOST_SLOPES = 12
_STEP = "<step>"


def directional(expression: Expression, direction: Mapping[str, Expression]) -> Expression:
    """The derivative as each of these variables moves at the given rate."""
    moved = {name: symbol(name) + symbol(_STEP) * rate for name, rate in direction.items()}
    return replaced(derivative(replaced(expression, moved), _STEP), {_STEP: 0})


def _linear_part(expression: Expression, steps: Mapping[str, Expression]) -> Expression:
    """The same, with each rate written once, so that the terms of its slope can cancel."""
    if len(symbols_in(expression)) > _MOST_SLOPES:
        return directional(expression, steps)
    slopes = gradient(expression, tuple(steps))
    return sum((slope * step for slope, step in zip(slopes, steps.values(), strict=True)), ZERO)


class Functions:
    """Smooth expressions in some variables. Get them from `functions`."""

    def __init__(self, expressions: tuple[Expression, ...], names: tuple[str, ...]) -> None:
        self.expressions, self.names = expressions, names
        self._bound: dict[tuple[str, NumberKind, int], Evaluator] = {}

    def _run(self, program: str, *variables: Number) -> list[Number]:
        key = program, kind_of(variables[0]), ctx.prec
        if key not in self._bound:
            self._bound[key] = getattr(self, program).bound(key[1])
        return self._bound[key](*variables)

    @cached_property
    def _plain(self) -> Program:
        return Program(self.expressions, self.names)

    @cached_property
    def _rates(self) -> Program:
        rates = {name: symbol(f"<rate {name}>") for name in self.names}
        names = [*self.names, *(rate.value for rate in rates.values())]
        return Program([_linear_part(f, rates) for f in self.expressions], names)

    @cached_property
    def _repeating(self) -> list[int]:
        """The expressions that hold a variable twice, which plain intervals overestimate."""
        once: dict[Expression, frozenset[Expression]] = {}
        repeats: dict[Expression, bool] = {}
        for node in nodes(self.expressions):
            inner = [once[operand] for operand in node.operands]
            once[node] = frozenset([node] if node.operation == "symbol" else ()).union(*inner)
            shares = sum(map(len, inner)) > len(once[node])
            repeats[node] = shares or any(repeats[operand] for operand in node.operands)
        return [k for k, f in enumerate(self.expressions) if repeats[f]]

    @cached_property
    def _centred(self) -> Program:
        middles = {name: symbol(f"<middle {name}>") for name in self.names}
        offsets = {name: symbol(name) - middle for name, middle in middles.items()}
        chosen = (self.expressions[k] for k in self._repeating)
        forms = [replaced(f, middles) + _linear_part(f, offsets) for f in chosen]
        return Program(forms, [*self.names, *(middle.value for middle in middles.values())])

    def at(self, u: Vector) -> list[Number]:
        """The plain values."""
        return self._run("_plain", *u)

    def rates(self, u: Vector, direction: Vector) -> list[Number]:
        """The derivatives in a direction."""
        return self._run("_rates", *u, *direction)

    def over(self, box: Vector) -> list[Number]:
        """The values, each narrowed by f(m) + f'(box)(box - m) where f is smooth on the box."""
        values = self.at(box)
        if not self._repeating:
            return values
        if isinstance(box[0], arb):
            if any(x.rad() > _WIDE for x in box):
                forms = self._run("_centred", *box, *(x.mid() for x in box))
                for k, form in zip(self._repeating, forms, strict=True):
                    values[k] = narrower(values[k], form) if values[k].is_finite() else values[k]
            return values
        forms = self._run("_centred", *box, *(x.of(x.mid) for x in box))
        for k, form in zip(self._repeating, forms, strict=True):
            values[k] = values[k].meet(form.entire_where(values[k].partial | form.partial))
        return values


@lru_cache(maxsize=2048)
def functions(expressions: tuple[Expression, ...], names: tuple[str, ...]) -> Functions:
    """These expressions, with their programs built once."""
    return Functions(expressions, names)


class Residuals:
    """Expressions that are to be 0, with their sparse Jacobian: a curve, or a square system."""

    guard_bits = 96

    def __init__(self, expressions: Sequence[Expression], names: Sequence[str]) -> None:
        self.expressions, self.names = tuple(expressions), tuple(names)
        self.values = functions(self.expressions, self.names)

    @cached_property
    def slopes(self) -> tuple[list[tuple[int, int]], Functions]:
        """The places in the Jacobian that are not 0, and their entries."""
        entries = {
            (i, j): slope
            for i, f in enumerate(self.expressions)
            for j, slope in enumerate(gradient(f, self.names))
            if slope is not ZERO
        }
        return list(entries), functions(tuple(entries.values()), self.names)

    def residual(self, u: Vector) -> Vector:
        """The value of each equation."""
        return self.values.at(u)

    def jacobian(self, box: Vector) -> list[list[Number]]:
        """Their slopes over balls; not finite if an equation may be undefined there."""
        (places, entries), zero = self.slopes, arb(0)
        # A slope can be finite where the function is not, as that of log(x) is for x < 0.
        if self.is_partial and not all(x.is_finite() for x in self.residual(box)):
            return [[arb("nan")] * len(box) for _ in self.expressions]
        rows = [[zero] * len(box) for _ in self.expressions]
        for (i, j), entry in zip(places, entries.over(box), strict=True):
            rows[i][j] = entry
        return rows

    @cached_property
    def is_partial(self) -> bool:
        """Whether an equation may be undefined somewhere."""
        partial = ("log", "sqrt", "real_power", "/", "tan")
        return any(node.operation in partial for node in nodes(self.expressions))


@lru_cache(maxsize=1 << 13)
def gradient(expression: Expression, names: tuple[str, ...]) -> tuple[Expression, ...]:
    """The derivative by each name."""
    own = symbols_in(expression)
    return tuple(derivative(expression, name) if name in own else ZERO for name in names)
