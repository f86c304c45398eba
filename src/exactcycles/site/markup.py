"""HTML from text. A plain `str` is always escaped; only `Html` goes into a page as it is."""

import re
from collections.abc import Iterable, Sequence
from html import escape

HOME_TITLE = "Catalogue of exact cycles"


class Html(str):
    """Markup that is safe to insert."""


def joined(parts: Iterable[object], between: str = "") -> Html:
    return Html(between.join(p if isinstance(p, Html) else escape(str(p)) for p in parts))


def tag(name: str, *content: object, **attributes: str) -> Html:
    """
    >>> tag("p", "a < b", tag("br"), class_="note")
    '<p class="note">a &lt; b<br></p>'
    """
    written = "".join(f' {key.rstrip("_")}="{escape(value)}"' for key, value in attributes.items())
    closing = "" if name in ("br", "img", "link", "meta") else f"</{name}>"
    return Html(f"<{name}{written}>{joined(content)}{closing}")


def link(address: str, *content: object) -> Html:
    return tag("a", *content, href=address)


def items(entries: Iterable[object], class_: str = "plain") -> Html:
    return tag("ul", *(tag("li", entry) for entry in entries), class_=class_)


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], class_: str) -> Html:
    """Each cell carries its heading, so that a phone can show a row as a labelled card."""
    head = tag("tr", *(tag("th", heading, scope="col") for heading in headings))
    body = (
        tag("tr", *(tag("td", c, **{"data-label": h}) for h, c in zip(headings, row, strict=True)))
        for row in rows
    )
    return tag("table", tag("thead", head), tag("tbody", joined(body, "\n")), class_=class_)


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
