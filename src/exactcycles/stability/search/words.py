"""Itineraries as words in a map's pieces, each but for its starting point."""

from collections.abc import Iterable, Sequence
from itertools import islice, product

from exactcycles.maps.model import Map
from exactcycles.maps.pieces import Itinerary, Piece, pieces_over

# So many words in pieces that are linear are each solved, with no search and so with no box.
_FEW_LINEAR_WORDS = 1024


def every_itinerary(model: Map, period: int) -> list[Itinerary] | None:
    """Each but for its starting point, if the map is smooth or has few linear pieces; else None."""
    pieces = [] if model.moduli else list(islice(pieces_over(model), _FEW_LINEAR_WORDS + 1))
    if len(pieces) == 1:
        return [(pieces[0],) * period]
    is_linear = all(piece.is_linear(model) for piece in pieces)
    if not (pieces and is_linear and len(pieces) ** period <= _FEW_LINEAR_WORDS):
        return None
    return necklaces(pieces, product(range(len(pieces)), repeat=period))


def necklaces(pieces: Sequence[Piece], words: Iterable[tuple[int, ...]]) -> list[Itinerary]:
    """The itineraries of some words, with one of each that differ only by where they start."""
    least = {min(word[k:] + word[:k] for k in range(len(word))) for word in words}
    return [tuple(pieces[k] for k in word) for word in sorted(least)]
