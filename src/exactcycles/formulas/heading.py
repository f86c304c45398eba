"""What may stand before the polynomial, such as `f(x) =`, and which name is the state."""

import re
from collections.abc import Collection

from exactcycles.errors import InputError, quoted
from exactcycles.formulas.names import LETTER, NAME, STEM, plain_name

USUAL_STATES = ("x", "z", "X", "Z")

_LABEL = r"[\w\\{}]+"


def split_heading(text: str) -> tuple[str | None, str]:
    """The state that the heading declares, if any, and the polynomial after it.

    >>> split_heading("f(t) = t^2 + c"), split_heading("t^2 + c")
    (('t', 't^2 + c'), (None, 't^2 + c'))
    """
    text = re.sub(rf"^lambda +({NAME}) *:", r"\1 ->", text)
    *before, body = (part.strip() for part in re.split("(=|->)", text))
    if not before:
        return None, _without_usual_index(body)
    if len(before) > 2:
        raise InputError("The formula has more than one = or arrow; give only its last part.")
    heading, sign = before[0].replace(" ", ""), before[1]
    if step := re.fullmatch(rf"({STEM})(?:_|_?[{{(\[])({LETTER})(\+1)?[}})\]]?", heading):
        stem, index, is_next = step.groups()
        current = index if is_next else f"{index}-1"
        if is_next or re.search(_term(stem, current), body):
            return plain_name(stem), _without_index(body, stem, current)
    if match := re.fullmatch(rf"(?:{_LABEL}:)?\(?({NAME})\)?'?", heading):
        name = plain_name(match[1])
        if sign == "->" or heading.endswith("'") or name in _names_in(body):
            return name, body
        return None, _without_usual_index(body)
    if match := re.fullmatch(rf"{_LABEL}[(\[]({NAME}(?:[,;]{NAME})*)[)\]]", heading):
        arguments = [plain_name(name) for name in re.split("[,;]", match[1])]
        return next((name for name in arguments if name in USUAL_STATES), arguments[0]), body
    if sign == "->" and "," in heading:
        raise InputError("A formula has only one state; for the Hénon map use the name henon.")
    raise InputError(
        f"Cannot read {quoted(f'{before[0]} {sign}'.strip())} as the start of a map; write "
        "f(x) = ..., x -> ..., x_{n+1} = ... or the polynomial alone."
    )


def _names_in(body: str) -> list[str]:
    """The names, passing over the letters of \\frac and shifted terms such as x_{n-1}."""
    found = re.findall(rf"\\[dt]?frac|{STEM}_\{{[^{{}}]*\}}|{NAME}", body)
    return [name for name in map(plain_name, found) if name]


def _term(stem: str, index: str) -> str:
    """A pattern for one term of a sequence: x_n, x_{n}, x(n) or x[n]."""
    spaced = " *".join(map(re.escape, index))
    bracketed = rf"_?(?:\{{ *{spaced} *\}}|\( *{spaced} *\)|\[ *{spaced} *\])"
    return f"{re.escape(stem)}(?:{bracketed}{f'|_{index}' if len(index) == 1 else ''})"


def _without_usual_index(body: str) -> str:
    """Read r x_n (1 - x_n) as the right side of a recurrence."""
    names = _names_in(body)
    indexed = [name for name in names if name[0] in USUAL_STATES and name[1:] in ("_n", "_k", "_t")]
    if not indexed or any(name in USUAL_STATES for name in names):
        return body
    return _without_index(body, indexed[0][0], indexed[0][2])


def _without_index(body: str, stem: str, current: str) -> str:
    """`body` with the current term written as the bare state."""
    # The brackets keep the state from joining the letters beside it into another name.
    body = re.sub(_term(stem, current), lambda _: f"({stem})", body)
    step = current[0]
    shifted = rf"[{{(\[] *{step}[-+ 0-9]*[}})\]]"
    other = re.search(rf"{re.escape(stem)}(?:_?{shifted}|_\w+)|{STEM}_(?:{shifted}|{step})", body)
    if other or step in _names_in(body):
        raise InputError(
            "A map depends only on the current state, so it cannot hold "
            f"{quoted(other[0] if other else step)}; write it in one state and a constant "
            "parameter, or use the name henon."
        )
    return body


def usual_state(names: Collection[str]) -> str | None:
    """The state of a formula with no heading: x, or else the only one of z, X and Z.

    >>> usual_state({"x", "z"}), usual_state({"z", "c"}), usual_state({"z", "X"})
    ('x', 'z', None)
    """
    found = [name for name in USUAL_STATES if name in names]
    return found[0] if len(found) == 1 or "x" in found else None
