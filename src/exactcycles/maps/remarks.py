"""What a user should be told of a map: doubtful names, and that nothing in it can attract."""

from exactcycles.formulas.names import USUAL_STATES
from exactcycles.formulas.tree import nodes
from exactcycles.maps.model import Map
from exactcycles.maps.named import NAMED_MAPS


def doubtful_parameters(model: Map) -> dict[str, str]:
    """The free parameters that may have been meant as something else, each with the way out."""
    if model.is_named:
        return {}
    doubtful = {}
    has_exponential = any(node.operation == "exp" for node in nodes(model.components))
    for name in model.parameters:
        if name == "y" and len(model.states) == 1:
            doubtful[name] = f"for a map of the plane, write ({model.states[0]}, y) -> (..., ...)"
        elif name == "y" or name in USUAL_STATES:
            doubtful[name] = (
                f"if it is the state, start with '{name} ->'"
                if len(model.states) == 1
                else "if it is a state, give it an equation"
            )
        elif name == "i" or (name == "j" and not {"h", "k"} & {*model.parameters}):
            doubtful[name] = "for a complex value, write a parameter and give it with --at"
        elif name == "e" and has_exponential:
            doubtful[name] = "for Euler's number, write exp(1)"
    return doubtful


def no_attractor(model: Map) -> str:
    """The note for a map of several states whose determinant is nowhere below 1 in size."""
    subject, named = "The map", NAMED_MAPS.get(model.name)
    if named and named.roles:
        subject = f"With |{named.roles.determinant}| >= 1 the {named.title} map"
    measure = "areas" if len(model.states) == 2 else "volumes"
    return f"{subject} does not shrink {measure}, so no cycle attracts."
