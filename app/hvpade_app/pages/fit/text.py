"""The Fit view's words and tables, as HTML."""

from hvpade._base import Estimate
from hvpade.forms import bracketing_families, family_named
from hvpade.inference import REPLICAS_LOST, Headline

from ...figures.fit_scene import Scene
from ...figures.style import a_mu_symbol, a_mu_title, style_of
from ...text.notation import notation, symbol
from ...widgets.panels import figure_tile, note, table

Tail = tuple[float, float] | None


def _large(estimate: Estimate) -> str:
    value, _, errors = str(estimate).partition(" ")
    return f"{value} <small>{errors}</small>"


def headline_html(scene: Scene, recommended: Headline, tail: Tail, remarks: list[str]) -> str:
    """The result to quote, beside the truth, the envelope and the highlighted fit."""

    def completed(estimate: Estimate) -> Estimate:
        return estimate.with_tail(*tail) if tail else estimate

    fit, result, allowed = scene.fit, completed(recommended.estimate), completed(scene.allowed)
    quantity = a_mu_symbol(scene.x_max) + (" + tail" if tail else "")
    truth, verdict = "unknown", "as for any real data"
    if scene.truth is not None:
        true_value = scene.truth.a_mu(1 if tail else scene.x_max)
        side = "inside" if result.holds(true_value) else "outside"
        truth, verdict = f"{true_value:.1f}", f"{side} the interval" if result.errors else ""
    highlighted, spread = scene.values[fit.name], "spread of its replicas"
    if highlighted.value is None:
        spread = "it gives no a<sub>μ</sub>"
    elif fit.replicas is None:
        spread = "its interval follows"
    elif fit.replicas.warning:
        highlighted, spread = Estimate(highlighted.value), "too many replicas were lost"
    title = recommended.title
    if recommended.threshold != scene.envelope.threshold:
        title += f", threshold {recommended.threshold:.3g} GeV²"
    tiles = [
        figure_tile(
            f"{quantity} × 10¹¹",
            f'<span class="hvpade-result">{_large(result)}</span>',
            notation(title),
            "hvpade-lead",
        ),
        figure_tile("Truth" + (", up to x = 1" if tail else ""), truth, verdict, "hvpade-truth"),
        figure_tile(
            "Envelope of allowed curves",
            f"{allowed.low:.1f} <small>to</small> {allowed.high:.1f}",
            f"within Δχ² = {scene.envelope.delta_chi2:g} of the best",
            "hvpade-envelope",
        ),
        figure_tile(
            f"{'Best fit, ' if fit is scene.fits.best else ''}{symbol(fit.form)}",
            _large(completed(highlighted)),
            spread,
            "hvpade-fit",
        ),
    ]
    # What concerns one form's replicas is told in its own row of the table.
    warnings: list[str] = [text for text in scene.fits.warnings if text.code != REPLICAS_LOST]
    warnings += remarks if warnings else [*remarks, scene.allowed.note, recommended.estimate.note]
    if broken := [symbol(name) for name, value in scene.values.items() if value.value is None]:
        tiles.append(
            f'<p class="hvpade-warning">No a<sub>μ</sub> from {", ".join(broken)}: the curve is '
            "singular, or grows too fast, on the integration path. The table below says more.</p>"
        )
    pointer = f'<p class="hvpade-note hvpade-coverage">{notation(recommended.coverage)}</p>'
    tiles += [note(text, "warning") for text in dict.fromkeys(warnings) if text]
    return "".join([*tiles, pointer])


def _named(name: str) -> str:
    return f'<b style="color:{style_of(name).colour}">●</b> {symbol(name)}'


def table_html(scene: Scene) -> str:
    """One row for each fit."""
    rows = []
    for name, fit in scene.fits.items():
        a_mu = scene.values[name]
        status = fit.status_with(a_mu)
        value, _, errors = str(a_mu).partition(" ")
        p_value = "" if fit.p_value is None else f"{fit.p_value:.2g}"
        level = "warning" if fit.replicas and fit.replicas.warning else fit.level
        level = "note" if level == "ok" and a_mu.note else level
        verdict = f'<span class="hvpade-{level}">{notation(status)}</span>'
        rows.append([_named(name), value, errors, f"{fit.chi2:.2f}/{fit.ndof}", p_value, verdict])
    header = [
        "Form",
        a_mu_title(scene.x_max),
        "Errors, from replicas",
        "χ²/ndof",
        "p",
        "Status",
    ]
    data = scene.fits.data
    notes = [f"Data: {data.name}, {len(data)} points.", *data.notes]
    return table(header, rows, words=[5]) + note(" ".join(notes))


def final_html(scene: Scene) -> str:
    """The paper's final result for each family."""
    parts = []
    for family in bracketing_families():
        title = family_named(family).title
        if (final := scene.fits.final(family, scene.x_max)) is None:
            parts.append(figure_tile(title, "none", "It needs a fit from both of its sequences."))
            continue
        errors = " (stat)" * bool(final.estimate.errors)
        errors += "" if final.systematic is None else f" ± {final.systematic:.1f} (sys)"
        parts.append(
            figure_tile(
                f"{title}: the mean of {' and '.join(map(symbol, final.pair))}",
                f"{_large(final.estimate)}<small>{errors}</small>",
                notation(final.remarks),
            )
        )
    return "".join(parts)


def details_html(scene: Scene) -> str:
    """All that is known of the highlighted fit."""
    rows = [[notation(cell) for cell in row] for row in scene.fit.summary(scene.x_max).rows]
    return table([_named(scene.fit.name), ""], rows, words=[1])
