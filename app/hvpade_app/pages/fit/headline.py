"""The result in words: its number, what it assumes, and every reason to doubt it."""

import math

from hvpade._base import Estimate, Printed
from hvpade.inference import REPLICAS_LOST, Headline
from hvpade.physics import as_observable

from ...figures.fit_scene import Pinned, Scene, completed
from ...figures.style import title_of
from ...settings import DECLARATIONS, Settings
from ...settings.inputs import simulated_point
from ...settings.kinds import Choice, Upload
from ...text.notation import notation
from ...widgets.panels import note
from .text import large


def headline_html(scene: Scene, settings: Settings) -> str:
    """The result to quote, and below it the small print."""
    recommended = scene.fits.headline(scene.quantity)
    result = completed(recommended.estimate, scene.tail)
    title = title_of(scene.quantity) + (" + tail" if scene.tail else "")
    if scene.observable is None and (scene.x_max == 1 or scene.tail):
        title += " <small>hadronic part of the muon's g−2</small>"
    doubt = " hvpade-doubted" if result.level == "warning" else ""
    lead = (
        f'<div class="hvpade-lead{doubt}"><div class="hvpade-tile-title">{title}</div>'
        f'<div class="hvpade-tile-value"><span class="hvpade-result">{large(result)}</span></div>'
        f'<div class="hvpade-assumption">assuming {notation(recommended.bounds.title)}</div>'
        f'<div class="hvpade-truth">{_truth(scene, result)}</div></div>'
    )
    lines = [note(text, "warning") for text in _warnings(scene, settings, recommended)]
    if scene.pinned and settings.pinned:
        lines.append(_comparison(scene.pinned, result, scene, settings))
    small = [recommended.coverage.replace("run hvpade.own_coverage", "measure it below")]
    envelope = scene.envelope
    if (envelope.delta_chi2, envelope.threshold) == (recommended.delta_chi2, recommended.threshold):
        small = [scene.coverage] if scene.coverage else small
    else:
        small.append(
            f"The result has Δχ² = {recommended.delta_chi2:g} and a threshold of "
            f"{recommended.threshold:.3g} GeV². With Δχ² = {envelope.delta_chi2:g} and "
            f"{envelope.threshold:.3g} GeV² the envelope is "
            f"{Printed(completed(scene.allowed, scene.tail)).ends}."
        )
    if scene.bands and any(scene.bands.broken.get(rung.bounds) for rung in scene.rungs.values()):
        small.append("† The simulated truth breaks these bounds.")
    lines.append(f'<p class="hvpade-note hvpade-coverage">{notation(" ".join(small))}</p>')
    return f'{lead}<div class="hvpade-small-print">{"".join(lines)}</div>'


def _truth(scene: Scene, result: Estimate) -> str:
    if scene.truth is None:
        return "The truth is unknown, as for real data."
    true = scene.truth.estimate(1.0 if scene.tail else scene.quantity)
    if true.value is None:
        return "The truth has no such value."
    side = "inside" if result.holds(true.value) else "<b>outside</b>"
    return f"The truth, {true}, is {side}."


def _warnings(scene: Scene, settings: Settings, recommended: Headline) -> list[str]:
    # What concerns one form's replicas is told in its own row of the table.
    found: list[str] = [each for each in scene.fits.warnings if each.code != REPLICAS_LOST]
    found += [*recommended.estimate.findings, *scene.allowed.findings]
    if scene.truth:
        found += [each for each in scene.truth.notes if each.level == "warning"]
    if scene.bands:
        found += scene.bands.broken.get(scene.envelope.bounds, ())
    if (settings.tail or settings.tail_error) and not scene.tail and scene.observable is None:
        found.append("The tail is not added, since x_max is 1. Lower x_max to where it starts.")
    if (settings.source, settings.outside) == ("file", "point"):
        found += simulated_point(settings).notes
    broken = [name for name, fit in scene.fits.items() if fit.approximant.obstacle(scene.quantity)]
    if broken:
        found.append(
            f"No {as_observable(scene.quantity).symbol} from {', '.join(broken)}: the curve is "
            "singular, or grows too fast, on the integration path. The table below says more."
        )
    return list(dict.fromkeys(found))


def _comparison(pinned: Pinned, result: Estimate, scene: Scene, settings: Settings) -> str:
    """The pinned result, what set it apart, and how the present one compares."""
    assert settings.pinned is not None
    now, before = settings.without_display(), pinned.estimate
    changed = [
        name for name in DECLARATIONS if getattr(now, name) != getattr(settings.pinned, name)
    ]
    if not changed:
        return '<p class="hvpade-pinned"><b>Pinned.</b> Change something, and compare.</p>'
    listed = "; ".join(_setting(name, settings.pinned) for name in changed[:4])
    listed += f"; and {len(changed) - 4} more" if len(changed) > 4 else ""
    words = f"{before} ({listed})."
    if as_observable(pinned.quantity).symbol != as_observable(scene.quantity).symbol:
        words = f"{as_observable(pinned.quantity).label} = {words}"
    elif before.errors and result.errors and 0 < sum(before.errors) < math.inf:
        shift = Printed(Estimate((result.value or 0) - (before.value or 0)), digits=_digits(result))
        sign = "" if str(shift).startswith("−") else "+"
        ratio = sum(result.errors) / sum(before.errors)
        words += f" The result is {sign}{shift} from it, and {ratio:.2g}× as wide."
    return f'<p class="hvpade-pinned"><b>Pinned:</b> {notation(words.replace("inf×", "∞×"))}</p>'


def _digits(estimate: Estimate) -> int:
    return len(Printed(estimate).parts[0].partition(".")[2])


def _setting(name: str, settings: Settings) -> str:
    declared, value = DECLARATIONS[name], getattr(settings, name)
    if isinstance(declared.kind, Upload):
        return f"the file {value.name}" if value is not None else "no file"
    if value is None:
        return f"{declared.plain_label}: the preset's"
    text = declared.kind.titles[value] if isinstance(declared.kind, Choice) else None
    return f"{declared.plain_label}: {text or declared.kind.to_text(value)}"
