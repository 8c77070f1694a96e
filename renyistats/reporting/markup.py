"""Pieces of HTML. All text passes through here and is escaped, so a file cannot add markup."""

from __future__ import annotations

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, NamedTuple

_DOTS_PER_INCH = 150  # sharp on a phone, and still a small file
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; max-width: 52rem; margin: 2rem auto;
       padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem } h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccc }
.verdict, .caution { font-size: 1.1rem; margin: .5rem 0; padding: .7rem 1rem;
                     border-left: 5px solid #1f5fa8; background: #eef3fa }
.caution { border-color: #c0392b; background: #fbeeed }
table { border-collapse: collapse; overflow-wrap: normal; display: block; overflow-x: auto;
        margin: 1rem 0; font-variant-numeric: tabular-nums }
th, td { text-align: right; vertical-align: top; padding: .25rem .7rem;
         border-bottom: 1px solid #ddd }
th { vertical-align: bottom } td + td { white-space: nowrap }
th:first-child, td:first-child { text-align: left; padding-left: 0 }
small { display: block; color: #666; font-size: .8em; font-weight: normal }
figure { margin: 1.2rem 0 } img { max-width: 100%; display: block; margin: 0 auto }
figcaption { color: #555; font-size: .9rem }
.panels { display: grid; gap: .4rem; grid-template-columns: repeat(auto-fit, minmax(15rem, 1fr)) }
.panels img { width: 100%; max-width: 24rem }
pre { white-space: pre-wrap; background: #f4f4f4; padding: .6rem }
footer { font-size: .9rem; color: #444 }
@media (max-width: 30rem) { table { font-size: .8rem } th, td { padding: .25rem .3rem }
                            small { white-space: normal } }
"""


class Annotated(NamedTuple):
    """A cell of a table, with a smaller line under it."""

    text: str
    below: str


def document(title: str, body: Iterable[str], footer: Iterable[str]) -> str:
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head><body>\n"
        + "\n".join([heading(title, 1), *body, "<footer>", *footer, "</footer>"])
        + "\n</body></html>\n"
    )


def heading(text: str, level: int) -> str:
    return f"<h{level}>{escape(text)}</h{level}>"


def paragraph(text: str, kind: str = "plain") -> str:
    return f'<p class="{kind}">{escape(text)}</p>'


def bullets(items: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>"


def code(text: str) -> str:
    return f"<pre>{escape(text, quote=False)}</pre>"


def table(headers: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    def content(cell: object) -> str:
        if isinstance(cell, Annotated):
            return f"{escape(cell.text)}<small>{escape(cell.below)}</small>"
        return escape(str(cell))

    def line(cells: Sequence[object], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{content(cell)}</{tag}>' for cell in cells)}</tr>"

    return f"<table>{line(headers, 'th')}{''.join(line(row, 'td') for row in rows)}</table>"


def picture(figures: Sequence[Any], caption: str) -> str:
    """Several figures stand side by side as far as the screen allows."""
    text, images = escape(caption), []
    for figure in figures:
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=_DOTS_PER_INCH)
        source = f"data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}"
        width = round(110 * figure.get_figwidth())  # pixels, so that its text is the page's size
        images.append(f'<img src="{source}" alt="{text}" width="{width}">')
    shown = f'<div class="panels">{"".join(images)}</div>' if images[1:] else images[0]
    return f"<figure>{shown}<figcaption>{text}</figcaption></figure>"
