"""The catalogue's links, formulas and pages as HTML."""

import re
from collections.abc import Iterable
from html import escape

from exactcycles.formats.html_writer import Html, joined, tag

HOME_TITLE = "Catalogue of exact cycles"


def link(address: str, *content: object) -> Html:
    """A link to an address relative to the page."""
    return tag("a", *content, href=address)


def items(entries: Iterable[object], class_: str = "plain") -> Html:
    """An unordered list, styled by `class_`."""
    return tag("ul", *(tag("li", entry) for entry in entries), class_=class_)


_LETTERS = "RTAXrbnxyz"
_TOKEN = (
    r"(?:\*\*|\^)(?P<power>[0-9]+|n|\(1/[0-9]\))|_\{(?P<time>n[-+0-9]*)\}"
    r"|\b(?P<letter>lam|theta|x[0-9]|R_4|[%s])(?:\b|(?=_\{))|(?P<times>\*)|(?P<minus>(?<![a-z])-)"
)
_GREEK = {"lam": "λ", "theta": "θ"}


def mathematics(text: str, letters: str = _LETTERS) -> Html:
    """Formulas in Python's syntax as plain HTML, which wraps on a phone where MathML does not.

    The text may be prose; only `letters`, and the paper's longer names, are set as variables.

    >>> mathematics("-2*lam**2 + x1")
    '−2\\u202f<var>λ</var><sup>2</sup> +\\xa0<var>x</var><sub>1</sub>'
    """

    def written(match: re.Match[str]) -> str:
        if power := match["power"]:
            return tag("sup", power.strip("()"))
        if time := match["time"]:
            return tag("sub", tag("var", "n"), time[1:].replace("-", "−"))
        if letter := match["letter"]:
            index = tag("sub", letter[-1]) if letter[-1].isdigit() else ""
            return tag("var", _GREEK.get(letter, letter[0])) + index
        if match["times"]:
            return "·" if match.string[match.end() : match.end() + 1].isdigit() else "\u202f"
        return "−"

    # A line may break before a sign, but not inside a term.
    marked = re.sub(_TOKEN % letters, written, escape(text, quote=False))
    return Html(re.sub("([+−]) ", "\\1\xa0", marked))


def formula(text: str, letters: str = _LETTERS) -> Html:
    """`mathematics` in the typeface of formulas."""
    return tag("span", mathematics(text, letters), class_="math")


def page(title: str, *content: object) -> str:
    """A whole HTML document, with the style sheet and a link back to the first page."""
    home = "" if title == HOME_TITLE else tag("nav", link("index.html", f"← {HOME_TITLE}"))
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        Html('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        tag("title", title),
        tag("link", rel="icon", href="data:,"),
        tag("link", rel="stylesheet", href="catalogue.css"),
    )
    body = tag("body", home, tag("main", tag("h1", title), joined(content, "\n")))
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n"
