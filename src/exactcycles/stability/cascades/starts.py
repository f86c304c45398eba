"""The window that a cascade starts from, and the method that carries it on."""

from collections.abc import Iterator

from exactcycles.errors import InputError
from exactcycles.families.family import KneadingFamily
from exactcycles.stability.cascades.by_words import word_stages
from exactcycles.stability.cascades.stages import Remark, Stage, way_out
from exactcycles.stability.kneading.windows import FamilyWindows
from exactcycles.stability.request import Request
from exactcycles.stability.windows.listing import Choice, find_one


def family_stages(
    request: Request, family: KneadingFamily, choice: Choice, count: int
) -> Iterator[Stage | Remark]:
    """From the first word's highest window that doubles; else from an odd map's centre."""
    search = FamilyWindows(request.model, family, choice.between)
    name, spans = find_one(request, search, choice)
    if not spans and choice.word is None:
        spans = search.origin(choice.period)
    if not spans:
        raise no_window(choice)
    doubling = [span for span in spans if way_out(span)]
    return word_stages(search, name, (doubling or spans)[-1], count)


def no_window(choice: Choice) -> InputError:
    return InputError(
        f"No window of period {choice.period} leads into a cascade here; "
        "`windows` lists the ones to start from."
    )
