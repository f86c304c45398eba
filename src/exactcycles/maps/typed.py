"""From a formula as people type it to a `Map`. The text is parsed, never evaluated."""

import difflib
import re
from collections.abc import Mapping
from fractions import Fraction

from exactcycles.arithmetic.polynomial_ring import Ratio
from exactcycles.errors import ComputationError, InputError, quoted
from exactcycles.formulas.characters import plain_text
from exactcycles.formulas.expansion import expanded
from exactcycles.formulas.grammar import steps_of
from exactcycles.formulas.heading import USUAL_STATES, split_heading, usual_state
from exactcycles.formulas.limits import MAX_LENGTH
from exactcycles.formulas.names import CIRCLE_CONSTANT, is_parameter_name, plain_name
from exactcycles.formulas.spelling import spelled
from exactcycles.formulas.tokens import Token, tokens_of
from exactcycles.maps.model import NAMED_MAPS, Map, polynomial_map

__all__ = ["is_parameter_name", "read_formula"]

_MAP_CHOICES = f"{', '.join(NAMED_MAPS)} or a formula such as '1 - a*x^2'"
_SUGGESTIONS = {name: name for name in NAMED_MAPS} | {
    "quadratic": "x^2 + c",
    "mandelbrot": "z^2 + c",
}


def read_formula(text: str, values: Mapping[str, Fraction]) -> Map:
    """The map that `text` spells, with `values` put in for all parameters but one.

    >>> read_formula("rx(1 − x)", {}).name
    'r*x - r*x^2'
    >>> read_formula("f(z) = z³ + bz + μ", {"b": Fraction(3, 10)}).name
    'z^3 + 3*z/10 + μ'

    The name reads back, with no values, to an equal map.
    """
    if len(text) > MAX_LENGTH:
        raise InputError(f"The formula is longer than {MAX_LENGTH} characters; shorten it.")
    try:
        formula = _read(text, values)
    except InputError:
        _refuse_as_word(text.strip())
        raise
    if len(formula.name) > MAX_LENGTH:
        raise InputError(
            f"Multiplied out, the formula is longer than {MAX_LENGTH} characters; use shorter "
            "numbers or smaller exponents."
        )
    # Saved results hold only the name, so no map leaves here unless its name gives it back.
    if formula.name != text and _read(formula.name, {}) != formula:
        raise ComputationError(f"The spelling {quoted(formula.name)} reads back as another map.")
    return formula


def _read(text: str, values: Mapping[str, Fraction]) -> Map:
    _refuse_doubtful_decimal(text)
    declared, body = split_heading(plain_text(text))
    if not body:
        raise InputError(f"The map is empty; give {_MAP_CHOICES}.")
    tokens = tokens_of(body)
    names = list(dict.fromkeys(token.text for token in tokens if token.kind == "name"))
    _refuse_doubtful_exponent(tokens, names)
    values = _under_plain_names(values)
    state = declared or usual_state(names) or usual_state(set(names) - set(values))
    # A slip of syntax explains more than what follows from it, so it is reported first.
    steps = steps_of(body, tokens, state or "x", values)
    if state is None:
        raise _no_state(names)
    parameter = _free_parameter(body, [name for name in names if name != state], state, values)
    coefficients = expanded(steps, state, values)
    parameter = _checked_parameter(coefficients, state, parameter, values)
    return polynomial_map(spelled(coefficients, state, parameter), state, parameter, coefficients)


def _refuse_as_word(text: str) -> None:
    """What fails as a formula and looks like a word was meant as the name of a map."""
    first_word = re.match(r"[^\W\d_]{3,}", text)
    if first_word is None:
        return
    close = difflib.get_close_matches(first_word[0].casefold(), _SUGGESTIONS, n=1, cutoff=0.7)
    if close or re.fullmatch(r"[^\W\d_]{3,}(?:[-_ ][^\W\d_]{3,})*", text):
        hint = f" (did you mean {quoted(_SUGGESTIONS[close[0]])}?)" if close else ""
        raise InputError(f"Unknown map {quoted(text)}{hint}; use {_MAP_CHOICES}.") from None


