"""What the Design tab computes and says. Each function can be handed to `View.later`."""

import math
from dataclasses import replace
from typing import NamedTuple

from hvpade import Experiment, Truth
from hvpade._base import Estimate, Printed, Progress, number_text
from hvpade.inference import envelope
from hvpade.physics import Bounds, Quantity
from hvpade.studies import Design, Needs, Scan, percent

from ..figures.profile import apart_figure
from ..figures.style import Figure, symbol_of, title_of
from ..text.notation import notation
from ..text.toy_tables import x_max_of
from ..widgets.panels import figure_tile, note

# Truths closer than this share of their value are the same to an observable.
_SAME = 1e-6


class Overview(NamedTuple):
    """The interval that a design would give, its budget, and the white papers' separation."""

    quantity: Quantity
    estimate: Estimate
    error: float
    budget: dict[str, float]
    separation: dict[str, float]
    assumption: str

    def html(self) -> str:
        """Tiles, and below them whatever qualifies them."""
        estimate, printed = self.estimate, Printed(self.estimate)
        size = number_text(self.error, f".{printed.decimals}f")
        if self.error < math.inf and estimate.value:
            size += f" <small>({percent(self.error / abs(estimate.value))})</small>"
        parts = [
            figure_tile(
                f"Error on {title_of(self.quantity)}",
                f"± {size}",
                f"{printed.ends}; the truth is {printed.parts[0]}",
                "hvpade-design-error",
            )
        ]
        for (label, sigma), other in zip(
            self.separation.items(), [*self.separation][::-1], strict=True
        ):
            size = f"{sigma:.1f}" if sigma < 100 else "over 100"
            parts.append(
                figure_tile(
                    f"If the {label[-4:]} white paper is right",
                    f"{size} σ <small>from the {other[-4:]} value</small>",
                    f"nominal; {'told' if sigma >= 3 else 'not told'} apart at 3 σ",
                )
            )
        x_max = x_max_of(self.quantity)
        if x_max is None:
            parts.append(note("Each σ takes the truth as rescaled to that paper's a_μ."))
        elif x_max < 1:
            parts.append(note("Both σ take the part of a_μ above x_max as known.", "warning"))
        parts += [note(self.assumption)] if self.assumption else []
        return "".join([*parts, *(note(each, each.level) for each in estimate.findings)])


def overview(plan: Design, quantity: Quantity, progress: Progress) -> Overview:
    separation = plan.separation(quantity)
    estimate = plan.of(quantity).noting(*separation.warnings)
    assumption = plan.bounds.assumption if plan.bounds.ranges else ""
    budget = plan.budget(quantity)
    return Overview(quantity, estimate, plan.error(quantity), budget, separation, assumption)


class Scans(NamedTuple):
    """A scan, the same with R ≥ 0 alone if there are bounds, and the design's relative error."""

    chosen: Scan
    loose: Scan | None
    error: float


def scans(plan: Design, parameter: str, quantity: Quantity, progress: Progress) -> Scans:
    chosen, loose = plan.scan(parameter, x_max=quantity, progress=progress), None
    if plan.bounds.ranges:
        unbounded = replace(plan, bounds=Bounds(plan.threshold))
        loose = unbounded.scan(parameter, chosen.values, x_max=quantity, progress=progress)
    return Scans(chosen, loose, plan.error(quantity) / abs(plan.truth.of(quantity)))


def apart(
    plan: Design, name: str, sigma: float, quantity: Quantity, progress: Progress
) -> Figure | None:
    """None if the two truths have the same value."""
    pair = plan.truth, Truth.named(name)
    if abs(pair[1].of(quantity) / pair[0].of(quantity) - 1) < _SAME:
        return None
    assert isinstance(plan.experiment, Experiment)
    allowed = {}
    for truth in pair:
        data = plan.experiment.exact(truth)
        if plan.outside is not None:
            data = data.with_outside(replace(plan.outside, dalpha_had=plan.outside.predict(truth)))
        allowed[truth] = envelope(data, bounds=plan.bounds)
    return apart_figure(allowed, [*plan.separation(quantity, pair[1]).values()], quantity, sigma)


def needs_html(plan: Design, target: float, quantity: Quantity, progress: Progress) -> str:
    return _routes(plan.needs(target, x_max=quantity, progress=progress))


def separate_html(
    plan: Design, name: str, sigma: float, quantity: Quantity, progress: Progress
) -> str:
    if abs(Truth.named(name).of(quantity) / plan.truth.of(quantity) - 1) < _SAME:
        words = f"Both truths have the same {symbol_of(quantity)}. Choose another to tell it from."
        return f'<p class="hvpade-note">{words}</p>'
    return _routes(plan.needs_to_separate(name, sigma, x_max=quantity, progress=progress))


def tolerances_html(plan: Design, target: float, quantity: Quantity, progress: Progress) -> str:
    found = plan.tolerances(target, x_max=quantity, progress=progress).summary()
    return found.html(notation) + note(found.lines[0])


def _routes(needs: Needs) -> str:
    routes = [
        note(f"✓ {route.text}", "ok") if route.reaches else note(f"✗ {route.text}")
        for route in needs.routes.values()
    ]
    doubts = [note(each, "warning") for each in needs.warnings]
    return f"<p><b>{notation(needs.verdict)}</b></p>{''.join([*routes, *doubts])}"
