"""Which combinations of map, kind and options name a polynomial."""

from exactcycles.errors import InputError
from exactcycles.formats.polynomials.export_names import variables_of
from exactcycles.maps.model import Map
from exactcycles.records.polynomial import Polynomial


def option_conflict(p: Polynomial) -> str | None:
    """What is wrong with this kind and these options, as a clause, if anything is."""
    if (p.kind == "branching") != (p.fold is not None):
        return "a branching polynomial needs a fold, and no other kind has one"
    if p.kind != "multiplier" and (p.equals is not None or p.half):
        return "only a multiplier polynomial has equals or half"
    if p.kind == "misiurewicz" and not p.preperiod:
        return "a misiurewicz polynomial needs a preperiod of at least 1"
    if p.preperiod and p.kind not in ("dynatomic", "misiurewicz"):
        return "only a dynatomic or misiurewicz polynomial has a preperiod"
    return None


def map_conflict(p: Polynomial, model: Map) -> str | None:
    """Why the map has no polynomial with this heading, as a clause, if it has none."""
    if not model.is_algebraic:
        return "the map is not algebraic, so it has no polynomials"
    if p.kind == "neimark-sacker" and len(model.states) == 1:
        return "a neimark-sacker polynomial needs a map of several states"
    if p.kind == "misiurewicz" and len(model.states) > 1:
        return "a misiurewicz polynomial needs a map of one state"
    if p.variables != (expected := variables_of(model, p.kind, p.equals)):
        return f'"variables" must be {", ".join(expected) or "empty"} for this map and kind'
    return None


def require_meaningful(p: Polynomial, model: Map) -> None:
    """Raise InputError unless the record's heading names a polynomial."""
    if conflict := option_conflict(p) or map_conflict(p, model):
        raise InputError(f"{conflict[0].upper()}{conflict[1:]}; change --kind or that option.")
