"""From a formula as people type it to a `Map`. The text is parsed, never evaluated."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.errors import ComputationError, InputError, listed, quoted
from exactcycles.formulas.as_typed import numeral, remembering, typed_formula
from exactcycles.formulas.expansion import in_lowest_terms
from exactcycles.formulas.limits import MAX_LENGTH, MAX_PARAMETERS, MAX_STATES
from exactcycles.formulas.names import alphabetical, plain_name, usual_state
from exactcycles.formulas.parsing.operations import DIVIDES_BY_ZERO
from exactcycles.formulas.parsing.states import too_many_states
from exactcycles.formulas.parsing.system import TypedSystem, read_system
from exactcycles.formulas.parsing.terms import lagged, stem_and_lag
from exactcycles.formulas.printing import with_tidy_signs, written
from exactcycles.formulas.program import Program
from exactcycles.formulas.spelling import spelled
from exactcycles.formulas.tree import Expression, nodes, replaced, symbol, symbols_in
from exactcycles.maps.model import Map
from exactcycles.maps.remarks import doubtful_parameters


@dataclass(frozen=True)
class MapReading:
    """A map, with what its user should know of how it was read."""

    model: Map
    remarks: tuple[str, ...] = ()
    """One sentence for each label that was dropped and each name that may be misread."""

    @property
    def summary(self) -> str | None:
        """The sentence that shows how a formula was read; None for a named map."""
        model = self.model
        if model.is_named:
            return None
        formula = with_heading(typed_formula(model.name), model.states[0])
        free = f"in {listed(model.parameters)}" if model.parameters else "with no parameter"
        return f"Read as {formula}, {free}."


def with_heading(spelling: str, state: str) -> str:
    """A map's spelling, after `state ->` unless it names its states itself."""
    return spelling if " -> " in spelling or " = " in spelling else f"{state} -> {spelling}"


def read_formula(
    text: str, values: Mapping[str, Fraction], typed: Mapping[Fraction, str] | None = None
) -> MapReading:
    """The map that `text` spells, with `values`, which were `typed` so, written in.

    >>> read_formula("rx(1 − x)", {}).summary
    'Read as x -> r*x - r*x^2, in r.'
    >>> read_formula("N(t+1) = N(t) e^(r - bN(t-1))", {"b": Fraction(2)}).model.name
    'N_{n+1} = N_n*exp(r - 2*N_{n-1})'

    The name reads back, with no values, to the same function under the same name.
    """
    if len(text) > MAX_LENGTH:
        raise InputError(f"The formula is longer than {MAX_LENGTH} characters; shorten it.")
    values = _under_plain_names(values)
    system = read_system(text, values)
    _refuse_bad_constants(system)
    model = _map_of(system, bool(values))
    if len(model.name) > MAX_LENGTH:
        raise InputError(
            f"Multiplied out, the formula is longer than {MAX_LENGTH} characters; use shorter "
            "numbers or smaller exponents."
        )
    # Saved results hold only the name, so no map leaves here unless its name gives it back.
    if model.name != text and not _is_same(_map_of(read_system(model.name, {}), False), model):
        raise ComputationError(f"The spelling {quoted(model.name)} reads back as another map.")
    shown = _with_decimals(model, text, values, typed or {})
    model = replace(model, name=remembering(model.name, shown, {}))
    remarks = [
        f"Left out {quoted(label)}, which is no part of the map." for label in system.dropped
    ]
    remarks += [
        f"The parameter {name} cancels out." for name in system.free if name not in model.parameters
    ]
    for name, way_out in doubtful_parameters(model).items():
        remarks.append(f"{name} was taken as a parameter; {way_out}.")
    for state, n, k in dict.fromkeys(re.findall(r"(\w)_([nkt])-([1-3])(?![0-9.])", text)):
        if state in system.states:
            remarks.append(
                f"{state}_{n}-{k} was taken as {state}_{n} minus {k}; for an earlier value, write "
                f"{state}_{{{n}-{k}}}."
            )
    # Not a refusal, since programs write whole numbers as p/1.
    if re.search(r"/\s*1\s*[-+\u2212]", text):
        remarks.append(
            "The formula divides by 1 alone; if a fraction has lost its brackets, write as in "
            "a x/(1 + x^2)."
        )
    return MapReading(model, tuple(remarks))


def _with_decimals(
    model: Map, text: str, values: Mapping[str, Fraction], typed: Mapping[Fraction, str]
) -> str:
    """The reading with each decimal as it was typed, if that is the same map; else the name."""
    numerals = {name: leaf for name, v in values.items() if (leaf := numeral(typed.get(v, "")))}
    if not numerals and not re.search(r"\.\d|\d\.|\d[eE]", text):
        return model.name
    # What the reader decides by a number's value, such as in sin^2.0 x, it refuses of a numeral.
    with suppress(InputError):
        system = read_system(text, values, numerals)
        trees = filter(None, (*system.components, *system.moduli))
        if any(node.operation == "numeral" for node in nodes(trees)):
            shown = _map_of(system, False).name
            again = _map_of(read_system(shown, {}), False)
            if len(shown) <= MAX_LENGTH and again.name == model.name:
                return shown
    return model.name


