"""What has to be said in words about the cycles at one parameter."""

from collections.abc import Iterator
from dataclasses import replace

from exactcycles.cycles.finding import FoundCycles
from exactcycles.cycles.instance import Instance, domain_edges
from exactcycles.formats.tables import counted
from exactcycles.formulas.printing import with_tidy_signs
from exactcycles.formulas.tree import symbols_in
from exactcycles.maps.model import Map
from exactcycles.maps.remarks import no_attractor
from exactcycles.maps.typed import spelling_of


def about_instance(instance: Instance) -> Iterator[str]:
    """That the map has a wider domain or a lower degree at this parameter, or has no attractor."""
    form, model = instance.form, instance.model
    if instance.cancels or _edge_count(instance.map) < _edge_count(model):
        components = tuple(map(with_tidy_signs, instance.map.components))
        tidy = replace(instance.map, components=components)
        yield f"At this parameter the formula is read as {spelling_of(tidy)}."
    if (
        form
        and model.is_algebraic
        and instance.value is not None
        and form.degree < model.degree > 1
    ):
        shape = "is linear" if form.degree < 2 else f"has degree {form.degree}"
        yield f"At this parameter the map {shape}."
    if instance.size > 1 and instance.volume_factor >= 1:
        yield no_attractor(model)


def _edge_count(model: Map) -> int:
    """How many parts of the formula give it a pole, or its domain an edge."""
    return sum(not symbols_in(edge).isdisjoint(model.states) for edge in domain_edges(model))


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
    borders = [cycle.border for cycle in found.cycles if cycle.border]
    if any(border.jumps for border in borders):
        yield "A cycle on a jump of the map is unstable, whatever its slopes."
    if not all(border.jumps for border in borders):
        yield "A cycle through a corner of the map, or an edge of its domain, has no multiplier."
    yield from found.notes
