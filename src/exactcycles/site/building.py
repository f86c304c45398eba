"""Computing everything that the catalogue shows, and writing its files."""

from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path

from exactcycles.errors import ComputationError
from exactcycles.records.catalogue import Catalogue
from exactcycles.running.progress import Progress, silent
from exactcycles.running.runner import spare_cores
from exactcycles.running.whole_files import FilePath, shown, write_whole
from exactcycles.site import figures, models, period_pages, table_pages
from exactcycles.site.folder import claim_folder
from exactcycles.site.home_page import home_page
from exactcycles.site.paper.comparison import TABLES, ComparedEntry, compare_paper
from exactcycles.site.paper.computed import Recomputation
from exactcycles.site.paper.values import printed_values

_STYLE = "catalogue.css"


def build_site(
    directory: FilePath, longest: Mapping[str, int], jobs: int | None, progress: Progress | None
) -> Catalogue:
    """The site for each map's periods up to the `longest`."""
    report = progress or silent
    folder = claim_folder(directory, _file_names(_periods(longest)))
    with spare_cores(jobs) as start:
        sections = [start(section) for section in models.model_sections(folder)]
        drawings = [start(drawing) for drawing in figures.figure_drawings(folder)]
        comparisons = _write_periods_and_tables(folder, longest, jobs, report)
        # From the end, to share what the workers have not reached.
        for done, drawing in enumerate(reversed(drawings)):
            report("Pictures", done / len(drawings))
            drawing()
        write_whole(folder / models.PAGE, [models.models_page(section() for section in sections)])
        report("Pictures", 1)
    write_whole(folder / "figures.html", [figures.figures_page()])
    write_whole(folder / _STYLE, [files(__package__).joinpath(_STYLE).read_bytes()])
    write_whole(index := folder / "index.html", [home_page(comparisons, longest)])
    for comparison in comparisons:
        entry = comparison.entry
        for finding in comparison.findings or ():
            if finding.verdict == "disagrees":
                raise ComputationError(
                    f"A value disagrees with the paper ({entry.table.title}; {entry.title}; "
                    f"{finding.subject}); {shown(index)} marks every one that does."
                )
    verdicts = [finding.verdict for finding in table_pages.shown_findings(comparisons)]
    return Catalogue(
        index=index,
        agreements=verdicts.count("agrees"),
        misprints=len(table_pages.errata(comparisons)),
        skipped=sum(comparison.findings is None for comparison in comparisons),
    )


def _periods(longest: Mapping[str, int]) -> list[tuple[str, int]]:
    return [(map, n) for map, last in longest.items() for n in range(1, last + 1)]


def _write_periods_and_tables(
    folder: Path, longest: Mapping[str, int], jobs: int | None, report: Progress
) -> list[ComparedEntry]:
    computed = Recomputation(prove_irreducible=True, jobs=jobs)
    for map, n in _periods(longest):
        # Each period takes about four times as long as the one before.
        report(period_pages.MAPS[map].title, 4.0 ** (n - 1 - longest[map]))
        text = period_pages.period_page(folder, map, n, computed)
        write_whole(folder / period_pages.page_name(map, n), [text])
    report("Tables", 0)
    comparisons = compare_paper(printed_values(), computed, longest)
    for table in TABLES:
        text = table_pages.table_page(table, [c for c in comparisons if c.entry.table is table])
        write_whole(folder / table_pages.page_name(table), [text])
    return comparisons


def _file_names(periods: list[tuple[str, int]]) -> list[str]:
    names = ["index.html", "figures.html", _STYLE, *figures.figure_files(), *models.model_files()]
    names += [table_pages.page_name(table) for table in TABLES]
    for map, n in periods:
        names.append(period_pages.page_name(map, n))
        for formats in period_pages.downloads(map, n).values():
            names += formats.values()
    return names