def _refuse_doubtful_decimal(text: str) -> None:
    """Read as products, the British 0·5 and the repeating 0.(3) would silently be 0."""
    if match := re.search(r"(?<![\w^.])[0-9]+(?:·[0-9]+|\.[0-9]*\([0-9]+\))", text):
        raise InputError(
            f"The number {quoted(match[0])} is ambiguous; write a decimal such as 0.5, a "
            "fraction such as 1/3, or * for a product."
        )


def _refuse_doubtful_exponent(tokens: list[Token], names: list[str]) -> None:
    for token in tokens:
        match = re.search("([eE])[+-]", token.text)
        if match and match[1] in names:
            raise InputError(
                f"Beside a parameter named {match[1]}, {quoted(token.text)} is ambiguous; write "
                f"* before the {match[1]} for a product, or write the number as a decimal."
            )


def _under_plain_names(values: Mapping[str, Fraction]) -> dict[str, Fraction]:
    plain: dict[str, Fraction] = {}
    for typed, value in values.items():
        name = plain_name(typed)
        if name is None:
            raise InputError(
                f"Cannot --set {quoted(typed)}; name a parameter by one letter, a Greek name "
                "such as mu, or either with a subscript, as in a_1."
            )
        if plain.setdefault(name, value) != value:
            raise InputError(f"The parameter {quoted(name)} has two values; --set it only once.")
    return plain


def _no_state(names: list[str]) -> InputError:
    if candidates := [name for name in USUAL_STATES if name in names]:
        return InputError(
            f"It is ambiguous whether {' or '.join(candidates)} is the state; start the formula "
            f"with '{candidates[0]} ->' or '{candidates[1]} ->'."
        )
    return InputError(
        "The formula has no state to iterate; write it in x, or name the state first, as in "
        "'y -> y^2 + c'."
    )


def _free_parameter(
    body: str, parameters: list[str], state: str, values: Mapping[str, Fraction]
) -> str | None:
    for name in values:
        if name == state:
            raise InputError(f"Cannot --set {quoted(name)}, the state; --set only parameters.")
        if name not in parameters:
            way_out = f"--set one of {_listed(parameters)}" if parameters[1:] else "leave out --set"
            raise InputError(f"The formula has no parameter {quoted(name)}; {way_out}.")
    free = [name for name in parameters if name not in values]
    for word in re.findall("[A-Za-z]{3,}", body):
        if len(set(word) & set(free)) > 2:
            raise InputError(
                f"The word {quoted(word)} is read as a product of several free parameters; name "
                "a parameter by one letter or a Greek name, and --set all but one."
            )
    for name in free:
        if name in CIRCLE_CONSTANT:
            raise InputError(
                f"Coefficients must be rational, and {name} is not; write a decimal in its place, "
                "or another letter if it is the parameter."
            )
    if len(free) > 1:
        count = "two" if len(free) == 2 else len(free)
        raise InputError(
            f"The formula has {count} free parameters, {_listed(free)}; fix all but one with "
            f"--set, as in --set {free[-1]}=0.3."
        )
    return free[0] if free else None


def _checked_parameter(
    coefficients: tuple[Ratio, ...],
    state: str,
    parameter: str | None,
    values: Mapping[str, Fraction],
) -> str:
    """The parameter, if the map is of degree 2 or more and depends on it."""
    if len(coefficients) < 3:
        way_out = f"give a polynomial of degree 2 or more in {state}"
        if parameter in USUAL_STATES:
            way_out += f", or start with '{parameter} ->' if that is the state"
        cause = "With the --set values the" if values else "The"
        raise InputError(f"{cause} formula has degree under 2; {way_out}.")
    if parameter is None:
        way_out = "leave one out of --set" if values else "write one in, as in 'x^2 + c'"
        raise InputError(f"The formula has no free parameter; {way_out}.")
    if not any(coefficient.degree for coefficient in coefficients):
        raise InputError(
            f"The formula has no free parameter, because {quoted(parameter)} cancels out; give a "
            "map that depends on it."
        )
    return parameter


def _listed(names: list[str]) -> str:
    shown = names[:6] + ["others"] * (len(names) > 6)
    return f"{', '.join(shown[:-1])} and {shown[-1]}"
