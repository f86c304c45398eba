"""The window that a cascade starts from, and the method that carries it on."""

from collections.abc import Iterator

from exactcycles.cycles.determinant import never_shrinks
from exactcycles.errors import InputError
from exactcycles.families.family import KneadingFamily
from exactcycles.families.recognition import family_of
from exactcycles.stability import notes
from exactcycles.stability.cascades.by_words import word_stages
from exactcycles.stability.cascades.stages import Remark, Stage, no_window, way_out
from exactcycles.stability.kneading.windows import FamilyWindows
from exactcycles.stability.request import Request
from exactcycles.stability.windows.listing import Choice, find_one


def cascade_stages(request: Request, choice: Choice, count: int) -> Iterator[Stage | Remark]:
    """The chosen window and up to `count` doublings, with what has to be said of them."""
    model = request.model
    if not request.box and (family := family_of(model)):
        return _family_stages(request, family, choice, count)
    if never_shrinks(model):
        raise InputError(next(notes.about_windows(model, choice, [])))
    from exactcycles.stability.cascades.by_branches import branch_stages
    from exactcycles.stability.cascades.first_branch import first_branch

    return branch_stages(first_branch(request, choice), count)


def _family_stages(
    request: Request, family: KneadingFamily, choice: Choice, count: int
) -> Iterator[Stage | Remark]:
    """From the first word's highest window that doubles; else from an odd map's centre."""
    search = FamilyWindows(request.model, family, choice.between)
    name, spans = find_one(request, search, choice)
    if not spans and choice.word is None:
        spans = search.origin(choice.period)
    if not spans:
        raise no_window(choice.period)
    doubling = [span for span in spans if way_out(span)]
    return word_stages(search, name, (doubling or spans)[-1], count)
