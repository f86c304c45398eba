"""Which names of a formula are states, and where its right sides mention them."""

import re
from collections.abc import Collection, Sequence

from exactcycles.errors import InputError, listed, quoted
from exactcycles.formulas.limits import MAX_STATES
from exactcycles.formulas.names import NAME, STEM, USUAL_STATES, plain_name, usual_state
from exactcycles.formulas.parsing.components import components_of
from exactcycles.formulas.parsing.grammar import parse
from exactcycles.formulas.parsing.heading import Heading
from exactcycles.formulas.parsing.layout import value_in_formula
from exactcycles.formulas.parsing.terms import lagged, offsets_in, stem_and_offset, term_pattern
from exactcycles.formulas.parsing.tokens import KEYWORD, Token, tokens_of

_COORDINATES = ("x", "y", "z", "w")

Side = tuple[Heading, str]


def too_many_states(count: int) -> InputError:
    """The refusal of a map past the limit on states."""
    return InputError(
        f"The map has {count} states, counting delayed terms; give one with at most {MAX_STATES}."
    )


def checked_headings(sides: list[Side]) -> list[Side]:
    """The equations of a system, if each names its own state and all count steps alike."""
    for heading, right in sides:
        if heading.assigned and re.fullmatch(r"[-+]?[0-9./]+", right):
            raise value_in_formula(heading.assigned, right)
    if not all(heading.states for heading, _ in sides):
        raise InputError(
            "With several equations, each must give the next value of a state; write them as in "
            "x' = ..., y' = ..., with any function or constant written out."
        )
    if len({(heading.index, heading.lead) for heading, _ in sides}) > 1:
        raise InputError(
            "The equations count their steps in different ways; start them alike, as in "
            "x_{n+1} = ..., y_{n+1} = ..."
        )
    return sides


def with_usual_index(heading: Heading, right: str) -> Side:
    """Read r x_n (1 - x_n) or r x(t) (1 - x(t)), with no heading, as the right side of a step."""
    names = _names_in(right)
    if heading.states or heading.arguments or heading.assigned in names:
        return heading, right
    for stem in USUAL_STATES:
        for index in "nkt":
            offsets = offsets_in(right, stem, index)
            others = _names_in(re.sub(term_pattern([stem], index), " ", right))
            # A single x(k) may be a product.
            is_sequence = f"{stem}_{index}" in names or len(offsets) > 1
            if is_sequence and 0 in offsets and not set(others) & set(USUAL_STATES):
                return Heading((stem,), index=index), right
    return heading, right


def _names_in(right: str) -> list[str]:
    """The names, passing over the letters of commands, functions and terms such as x_{n-1}."""
    passed = rf"{KEYWORD}|\\[dt]?frac|(?i:exp|max)(?![A-Za-z])"
    found = re.findall(rf"{passed}|{STEM}_\{{[^{{}}]*\}}|{NAME}", right)
    return [name for name in map(plain_name, found) if name]


def right_side_tokens(heading: Heading, right: str, states: Sequence[str]) -> list[Token]:
    """The tokens of a right side, in which each term of a state is one name."""
    if len(set(states)) < len(states):
        raise InputError("A state has two equations; give each state one.")
    if len(states) > MAX_STATES:
        raise too_many_states(len(states))
    if heading.index is None:
        primed = re.finditer(rf"({NAME})'", right)
        next_values = [
            Token("name", lagged(name, -1), *match.span())
            for match in primed
            if (name := plain_name(match[1]) or "") in states
        ]
        return tokens_of(right, next_values)
    index, terms = heading.index, []
    for term in re.finditer(term_pattern(states, index, heading.is_flat), right):
        stem, offset = stem_and_offset(term)
        if offset > heading.lead:
            raise InputError(
                f"The term {quoted(term[0])} comes after the one that is defined; solve the "
                "equation for its latest term."
            )
        if heading.is_flat and term[0][-1] == index and re.match("[-+][1-3]", right[term.end() :]):
            raise InputError(
                f"It is ambiguous where the subscript in {quoted(right[term.start() :], 12)} "
                f"ends; write braces, as in {stem}_{{{index}+1}} and {stem}_{{{index}-1}}."
            )
        terms.append(Token("name", lagged(stem, heading.lead - 1 - offset), *term.span()))
    rest = re.sub(term_pattern(states, index, heading.is_flat), " ", right)
    other = re.search(rf"{STEM}_(?:[{{(\[] *{index}[-+ 0-9]*[}})\]]|{index})", rest)
    if other:
        raise _not_autonomous(other[0])
    tokens = tokens_of(right, terms)
    for token in tokens:
        stem, _, subscript = token.text.partition("_")
        if token.kind == "name" and (
            token.text == index or (stem in states and subscript.isalpha())
        ):
            raise _not_autonomous(token.text)
    return tokens


def _not_autonomous(text: str) -> InputError:
    return InputError(
        f"A map is the same at every step, so it cannot hold {quoted(text)}; write a constant "
        "parameter there, or give that sequence an equation of its own."
    )


def inferred_states(
    heading: Heading, right: str, tokens: Sequence[Token], count: int, fixed: Collection[str]
) -> tuple[str, ...]:
    """The states of a right side with `count` components, where the heading leaves them open."""
    names = [token.text for token in tokens if token.kind == "name"]
    arguments = [name for name in heading.arguments if name not in fixed] or [*heading.arguments]
    if count > MAX_STATES:
        raise too_many_states(count)
    if count > 1:
        usual = [name for name in arguments or _COORDINATES[:count] if name in _COORDINATES]
        states = usual if len(usual) == count else arguments[:count]
        if len(set(states)) == count and (arguments or set(states) <= set(names)):
            return tuple(states)
        raise InputError(
            f"It is not clear which {count} names are the states; name them first, as in "
            "(x, p) -> (x + p, a p)."
        )
    if heading.arguments:
        return (next((name for name in heading.arguments if name in USUAL_STATES), arguments[0]),)
    if heading.assigned in names:
        return (str(heading.assigned),)
    if state := usual_state(names) or usual_state(set(names) - set(fixed)):
        return (state,)
    # A slip of syntax explains more than what follows from it, so it is reported first.
    parse(right, components_of(tokens, False)[0].value, names, {})
    if candidates := [name for name in USUAL_STATES if name in names]:
        raise InputError(
            f"It is ambiguous whether {listed(candidates, 'or')} is the state; start the formula "
            f"with '{candidates[0]} ->' or '{candidates[1]} ->'."
        )
    raise InputError(
        "The formula has no state to iterate; write it in x, or name the state first, as in "
        "'y -> y^2 + c'."
    )
