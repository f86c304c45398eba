"""What may stand before the polynomial, such as `f(x) =`, and which name is the state."""

import re
from collections.abc import Collection

from exactcycles.errors import InputError, quoted
from exactcycles.maps.names import LETTER, NAME, STEM, plain_name

USUAL_STATES = ("x", "z", "X", "Z")

_LABEL = r"[\w\\{}]+"
_STEP = rf"(?P<index>{LETTER})(?P<ahead>\+1)?"


def split_heading(text: str) -> tuple[str | None, str]:
    """The state that the heading declares, if any, and the polynomial after it.

    >>> split_heading("f(t) = t^2 + c"), split_heading("t^2 + c")
    (('t', 't^2 + c'), (None, 't^2 + c'))
    """
    *before, body = (part.strip() for part in re.split("(=|->)", text))
    if not before:
        return None, _without_usual_index(body)
    if len(before) > 2:
        raise InputError("The formula has more than one = or arrow; give only its last part.")
    heading, sign = before[0].replace(" ", ""), before[1]
    if step := re.fullmatch(rf"(?P<stem>{STEM})(?:_|_?[{{(\[])(?:{_STEP})[}})\]]?", heading):
        # Without the +1, f(x) is a function and x_n -> x_n^2 + c a map of x_n.
        earlier = f"{step['index']}-1"
        if step["ahead"] or (sign == "=" and earlier in body.replace(" ", "")):
            current = step["index"] if step["ahead"] else earlier
            return plain_name(step["stem"]), _without_index(body, step["stem"], current)
    if match := re.fullmatch(rf"(?:{_LABEL}:)?\(?({NAME})\)?'?", heading):
        if sign == "->" or heading.endswith("'"):
            return plain_name(match[1]), body
        if not re.fullmatch(rf"{STEM}_.*", heading):
            return None, _without_usual_index(body)
    if match := re.fullmatch(rf"{_LABEL}[(\[]({NAME}(?:[,;]{NAME})*)[)\]]", heading):
        arguments = [plain_name(name) for name in re.split("[,;]", match[1])]
        return next((name for name in arguments if name in USUAL_STATES), arguments[0]), body
    raise InputError(
        f"Cannot read {quoted(f'{before[0]} {sign}'.strip())} as the start of a map; write "
        "f(x) = ..., x -> ..., x_{n+1} = ... or the polynomial alone."
    )


def _without_usual_index(body: str) -> str:
    """Read r x_n (1 - x_n) as the right side of a recurrence."""
    match = re.search(r"([xzXZ])_\{?([nkt])", body)
    if match is None or re.search(f"{match[1]}(?!_)", body):
        return body
    return _without_index(body, match[1], match[2])


def _without_index(body: str, stem: str, current: str) -> str:
    """`body` with the current term, such as x_n, x(n) or x[n], written as the bare state."""
    name, index = re.escape(stem), " *".join(map(re.escape, current))
    bracketed = rf"_?(?:\{{ *{index} *\}}|\( *{index} *\)|\[ *{index} *\])"
    bare = rf"|_{index}" if len(current) == 1 else ""
    # The space keeps the state from running into the next letter.
    body = re.sub(f"{name}(?:{bracketed}{bare})", lambda _: f"{stem} ", body)
    step = current[0]
    other = re.search(
        rf"{STEM}_[{{(]? *{step}[-+ 0-9]*?(?:[}})]|\b)|{name}(?:_\w+|[(\[] *{step}[-+ 0-9]*[)\]])",
        body,
    )
    if other:
        raise InputError(
            f"A map depends only on the current state, so it cannot hold {quoted(other[0])}; "
            "write it in one state and one parameter, or use the name henon."
        )
    return body


def usual_state(names: Collection[str]) -> str | None:
    """The state of a formula with no heading: x, or else the only one of z, X and Z.

    >>> usual_state({"x", "z"}), usual_state({"z", "c"}), usual_state({"z", "X"})
    ('x', 'z', None)
    """
    found = [name for name in USUAL_STATES if name in names]
    return found[0] if len(found) == 1 or "x" in found else None
