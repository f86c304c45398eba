"""The record that `catalogue` returns."""

from dataclasses import dataclass
from pathlib import Path

from exactcycles.running.whole_files import shown


@dataclass(frozen=True, kw_only=True)
class Catalogue:
    """A catalogue that has been written, with no value in disagreement."""

    index: Path
    """The page to open."""
    agreements: int
    misprints: int
    """Printed values that are known to be wrong, and whose corrections were computed."""
    skipped: int
    """Entries of the paper's tables that only `full=True` computes."""

    def __str__(self) -> str:
        skipped = f"; {self.skipped} entries need --full" * (self.skipped > 0)
        return (
            f"{self.agreements} printed values agree and {self.misprints} are known misprints"
            f"{skipped}. Open {shown(self.index)}."
        )
