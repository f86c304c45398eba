"""The catalogue's links, formulas and pages as HTML."""

import re
from collections.abc import Iterable
from html import escape

from exactcycles.formats.html_writer import Html, joined, tag

HOME_TITLE = "Catalogue of exact cycles"


def link(address: str, *content: object) -> Html:
    return tag("a", *content, href=address)


def items(entries: Iterable[object], class_: str = "plain") -> Html:
    return tag("ul", *(tag("li", entry) for entry in entries), class_=class_)


_LETTER = r"\b(?:lam|theta|x[0-9]|R_4|[RTAXrbnxyz])\b"
_TOKEN = re.compile(
    rf"(?:\*\*|\^)(?P<power>[0-9]+|n|\(1/[0-9]\))|(?P<letter>{_LETTER})|(?P<times>\*)"
    r"|(?P<minus>(?<![a-z])-)"
)
_GREEK = {"lam": "λ", "theta": "θ"}


def mathematics(text: str) -> Html:
    """Formulas in Python's syntax as plain HTML, which wraps on a phone where MathML does not.

    >>> mathematics("-2*lam**2 + x1")
    '−2\\u202f<var>λ</var><sup>2</sup> +\\xa0<var>x</var><sub>1</sub>'
    """

    def written(match: re.Match[str]) -> str:
        if power := match["power"]:
            return tag("sup", power.strip("()"))
        if letter := match["letter"]:
            index = tag("sub", letter[-1]) if letter[-1].isdigit() else ""
            return tag("var", _GREEK.get(letter, letter[0])) + index
        if match["times"]:
            return "·" if match.string[match.end() : match.end() + 1].isdigit() else "\u202f"
        return "−"

    # A line may break before a sign, but not inside a term.
    return Html(re.sub("([+−]) ", "\\1\xa0", _TOKEN.sub(written, escape(text, quote=False))))


def formula(text: str) -> Html:
    return tag("span", mathematics(text), class_="math")


def page(title: str, *content: object) -> str:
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
