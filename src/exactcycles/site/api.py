"""The public function `catalogue`."""

from exactcycles.arithmetic.rationals import Whole, whole_number
from exactcycles.records.catalogue import Catalogue
from exactcycles.running.progress import Progress
from exactcycles.running.whole_files import FilePath

_DEFAULT_PERIODS = {"logistic": 10, "henon": 6, "cubic": 6}
_PAPERS_PERIODS = {"logistic": 13, "henon": 9, "cubic": 8}


def catalogue(
    directory: FilePath,
    *,
    full: bool = False,
    jobs: Whole | None = None,
    progress: Progress | None = None,
) -> Catalogue:
    """Recompute the paper's tables and figures as a static site, with polynomials to download.

    >>> catalogue("site").index.name  # doctest: +SKIP
    'index.html'

    `full` goes on to the paper's largest periods. If a value disagrees, the site is still written,
    with that value marked, and ComputationError is raised.
    """
    jobs = None if jobs is None else whole_number(jobs, "the number of jobs")
    from exactcycles.site.building import build_site

    return build_site(directory, _PAPERS_PERIODS if full else _DEFAULT_PERIODS, jobs, progress)
