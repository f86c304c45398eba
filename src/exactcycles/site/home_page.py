"""The catalogue's first page."""

from collections.abc import Mapping, Sequence

from exactcycles.formats.html_writer import Html, joined, tag
from exactcycles.site import models, period_pages, table_pages
from exactcycles.site.markup import HOME_TITLE, formula, items, link, mathematics, page
from exactcycles.site.paper.comparison import TABLES, ComparedEntry
from exactcycles.site.paper.values import ERRATA, printed_values


def home_page(comparisons: Sequence[ComparedEntry], longest: Mapping[str, int]) -> str:
    """The page that links to all others, and sums up the comparison with the paper."""
    introduction = (
        "The parameters at which cycles appear, are superstable and double, computed by "
        f"exactcycles and set beside the values in {printed_values()['source']}."
    )
    failed = any(f.verdict == "disagrees" for f in table_pages.shown_findings(comparisons))
    names = "; ".join(model.title for model in models.MODELS)
    return page(
        HOME_TITLE,
        tag("p", introduction),
        tag(
            "p",
            tag("b", f"{table_pages.verdict_summary(comparisons)}."),
            class_="disagrees" * failed,
        ),
        tag("h2", "Polynomials and windows, by period"),
        *(_periods(map, period) for map, period in longest.items()),
        tag("h2", "Other maps"),
        items([joined([link(models.PAGE, models.TITLE), tag("div", names, class_="note")])]),
        tag("h2", "The paper's results"),
        items([*_tables(comparisons), link("figures.html", "The four figures")]),
        tag("h2", "Known misprints"),
        items(_misprints(comparisons)),
    )


def _periods(map: str, longest: int) -> Html:
    facts = period_pages.MAPS[map]
    links = (link(period_pages.page_name(map, n), n) for n in range(1, longest + 1))
    heading = tag("p", tag("b", f"{facts.title}: "), formula(facts.definition))
    return joined([heading, items(links, "row")])


def _tables(comparisons: Sequence[ComparedEntry]) -> list[Html]:
    lines = []
    for table in TABLES:
        summary = table_pages.verdict_summary([c for c in comparisons if c.entry.table is table])
        note = tag("div", f"{table.where}: {summary}", class_="note")
        lines.append(joined([link(table_pages.page_name(table), table.title), note]))
    return lines


def _misprints(comparisons: Sequence[ComparedEntry]) -> list[Html]:
    lines: dict[str, Html] = {}
    for comparison in comparisons:
        entry = comparison.entry
        for erratum in filter(None, (f.erratum for f in table_pages.shown_findings([comparison]))):
            address = f"{table_pages.page_name(entry.table)}#{erratum}"
            place = link(address, f"{entry.table.title}, {entry.title.lower()}")
            lines.setdefault(erratum, joined([place, ". ", mathematics(ERRATA[erratum])]))
    return list(lines.values())
