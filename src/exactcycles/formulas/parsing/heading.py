"""What stands before the right side of an equation, such as `f(x) =` or `x_{n+1} =`."""

import re
from dataclasses import dataclass, replace

from exactcycles.errors import InputError, quoted
from exactcycles.formulas.names import LETTER, NAME, STEM, plain_name
from exactcycles.formulas.parsing.layout import pieces
from exactcycles.formulas.parsing.terms import offsets_in, term_pattern

_FUNCTION = r"[\w\\{}]+"


@dataclass(frozen=True)
class Heading:
    """What the left side of an equation says about the states."""

    states: tuple[str, ...] = ()
    """The states that it certainly defines."""
    arguments: tuple[str, ...] = ()
    """The arguments of a function, which are the states and maybe parameters."""
    assigned: str | None = None
    """The y of `y = ...`, which is the state only if the right side holds it."""
    index: str | None = None
    """The n of a recurrence."""
    lead: int = 1
    """The k of `x_{n+k} =`."""
    update: str = ""
    """With + the right side is the increment of the state, and with * its ratio."""
    is_flat: bool = False
    """Whether the index has lost its braces, as in `x_n+1` or `xn+1`."""


def split_heading(equation: str) -> tuple[Heading, str]:
    """The heading of one equation, and its right side. A link such as `= f(x)` is passed over.

    >>> heading, right = split_heading("u_{k+1} = f(u_k) = u_k^2 + c")
    >>> heading.states, heading.index, right
    (('u',), 'k', 'u_k^2 + c')
    """
    first, *rest = (part.strip() for part in re.split("(=|->)", equation))
    if not rest:
        return Heading(), first
    sign, sides = rest[0], rest[1::2]
    links = [side for side in sides if len(sides) > 1 and _is_link(side)]
    rights = [side for side in sides if side not in links]
    if len(rights) != 1:
        raise InputError(
            f"The equation {quoted(equation)} has more than one right side; keep one, and put a "
            "comma between equations."
        )
    heading = _heading(re.sub(r"\s", "", first), sign, rights[0])
    if heading is None:
        raise _not_a_heading(first, sign)
    if heading.assigned and links:
        return _heading(re.sub(r"\s", "", links[0]), "=", rights[0]) or heading, rights[0]
    return heading, rights[0]


def _is_link(side: str) -> bool:
    """Whether this is a bare call, such as f(x_n) or F_r(x; a)."""
    name = rf"(?:{STEM}|[A-Z][a-z]*)(?:_(?:\w|\\[a-z]+|\{{[^{{}}]*\}}))?"
    term = rf"{STEM}(?:_(?:\w|\{{[^{{}}]*\}})|\([^()]*\)|\[[^\[\]]*\])?"
    return bool(re.fullmatch(rf"{name}[(\[]{term}(?:[,;]{term})*[)\]]", re.sub(r"\s", "", side)))


def _heading(text: str, sign: str, right: str) -> Heading | None:
    if heading := _step(text, right) or _update(text, right):
        return heading
    text = re.sub(rf"^{_FUNCTION}:", "", text)
    if match := re.fullmatch(rf"\(?({NAME})\)?('?)", text):
        name = _plain(match[1])
        return Heading((name,)) if sign == "->" or match[2] else Heading(assigned=name)
    # Mathematica marks each argument with _, and may give the parameters first: f[r_][x_].
    call = re.sub(r"_(?=[,\]])", "", text)
    if match := re.fullmatch(rf"{_FUNCTION}\[{NAME}(?:,{NAME})*\](\[.*\])", call):
        call = f"f{match[1]}"
    if match := re.fullmatch(rf"{_FUNCTION}[(\[]({NAME}(?:[,;]{NAME})*)[)\]]", call):
        return Heading(arguments=tuple(map(_plain, re.split("[,;]", match[1]))))
    return _tuple(text, sign, right)


def _tuple(text: str, sign: str, right: str) -> Heading | None:
    inner = text[1:-1] if text[:1] in ("(", "[", "{") else text
    parts = [part for _, part in pieces(inner, ",")]
    if len(parts) < 2 or not all(re.match(STEM, part) for part in parts):
        return None
    headings = [_heading(part, "->", right) for part in parts]
    kinds = {replace(h, states=()) if h and len(h.states) == 1 else None for h in headings}
    if len(kinds) > 1 or (kind := kinds.pop()) is None:
        return None
    return replace(kind, states=tuple(h.states[0] for h in headings if h))


def _step(text: str, right: str) -> Heading | None:
    """The heading x_{n+1}; or x_n, if the right side holds an earlier term."""
    match = re.fullmatch(rf"({STEM})(_|_?[{{(\[]|)({LETTER})([-+][0-9]{{1,3}})?[}})\]]?", text)
    if match is None or not (match[2] or (match[4] == "+1" and match[3] in "nkti")):
        return None
    stem, index, lead = _plain(match[1]), match[3], int(match[4] or 0)
    earlier = rf"{STEM}_?[{{(\[] *{index} *- *[0-9]+ *[}})\]]"
    if lead < 1 and not (
        any(offset < lead for offset in offsets_in(right, stem, index))
        or (index in "nkt" and "_" in match[2] and re.search(earlier, right))
    ):
        return None
    return Heading((stem,), index=index, lead=lead, is_flat=match[2] in ("", "_") and lead > 0)


def _update(text: str, right: str) -> Heading | None:
    """The headings x_{n+1} - x_n, x_{n+1}/x_n, x' - x and Δx."""
    if match := re.fullmatch(rf"({NAME})'([-/])\1", text):
        return Heading((_plain(match[1]),), update="+" if match[2] == "-" else "*")
    if match := re.fullmatch(rf"(?:Δ|\\Delta)({STEM})(?:_?[{{(\[]?({LETTER})[}})\]]?)?", text):
        return Heading((_plain(match[1]),), index=match[2], update="+")
    if match := re.fullmatch(r"\\[dt]?frac\{(.*)\}\{(.*)\}", text):
        text = f"{match[1]}/{match[2]}"
    parts = list(pieces(text, "[-/]"))
    if len(parts) != 2:
        return None
    (_, first), (sign, second) = parts
    step = _step(first, second)
    if step is None or step.index is None or step.is_flat:
        return None
    (stem,), index = step.states, step.index
    is_term = re.fullmatch(term_pattern([stem], index), second)
    if not is_term or offsets_in(second, stem, index) != [step.lead - 1]:
        return None
    return replace(step, update="+" if sign == "-" else "*")


def _plain(name: str) -> str:
    return plain_name(name) or name


def _not_a_heading(text: str, sign: str) -> InputError:
    if re.search(r"\\dot|\bd\w* */ *dt|\{d\w* *\} *\{dt\}|\u0307|[ẋẏż]", text):
        return InputError(
            f"{quoted(text)} starts a differential equation; give a map, as in x_{{n+1}} = ..."
        )
    return InputError(
        f"Cannot read {quoted(f'{text} {sign}'.strip())} as the start of a map; write "
        "f(x) = ..., x -> ..., (x, y) -> ..., x_{n+1} = ... or the right side alone."
    )
