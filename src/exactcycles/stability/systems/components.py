"""The equations of a class, split into components and with what is linear solved.

Only solutions at which the Jacobian is regular are kept track of, since all others have the
eigenvalue 1. Such a solution lies on exactly one factor of each equation, which is simple and
holds an unknown. So a factor that holds none, such as a step size, is dropped.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import product
from math import prod

from exactcycles.errors import InputError
from exactcycles.formulas.normal_form import (
    as_fractions,
    factored,
    folded,
    written_fraction,
)
from exactcycles.formulas.tree import ONE, ZERO, Expression, derivative, replaced, symbols_in


@dataclass(frozen=True)
class CurveComponent:
    """As many equations as unknowns, each under the name of one; and the unknowns solved for."""

    equations: Mapping[str, Expression]
    solved: Mapping[str, Expression] = field(default_factory=dict)
    factors: Mapping[str, Expression] = field(default_factory=dict)
    """Those that were chosen before anything was solved, under the names of their equations."""

    def _unknowns_in(self, expression: Expression) -> set[str]:
        return symbols_in(expression) & self.equations.keys()

    def _slopes(self, equation: Expression) -> dict[str, Expression] | None:
        """By each of its unknowns, if the equation is linear in them."""
        slopes = {name: derivative(equation, name) for name in sorted(self._unknowns_in(equation))}
        return None if any(map(self._unknowns_in, slopes.values())) else slopes

    def _with(
        self, values: Mapping[str, Expression], equations: Mapping[str, Expression]
    ) -> "CurveComponent | None":
        """With these unknowns written in; None if the equations are then undefined."""
        if any(
            folded(f, values) is None
            for f in (*equations.values(), *self.solved.values())
            if symbols_in(f) & values.keys()
        ):
            return None
        solved = {name: replaced(value, values) for name, value in self.solved.items()}
        rest = {name: replaced(f, values) for name, f in equations.items()}
        return replace(self, equations=rest, solved=solved | dict(values))

    def _eliminated(self, most: int) -> "list[CurveComponent] | None":
        """Without one linear equation in at most so many unknowns, and one of those unknowns."""
        for own, equation in self.equations.items():
            slopes = self._slopes(equation) if len(self._unknowns_in(equation)) <= most else None
            if slopes and set(slopes.values()) == {ZERO}:
                return []
            for name in sorted(slopes or (), key=lambda name: name != own):
                if slopes and (pivot := slopes[name].rational):
                    return self._solved_for(own, name, pivot)
        return None

    def _with_common_factor(self) -> "list[CurveComponent] | None":
        """Without an unknown that some equation gives, if a factor then shows in another."""
        for (own, equation), name in product(self.equations.items(), self.equations):
            if pivot := derivative(equation, name).rational:
                found = self._solved_for(own, name, pivot)
                if not found or found[0]._factored(splits=True) is not None:
                    return found
        return None

    def _solved_for(self, own: str, name: str, pivot: Fraction) -> "list[CurveComponent]":
        """Without an equation, and an unknown in which its slope is this constant."""
        value = replaced(self.equations[own], {name: 0}) / -pivot
        rest = {own if k == name else k: f for k, f in self.equations.items() if k != own}
        return list(filter(None, [self._with({name: value}, rest)]))

    def _solved_at_once(self) -> "list[CurveComponent] | None":
        """By Gauss and Jordan, if every equation is linear. A singular system gives nothing."""
        names, entries = list(self.equations), []
        for equation in self.equations.values():
            if (slopes := self._slopes(equation)) is None:
                return None
            constant = -replaced(equation, dict.fromkeys(names, 0))
            entries += [folded(f, {}) for f in (*(slopes.get(x, ZERO) for x in names), constant)]
        if None in entries:
            return []
        try:
            flat, atoms = as_fractions([entry or ZERO for entry in entries])
            rows = [flat[k : k + len(names) + 1] for k in range(0, len(flat), len(names) + 1)]
            for k in range(len(names)):
                if (found := next((i for i in range(k, len(rows)) if rows[i][k]), None)) is None:
                    return []
                rows.insert(k, [x / rows[found][k] for x in rows[found]])
                del rows[found + 1]
                for i, row in enumerate(rows):
                    if i != k and row[k]:
                        rows[i] = [x - y * row[k] for x, y in zip(row, rows[k], strict=True)]
        except InputError:
            return None
        values = {x: written_fraction(row[-1], atoms) for x, row in zip(names, rows, strict=True)}
        return list(filter(None, [self._with(values, {})]))

    def _factored(self, splits: bool) -> "list[CurveComponent] | None":
        """With an equation replaced by each factor in turn if it `splits`, else by them all."""
        for own, equation in self.equations.items():
            if (whole := folded(equation, {})) is None:
                return []
            tops = {f: power for f, power in factored(whole).powers if power > 0}
            moving = {f: power for f, power in tops.items() if self._unknowns_in(f)}
            if splits:
                choices = [f for f, power in moving.items() if power == 1]
            else:
                choices = [prod((f**power for f, power in moving.items()), start=ONE)]
            # An equation that gains nothing keeps its own form, in which intervals do better.
            gains = len(moving) < len(tops) or len(choices) != 1 or (splits and len(tops) > 1)
            if gains or not moving or (self._slopes(choices[0]) and not self._slopes(equation)):
                return [
                    replace(
                        self,
                        equations={**self.equations, own: factor},
                        factors=self.factors if self.solved else {**self.factors, own: factor},
                    )
                    for factor in choices
                ]
        return None

    def simpler(self, steps: int, period: int) -> "list[CurveComponent] | None":
        """What it splits or reduces to in one go; None if it is as simple as it gets.

        Only one step is worth factoring, and only fixed points are told apart by their factors.
        """
        if not all(map(self._unknowns_in, self.equations.values())):
            return []
        parts = self._factored(splits=period == 1) if steps == 1 else None
        if parts is None:
            parts = self._eliminated(len(self.equations) if steps == 1 else 2)
        if parts is None and self.equations:
            parts = self._solved_at_once()
        return self._with_common_factor() if parts is None and period == 1 else parts


def components(
    equations: Mapping[str, Expression], steps: int, period: int
) -> Iterator[CurveComponent]:
    """The components of a class of cycles of a period, whose equations hold so many steps.

    >>> from exactcycles.formulas.tree import symbol
    >>> x, r = symbol("x"), symbol("r")
    >>> [each.solved for each in components({"x": r * x * (1 - x) - x}, 1, 1)]
    [{'x': /(+(r, -1), r)}, {'x': 0}]
    """
    pending = [CurveComponent(equations)]
    while pending:
        if (parts := (own := pending.pop()).simpler(steps, period)) is None:
            yield own
        else:
            pending += parts[::-1]


def vanishing_factors(equations: Iterable[Expression]) -> set[Expression]:
    """The factors that are 0 on all solutions, since an equation has no other."""
    found = (factored(folded(f, {}) or f).powers for f in equations)
    tops = ([f for f, power in powers if power > 0] for powers in found)
    return {factors[0] for factors in tops if len(factors) == 1}
