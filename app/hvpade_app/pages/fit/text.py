"""The Fit view's tables, as HTML."""

from dataclasses import replace

from hvpade._base import Cell, Estimate, Html, Printed, Table
from hvpade.forms import bracketing_families, family_named
from hvpade.physics import label_of

from ...figures.fit_scene import Scene
from ...figures.style import style_of
from ...text.notation import notation, symbol
from ...widgets.panels import figure_tile, note


def large(estimate: Estimate) -> str:
    """A value, with its errors in smaller type."""
    value, errors = Printed(estimate).parts
    return f"{value} <small>{errors}</small>"


def _named(name: str) -> Html:
    dot = f'<b style="color:{style_of(name).colour}">●</b>'
    return Html(f'<span data-form="{name}">{dot} {symbol(name)}</span>')


def table_html(scene: Scene) -> str:
    """One row for each fit."""
    rows: list[list[Cell]] = []
    levels = []
    for name, fit in scene.fits.items():
        value = scene.values[name]
        p_value = "" if fit.p_value is None else f"{fit.p_value:.2g}"
        goodness = f"{fit.chi2:.2f}/{fit.ndof}"
        rows.append(
            [_named(name), *Printed(value).parts, goodness, p_value, fit.status_with(value)]
        )
        level = "warning" if fit.replicas and fit.replicas.warning else fit.level
        levels.append("note" if level == "ok" and value.note else level)
    header = "Form", label_of(scene.quantity), "Errors, from replicas", "χ²/ndof", "p", "Status"
    data = scene.fits.data
    notes = [f"Data: {data.name}, {len(data)} points.", *data.notes]
    return Table("", header, rows, levels).html(notation) + note(" ".join(notes))


def final_html(scene: Scene) -> str:
    """The paper's final result for each family."""
    parts = []
    for family in bracketing_families():
        title = family_named(family).title
        if (final := scene.fits.final(family, scene.quantity)) is None:
            parts.append(figure_tile(title, "none", "It needs a fit from both of its sequences."))
            continue
        errors = " (stat)" if final.estimate.errors else ""
        if final.systematic is not None:
            errors += (
                f" ± {Printed(final.estimate, final.systematic).parts[1].split('± ')[-1]} (sys)"
            )
        parts.append(
            figure_tile(
                f"{title}: the mean of {' and '.join(map(symbol, final.pair))}",
                f"{large(final.estimate)}<small>{errors}</small>",
                notation(final.remarks),
            )
        )
    return "".join(parts)


def details_html(scene: Scene) -> str:
    """All that is known of the highlighted fit."""
    summary = scene.fit.summary(scene.quantity)
    return replace(summary, header=[_named(scene.fit.name), ""], words=[1]).html(notation)
