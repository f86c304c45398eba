"""The one HTML writer. A plain `str` is always escaped; only `Html` goes into a page as it is."""

from collections.abc import Iterable, Sequence
from html import escape


class Html(str):
    """Markup that is safe to insert."""


def joined(parts: Iterable[object], between: str = "") -> Html:
    """The parts one after another, each escaped unless it is `Html`."""
    return Html(between.join(p if isinstance(p, Html) else escape(str(p)) for p in parts))


def tag(name: str, *content: object, **attributes: str) -> Html:
    """An element. An attribute's name may end in an underscore, which is dropped.

    >>> tag("p", "a < b", tag("br"), class_="note")
    '<p class="note">a &lt; b<br></p>'
    """
    written = "".join(f' {key.rstrip("_")}="{escape(value)}"' for key, value in attributes.items())
    closing = "" if name in ("br", "img", "link", "meta") else f"</{name}>"
    return Html(f"<{name}{written}>{joined(content)}{closing}")


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], class_: str) -> Html:
    """Each cell carries its heading, so that a phone can show a row as a labelled card."""
    head = tag("tr", *(tag("th", heading, scope="col") for heading in headings))
    body = (
        tag("tr", *(tag("td", c, **{"data-label": h}) for h, c in zip(headings, row, strict=True)))
        for row in rows
    )
    return tag("table", tag("thead", head), tag("tbody", joined(body, "\n")), class_=class_)
