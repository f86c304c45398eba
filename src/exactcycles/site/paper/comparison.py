"""Every entry of values.json, set beside what is computed."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from exactcycles.site.paper import matrix_tables, polynomial_tables, window_tables, worked_examples
from exactcycles.site.paper.computed import Recomputation
from exactcycles.site.paper.count_sequences import SEQUENCES, compare_counts
from exactcycles.site.paper.findings import Finding
from exactcycles.site.paper.values import Node

Compare = Callable[[Node, Recomputation], Iterable[Finding]]


@dataclass(frozen=True)
class PaperTable:
    """One key of values.json."""

    key: str
    title: str
    where: str
    conventions: str
    """How the paper's form differs from that of our results, for the reader."""
    compare: Compare | None = None
    """The comparison of an entry, where all of the table's entries are of one kind."""

    @property
    def map(self) -> str:
        return "logistic" if self.key == "counts" else self.key.partition("_")[0]


@dataclass(frozen=True)
class Entry:
    """One row of a table of the paper, and how it is compared."""

    table: PaperTable
    title: str
    period: int
    """The period up to which the table's map must be computed for this entry."""
    node: Node
    compare: Compare

    def findings(self, computed: Recomputation) -> tuple[Finding, ...]:
        return tuple(self.compare(self.node, computed))


@dataclass(frozen=True)
class ComparedEntry:
    """An entry of the paper, with the outcome for each of its values."""

    entry: Entry
    findings: tuple[Finding, ...] | None
    """None if the entry's period was left out."""


_SIGN = (
    "Our results are primitive, with a positive leading coefficient; the computed column gives "
    "them the paper's sign"
)
_EDGE_CONVENTIONS = {
    "logistic": f"In T = 4*R, for the map R - x^2. {_SIGN}.",
    "henon": f"In A = 4*a and b. {_SIGN}.",
    "cubic": f"{_SIGN}, and its scale: the polynomial monic in the multiplier, over a power of 2.",
}
_WINDOW_CONVENTIONS = (
    "The first window of each kind from r = 1 on. Each degree is that of the irreducible factor "
    "with this root, in {}. The number of windows {}."
)


def _edge_tables(map: str, name: str, where: str) -> Iterator[PaperTable]:
    for kind in window_tables.EDGES:
        compare = partial(polynomial_tables.compare_edge, kind, map)
        title = f"{name} {kind} polynomials"
        yield PaperTable(f"{map}_{kind}", title, where, _EDGE_CONVENTIONS[map], compare)


TABLES = (
    PaperTable(
        "logistic_matrices",
        "Logistic matrices",
        "Section II.E",
        "For R - x^2. Row p expands the multiplier times the cyclic polynomial with label p.",
        matrix_tables.compare_matrix,
    ),
    PaperTable(
        "logistic_A",
        "Logistic characteristic polynomials",
        "Table II",
        "The determinant of lam minus the matrix, factor by factor, and again in X = lam/2^n.",
        matrix_tables.compare_characteristic,
    ),
    PaperTable(
        "logistic_P",
        "Logistic multiplier polynomials",
        "Table II",
        f"The factor that belongs to period n alone, in lam and in X = lam/2^n. {_SIGN}.",
        partial(polynomial_tables.compare_multiplier, "logistic"),
    ),
    PaperTable(
        "logistic_windows",
        "Logistic windows",
        "Table III",
        _WINDOW_CONVENTIONS.format("R", "leaves out their mirror images, at 2 - r"),
        partial(window_tables.compare_window, "logistic"),
    ),
    *_edge_tables("logistic", "Logistic", "Table IV"),
    PaperTable("logistic_examples", "Worked examples", "Section II and Appendix A", "For R - x^2."),
    PaperTable(
        "counts",
        "Counts and degrees",
        "Theorems 4, 5, 9, 11 and 12",
        "Each sequence starts at period 1.",
    ),
    PaperTable(
        "henon_trace",
        "Hénon traces",
        "Table VI",
        "The trace of the Jacobian along a cycle, by the labels of the cyclic polynomials.",
        matrix_tables.compare_trace,
    ),
    *_edge_tables("henon", "Hénon", "Table VI"),
    PaperTable(
        "cubic_P",
        "Cubic multiplier polynomials",
        "Table VII",
        "Monic in the multiplier lam. A cycle and its mirror image count once.",
        partial(polynomial_tables.compare_multiplier, "cubic"),
    ),
    PaperTable(
        "cubic_odd_cycles",
        "Cubic symmetric cycles",
        "Section IV.B and Table VII",
        "Here lam is the product of the slopes over half the cycle.",
        polynomial_tables.compare_half_cycles,
    ),
    *_edge_tables("cubic", "Cubic", "Table VIII"),
    PaperTable(
        "cubic_windows",
        "Cubic windows",
        "Table IX",
        _WINDOW_CONVENTIONS.format("r", "takes in negative r, but no symmetric cycles"),
        partial(window_tables.compare_window, "cubic"),
    ),
)


def entries(values: Node) -> list[Entry]:
    """Each entry of values.json, in the order of TABLES.

    >>> from exactcycles.site.paper.values import printed_values
    >>> first = entries(printed_values())[0]
    >>> first.table.title, first.title, {f.verdict for f in first.findings(Recomputation())}
    ('Logistic matrices', 'Period 1', {'agrees'})
    """
    return [entry for table in TABLES for entry in _entries_of(table, values[table.key])]


def compare_paper(
    values: Node, computed: Recomputation, longest: Mapping[str, int]
) -> list[ComparedEntry]:
    """The findings for each entry, up to the `longest` period of each map."""
    return [
        ComparedEntry(e, e.findings(computed) if e.period <= longest[e.table.map] else None)
        for e in entries(values)
    ]


def _window_title(row: Node) -> str:
    count: int = row["doublings"]
    return f"Period {row['period']}" + f", after {count} doubling{'s' * (count > 1)}" * (count > 0)


def _entries_of(table: PaperTable, content: Node) -> Iterator[Entry]:
    if table.compare is not None:
        for node in content if isinstance(content, list) else content["rows"]:
            title = f"Period {node['n']}" if "n" in node else _window_title(node)
            yield Entry(table, title, node.get("n") or node["period"], node, table.compare)
    elif table.key == "counts":
        for name, node in content.items():
            title = f"{SEQUENCES[name][0]} ({node['where']})"
            yield Entry(table, title, 1, node, partial(compare_counts, name))
    else:
        for name, node in content.items():
            if name != "closed_forms":
                title, compare = worked_examples.EXAMPLES[name]
                yield Entry(table, f"{title} ({node['where']})", 4, node, compare)
        for form in content["closed_forms"]:
            title = f"{_window_title(form)}: the {form['edge']} in radicals"
            yield Entry(table, title, form["period"], form, window_tables.compare_closed_form)
