"""What has to be said in words about the cycles at one parameter."""

from collections.abc import Iterator

from exactcycles.cycles.finding import FoundCycles
from exactcycles.cycles.instance import Instance
from exactcycles.formats.tables import counted


def about_instance(instance: Instance) -> Iterator[str]:
    """That the map has lost its degree at this parameter, or that it cannot have an attractor."""
    form, model = instance.form, instance.model
    if (
        form
        and model.is_algebraic
        and instance.value is not None
        and form.degree < model.degree > 1
    ):
        shape = "is linear" if form.degree < 2 else f"has degree {form.degree}"
        yield f"At this parameter the map {shape}."
    if instance.size > 1 and instance.volume_factor >= 1:
        subject = "With |b| >= 1 the Hénon map" if model.name == "henon" else "The map"
        measure = "areas" if instance.size == 2 else "volumes"
        yield f"{subject} does not shrink {measure}, so no cycle attracts."


def about_found(instance: Instance, period: int, found: FoundCycles) -> Iterator[str]:
    """Collisions, complex cycles that are not shown, corners, and what was left open."""
    if lost := found.lost:
        yield (
            f"Cycles collide here: {counted(lost, 'cycle')} of period {period} "
            f"{'has' if lost == 1 else 'have'} shrunk onto a shorter cycle."
        )
    others = found.unlisted if isinstance(found.unlisted, list) else []
    for multiplicity, real in sorted({(c.multiplicity, c.real) for c in [*found.cycles, *others]}):
        if multiplicity > 1:
            kind = "cycle" if real else "complex cycle"
            yield f"Cycles collide here: {multiplicity} of period {period} merge into one {kind}."
    if hidden := found.unlisted if isinstance(found.unlisted, int) else len(others):
        # A real quadratic has one cycle at most that does not repel, so no complex ones collide.
        simple = others or (instance.size == 1 and instance.degree == 2)
        amount = "up to " * (not simple) + counted(hidden, "complex cycle")
        yield f"Not shown: {amount}; --complex lists every cycle."
    if len(found.cycles) > 1 and instance.size == 1 and instance.model.is_odd:
        yield "A cycle and its mirror image are both listed."
    if any(cycle.at_corner for cycle in found.cycles):
        yield "A cycle through a corner of the map, or an edge of its domain, has no multiplier."
    yield from found.notes
