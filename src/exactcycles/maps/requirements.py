"""What a command may need of a map. Each function refuses, in one sentence, a map that lacks it."""

from exactcycles.errors import InputError, listed
from exactcycles.formulas.names import USUAL_STATES
from exactcycles.formulas.tree import ALGEBRAIC, nodes
from exactcycles.maps.model import Map
from exactcycles.maps.named import NAMED_MAPS
from exactcycles.maps.remarks import doubtful_parameters

_COUNTS = ("no", "one", "two", "three", "four", "five", "six")


def require_parameters(model: Map, least: int = 1, most: int = 1) -> None:
    """Refuse a map with fewer than `least` free parameters, or more than `most`."""
    free = model.parameters
    if len(free) < least:
        has = f"only {_counted(len(free))}" if free else "no free parameter"
        example = "x^2 + c" if least == 1 else "x^3 + a x + b"
        way_out = (
            "leave one out of --set"
            if model.fixed
            else f"write one in, as in '{example}', or leave one out of --set"
        )
        raise InputError(
            f"{_subject(model)} has {has}, and this needs {_COUNTS[least]}; {way_out}."
        )
    if len(free) <= most:
        return
    has = f"{_subject(model)} has {_counted(len(free))}, {listed(free)}"
    for name, way_out in doubtful_parameters(model).items():
        raise InputError(f"{has}, since {name} was taken as one; {way_out}.")
    usual = dict(NAMED_MAPS[model.name].settings) if model.is_named else {}
    options = " ".join(f"--set {name}={float(usual.get(name, 0.3))}" for name in free[most:])
    raise InputError(f"{has}; fix all but {_COUNTS[most]} with --set, as in {options}.")


def require_algebraic(model: Map) -> None:
    """Refuse a map that has no polynomials, and name the commands that answer for it."""
    if model.is_algebraic:
        return
    operations = [n.operation for n in nodes(model.components) if n.operation not in ALGEBRAIC]
    first = [*operations, "mod"][0]
    cause = {"real_power": "a power that is not whole", "case": "cases"}.get(first, first)
    raise InputError(
        f"Polynomials exist only for algebraic maps, and this one has {cause}; use `windows`, "
        "`cascade` or `orbits`, which give proved numbers."
    )


def require_nonlinear(model: Map) -> None:
    """Refuse an algebraic map whose components are polynomials of degree under 2."""
    count = len(model.states)
    if not model.is_algebraic or model.degree > 1:
        return
    if any(any(f.bottom.degrees()[:count]) for f in model.rational_components):
        return
    way_out = f"give a map of degree 2 or more in {listed(model.states)}"
    for name in model.parameters:
        if name in USUAL_STATES and count == 1:
            way_out += f", or start with '{name} ->' if that is the state"
            break
    raise InputError(f"{_subject(model)} has degree under 2; {way_out}.")


def _subject(model: Map) -> str:
    if not model.is_named:
        return "The formula"
    return f"The {NAMED_MAPS[model.name].title} map"


def _counted(count: int) -> str:
    word = _COUNTS[count] if count < len(_COUNTS) else str(count)
    return f"{word} free parameter{'s' * (count > 1)}"
