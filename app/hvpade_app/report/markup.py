"""The pieces of HTML that the report is set from."""

import base64
import html
from collections.abc import Mapping, Sequence
from importlib.resources import files

from hvpade._base import Table
from hvpade.studies.paper import AGREES, DIFFERS, INCONCLUSIVE

from ..figures.mpl.render import to_svg
from ..figures.style import Figure
from ..text.notation import notation

_VERDICTS = {AGREES: "✓ agrees", DIFFERS: "✗ differs", INCONCLUSIVE: "? inconclusive"}


def paragraph(text: str, kind: str = "") -> str:
    """Plain text, in which `backticks` mark code."""
    pieces = text.split("`")
    inner = "".join(
        f"<code>{html.escape(piece)}</code>" if i % 2 else notation(piece)
        for i, piece in enumerate(pieces)
    )
    return f'<p class="{kind}">{inner}</p>' if kind else f"<p>{inner}</p>"


def heading(text: str, anchor: str = "") -> str:
    """A section's heading if it has an anchor, and a subsection's if not."""
    return f'<h2 id="{anchor}">{notation(text)}</h2>' if anchor else f"<h3>{notation(text)}</h3>"


def plots(label: str, caption: str, figures: Sequence[Figure], titles: Sequence[str] = ()) -> str:
    """Figures side by side as SVG images, each under its title, above one caption."""
    images = []
    for figure, title in zip(figures, titles or [""] * len(figures), strict=True):
        source = base64.b64encode(to_svg(figure, 500, 320).encode()).decode()
        alt = html.escape(f"{label} {title} {caption}")
        above = f"<b>{notation(title)}</b>" if title else ""
        images.append(
            f'<div>{above}<img alt="{alt}" src="data:image/svg+xml;base64,{source}"></div>'
        )
    return (
        f'<figure><div class="plots">{"".join(images)}</div>'
        f"<figcaption><b>{label}</b> {notation(caption)}</figcaption></figure>"
    )


def table(tables: Mapping[str, Table], name: str, label: str = "") -> str:
    """A table under its title. Only one with a label has its notes; the text gives the others'."""
    source = tables[name]
    notes = "".join(paragraph(note, "small") for note in source.lines) if label else ""
    caption = f"<p><b>{label}</b> {notation(source.title)}</p>"
    return f'<div class="table" id="{name}">{caption}{source.html(_marked)}</div>{notes}'


def _marked(text: str) -> str:
    """A cell, with a class by which its row stands out if it holds a verdict or is published."""
    if text in _VERDICTS:
        return f'<span class="verdict {text}">{_VERDICTS[text]}</span>'
    return '<span class="published">published</span>' if text == "published" else notation(text)


def folded(summary: str, content: str) -> str:
    """Content that the reader opens."""
    return f"<details><summary>{notation(summary)}</summary>{content}</details>"


def page(title: str, body: Sequence[str]) -> str:
    """A whole document that needs no other file."""
    style = files(__package__).joinpath("report.css").read_text("utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{html.escape(title)}</title><style>{style}</style></head>\n"
        "<body><main>\n" + "\n".join(body) + "\n</main></body></html>\n"
    )
