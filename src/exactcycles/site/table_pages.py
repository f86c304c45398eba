"""A page for each of the paper's tables: the printed value, the computed one, and the verdict."""

from collections import Counter
from collections.abc import Iterable, Sequence

from exactcycles.formats.html_writer import Html, joined, table, tag
from exactcycles.site.markup import formula, mathematics, page
from exactcycles.site.paper.comparison import ComparedEntry, PaperTable
from exactcycles.site.paper.findings import Finding
from exactcycles.site.paper.values import ERRATA

_WORDS = {"agrees": "✓ agrees", "misprint": "✎ known misprint", "disagrees": "✗ disagrees"}
_HEADINGS = ("Value", "Printed", "Computed", "Verdict")


def page_name(table: PaperTable) -> str:
    """The file of the page for one of the paper's tables."""
    return f"paper-{table.key.lower().replace('_', '-')}.html"


def shown_findings(comparisons: Iterable[ComparedEntry]) -> list[Finding]:
    """What the paper prints, and anything else that has gone wrong."""
    findings = (finding for comparison in comparisons for finding in comparison.findings or ())
    return [finding for finding in findings if finding.in_paper or finding.verdict == "disagrees"]


def errata(comparisons: Iterable[ComparedEntry]) -> set[str]:
    """The known misprints that were met; one may show in two tables."""
    return {finding.erratum for finding in shown_findings(comparisons) if finding.erratum}


def verdict_summary(comparisons: Sequence[ComparedEntry]) -> str:
    """How many values agree, are misprints, disagree or were left out, in words."""
    counts = Counter(finding.verdict for finding in shown_findings(comparisons))
    skipped = sum(comparison.findings is None for comparison in comparisons)
    parts = [
        (counts["agrees"], "value agrees", "values agree"),
        (len(errata(comparisons)), "known misprint", "known misprints"),
        (counts["disagrees"], "value disagrees", "values disagree"),
        (skipped, "entry left for a full run", "entries left for a full run"),
    ]
    return ", ".join(f"{n} {one if n == 1 else many}" for n, one, many in parts if n)


def table_page(paper_table: PaperTable, comparisons: Sequence[ComparedEntry]) -> str:
    """The page that sets each entry of one table beside what was computed."""
    sections = []
    for comparison in comparisons:
        sections.append(tag("h2", comparison.entry.title))
        if comparison.findings is None:
            command = tag("code", "exactcycles catalogue DIR --full")
            sections.append(tag("p", "Not computed in this run; use ", command, ".", class_="note"))
        else:
            sections.append(table(_HEADINGS, map(_row, shown_findings([comparison])), "comparison"))
    return page(
        paper_table.title,
        tag("p", f"{paper_table.where}: {verdict_summary(comparisons)}."),
        tag("p", mathematics(paper_table.conventions)),
        *sections,
    )


def _row(finding: Finding) -> list[Html]:
    verdict = tag("span", _WORDS[finding.verdict], class_=f"verdict {finding.verdict}")
    if finding.erratum is not None:
        why = tag("div", mathematics(ERRATA[finding.erratum]), class_="note", id=finding.erratum)
        verdict = joined([verdict, why])
    subject = mathematics(finding.subject)
    return [subject, formula(finding.printed), formula(finding.computed), verdict]
