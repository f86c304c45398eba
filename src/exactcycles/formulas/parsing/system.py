"""From the whole text of a map to its states and the tree of each one's next value."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from exactcycles.errors import InputError, listed, quoted
from exactcycles.formulas.characters import plain_text
from exactcycles.formulas.names import CIRCLE_CONSTANT
from exactcycles.formulas.parsing import doubts, lookalikes
from exactcycles.formulas.parsing.components import Component, components_of
from exactcycles.formulas.parsing.grammar import parse
from exactcycles.formulas.parsing.heading import Heading, split_heading
from exactcycles.formulas.parsing.layout import equations_in, without_labels
from exactcycles.formulas.parsing.states import (
    checked_headings,
    inferred_states,
    right_side_tokens,
    with_usual_index,
)
from exactcycles.formulas.parsing.terms import lagged, stem_and_lag
from exactcycles.formulas.parsing.tokens import Token
from exactcycles.formulas.tree import Expression, derivative, replaced, symbol, symbols_in


@dataclass(frozen=True)
class TypedSystem:
    """A map as it was typed. An earlier value of a state is a symbol named by `terms.lagged`."""

    states: tuple[str, ...]
    components: tuple[Expression, ...]
    moduli: tuple[Expression | None, ...]
    free: tuple[str, ...]
    """The parameters without a value, in the order of the text. Some may have cancelled."""
    dropped: tuple[str, ...]
    """Labels and other text that is no part of the map."""


def read_system(
    typed: str, values: Mapping[str, Fraction], numerals: Mapping[str, Expression] | None = None
) -> TypedSystem:
    """The system that `typed` spells, with `values` written in. For `numerals`, see `parse`.

    >>> system = read_system("x_{n+1} - x_n = b x_{n-1}, (2)", {})
    >>> system.components, system.dropped
    ((+(x, *(b, x@1)),), ('(2)',))
    """
    doubts.refuse_doubtful_characters(typed)
    lookalikes.refuse_lookalikes(typed)
    text, dropped = without_labels(plain_text(typed))
    sides = [split_heading(equation) for equation in equations_in(text)]
    if not all(right for _, right in sides):
        raise InputError("The map is empty; give a name, or a formula such as '1 - a*x^2'.")
    sides = checked_headings(sides) if sides[1:] else [with_usual_index(*sides[0])]
    states = tuple(state for heading, _ in sides for state in heading.states)
    rules: list[tuple[Heading, str, Component]] = []
    for heading, right in sides:
        tokens = right_side_tokens(heading, right, states)
        parts = components_of(tokens, is_list=len(heading.states) > 1)
        for part in parts:
            doubts.refuse_equation_number(right, part.modulus or part.value)
        if not states:
            states = inferred_states(heading, right, tokens, len(parts), values)
        elif len(parts) != len(heading.states):
            raise InputError(
                f"The right side {quoted(right)} does not have one component for each of "
                f"{listed(heading.states)}; write as in (x, y) -> (y, a x)."
            )
        rules += [(heading, right, part) for part in parts]
    components, moduli = [], []
    for state, (heading, right, part) in zip(states, rules, strict=True):
        tree = parse(right, part.value, states, values, numerals=numerals)
        updated = {"": tree, "+": symbol(state) + tree, "*": symbol(state) * tree}
        components.append(updated[heading.update])
        moduli.append(
            part.modulus and parse(right, part.modulus, states, values, numerals=numerals)
        )
    groups = [(right, [*part.value, *(part.modulus or ())]) for _, right, part in rules]
    free = _free_parameters(groups, states, values)
    lookalikes.refuse_constants_as_parameters(typed, free)
    for right, tokens in groups:
        doubts.refuse_doubtful_reading(right, tokens, states, free)
    doubts.refuse_two_spellings({*free, *states} if len(free) > 1 else ())
    angles = tuple(modulus or None for modulus in moduli)
    return TypedSystem(states, _explicit(states, components, angles), angles, free, tuple(dropped))


def _free_parameters(
    groups: Sequence[tuple[str, Sequence[Token]]],
    states: Sequence[str],
    values: Mapping[str, Fraction],
) -> tuple[str, ...]:
    """The names that are neither states nor constants nor set. Each value must name a parameter."""
    names: dict[str, None] = {}
    for _, tokens in groups:
        for place, token in enumerate(tokens):
            if token.kind == "name" and stem_and_lag(token.text)[0] not in states:
                is_base = re.fullmatch("[eE]", token.text) and tokens[place + 1].kind == "^"
                if not (is_base and _is_exponential(tokens, place, states)):
                    names[token.text] = None
    parameters = [name for name in names if name in values or name not in CIRCLE_CONSTANT]
    for name in values:
        if name in states:
            raise InputError(f"Cannot --set {quoted(name)}, the state; --set only parameters.")
        if name not in parameters:
            way_out = f"--set one of {listed(parameters)}" if parameters[1:] else "leave out --set"
            raise InputError(f"The formula has no parameter {quoted(name)}; {way_out}.")
    return tuple(name for name in parameters if name not in values)


def _is_exponential(tokens: Sequence[Token], place: int, states: Sequence[str]) -> bool:
    """Whether the exponent after the e at `place` holds a state."""
    depth = 0
    for token in tokens[place + 2 :]:
        if token.kind == "name" and stem_and_lag(token.text)[0] in states:
            return True
        depth += (token.kind in "([{") - (token.kind in ")]}")
        if depth == 0 and token.kind not in ("+", "-", "function", "frac", "|"):
            break
    return False


def _explicit(
    states: Sequence[str], components: Sequence[Expression], moduli: Sequence[Expression | None]
) -> tuple[Expression, ...]:
    """The components, with each next value that they use, such as p', written out."""
    pending = {lagged(state, -1): place for place, state in enumerate(states)}
    result = list(components)
    while pending:
        ready = [name for name, k in pending.items() if not symbols_in(result[k]) & pending.keys()]
        if not ready:
            raise InputError(
                "The next value of a state depends on itself; solve the equation for it first."
            )
        name, source = ready[0], pending.pop(ready[0])
        for place, component in enumerate(result):
            if name in symbols_in(component):
                # A multiple of the modulus, left in the angle, must drop out again.
                slope = derivative(component, name).rational
                is_whole = slope is not None and slope.denominator == 1
                if moduli[source] and not (is_whole and moduli[source] is moduli[place]):
                    raise InputError(
                        f"The next value of the angle {states[source]} is used in another "
                        "equation; write it out there."
                    )
                result[place] = replaced(component, {name: result[source]})
    return tuple(result)