def _is_same(first: Map, second: Map) -> bool:
    if not (first.is_algebraic and second.is_algebraic):
        return first == second
    alike = replace(first, components=second.components) == second
    return alike and first.rational_components == second.rational_components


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


def _map_of(system: TypedSystem, has_values: bool) -> Map:
    if len(system.free) > MAX_PARAMETERS:
        raise InputError(
            f"The formula has {len(system.free)} free parameters; fix all but {MAX_PARAMETERS} "
            "or fewer with --set."
        )
    try:
        trees = [in_lowest_terms(f) for f in system.components]
    except ZeroDivisionError:
        raise InputError(DIVIDES_BY_ZERO) from None
    used = symbols_in(*trees)
    parameters = alphabetical(used.intersection(system.free))
    if used <= set(parameters):
        cause = "With the --set values the" if has_values else "The"
        raise InputError(
            f"{cause} formula does not depend on {listed(system.states, 'or')}; give a map that "
            "does."
        )
    lags = {stem_and_lag(name) for name in used.difference(parameters)}
    depths = {s: max((k for stem, k in lags if stem == s), default=0) for s in system.states}
    if (count := len(depths) + sum(depths.values())) > MAX_STATES:
        raise too_many_states(count)
    states, moduli = list(system.states), list(system.moduli)
    renamed: dict[str, Expression] = {}
    for place, (stem, depth) in enumerate(depths.items()):
        for lag in range(1, depth + 1):
            trees.append(renamed.get(lagged(stem, lag - 1), symbol(stem)))
            states.append(_unused([f"{stem}_{lag}", *_SPARE_NAMES], [*states, *parameters]))
            moduli.append(moduli[place])
            renamed[lagged(stem, lag)] = symbol(states[-1])
    model = Map(
        name="",
        states=tuple(states),
        parameters=parameters,
        components=tuple(with_tidy_signs(replaced(tree, renamed)) for tree in trees),
        moduli=tuple(m and with_tidy_signs(m) for m in moduli) if any(moduli) else (),
        delayed=len(system.states) == 1 < len(states),
    )
    return replace(model, name=spelling_of(model))


# More than there can be states and parameters together.
_SPARE_NAMES = "ywuvspqmlkjhgdcbar"


def _unused(choices: Sequence[str], taken: Sequence[str]) -> str:
    return next(name for name in choices if name not in taken)


def _refuse_bad_constants(system: TypedSystem) -> None:
    moduli = [modulus for modulus in system.moduli if modulus]
    if symbols_in(*moduli):
        raise InputError("A modulus must be a constant; write mod 1 or mod 2pi, or use --set.")
    constant: set[Expression] = set()
    for node in nodes([*system.components, *moduli]):
        if node.operation != "symbol" and constant.issuperset(node.operands):
            constant.add(node)
    doubtful = [node for node in nodes(constant) if node.rational is None or node in moduli]
    for node, value in zip(doubtful, Program(doubtful, ()).bound(BALLS)(), strict=True):
        if not value.is_finite():
            raise InputError(
                f"The constant {quoted(written(node))} is not a real number; change it or its "
                "--set value."
            )
        if node in moduli and not value > 0:
            raise InputError("A modulus must be positive; write mod 1 or mod 2pi.")


def spelling_of(model: Map) -> str:
    """The one spelling of a typed map, which needs no options to be read again."""
    state = model.states[0]
    if model.is_classical:
        return spelled(model.coefficients, state, model.parameters[0])
    spellings, heading = {}, f"{state} -> "
    if model.delayed:
        letters = [name.rpartition("_")[2] for name in (state, *model.parameters)]
        n = _unused("ntkjmlpqsuvwabcd", letters)
        spellings = {name: f"{state}_{{{n}-{k}}}" for k, name in enumerate(model.states)}
        spellings[state], heading = f"{state}_{n}", f"{state}_{{{n}+1}} = "
    moduli = model.moduli or [None] * len(model.states)
    texts = [
        _component_text(component, modulus, spellings)
        for component, modulus in zip(model.components, moduli, strict=True)
    ]
    if model.delayed:
        return heading + texts[0]
    if len(texts) > 1:
        return f"({', '.join(model.states)}) -> ({', '.join(texts)})"
    return texts[0] if usual_state({state, *model.parameters}) == state else heading + texts[0]


def _component_text(
    component: Expression, modulus: Expression | None, spellings: Mapping[str, str]
) -> str:
    text = written(component, spellings)
    if modulus is None:
        return text
    turn = f"({written(modulus)})" if modulus.operation in ("+", "-", "case") else written(modulus)
    return f"({text}) mod {turn}" if component.operation == "case" else f"{text} mod {turn}"
