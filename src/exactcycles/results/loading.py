"""Reading a polynomial from a file."""

from contextlib import closing

from exactcycles.results.files import FilePath, shown
from exactcycles.results.json_stream import read_json
from exactcycles.results.polynomial import Polynomial
from exactcycles.results.reading import read_text
from exactcycles.results.schema import record_from


def load(path: FilePath, *, force: bool = False) -> Polynomial:
    """Read a saved polynomial."""
    with closing(read_text(path, force=force)) as pieces:
        return record_from(read_json(pieces, shown(path)), shown(path))
