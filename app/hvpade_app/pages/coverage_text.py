"""The Coverage tab's two tables."""

import math

from hvpade._base import Share, number_text
from hvpade.forms import parse_form
from hvpade.inference import LEAST_COVERAGE, LUMINOSITY_FACTORS, SCENARIOS, Cell, measured, title_of
from hvpade.physics import TRUTH_NAMES, Quantity, as_observable
from hvpade.studies import Coverage, Intervals

from ..figures.coverage import NOMINAL
from ..text.notation import symbol
from ..widgets.panels import note, table


def _title(name: str) -> str:
    if " " in name:
        return title_of(name)
    return title_of(name).replace(parse_form(name).symbol, symbol(name))


def _verdict(each: Intervals) -> str:
    """Whether a coverage is within two standard deviations of 68%, in words."""
    pull = (each.held - NOMINAL) / math.sqrt(NOMINAL * (1 - NOMINAL) / each.value.size)
    missing = f"; {each.missing} toys gave no interval" * bool(each.missing)
    if pull < -2:
        return f'<span class="hvpade-warning">too seldom{missing}</span>'
    return ("cautious" if pull > 2 else "consistent with 68%") + missing


def results_html(
    result: Coverage, intervals: dict[str, Intervals], quantity: Quantity, reduced: bool
) -> str:
    """The visitor's own study. `reduced` says that it is smaller than the controls ask."""
    observable = as_observable(quantity)
    rows = [
        (_title(name), *each.cells(observable.decimals)[:3], _verdict(each))
        for name, each in intervals.items()
    ]
    size = (
        f"{observable.label}, over {result.study.toys:,} toys with {result.replicas} replicas "
        f"each. The envelope assumes {result.bounds.title}."
    )
    if reduced:
        size += " That is as many as this page runs for these fits; the library has room for more."
    return (
        note(size, "warning" if reduced else "note")
        + table(("interval", "held the truth", "width", "bias", "verdict"), rows, words=[4])
        + "".join(note(warning, "warning") for warning in result.warnings)
    )


def _cell(cell: Cell) -> str:
    about = (
        f"{Share(cell.held, cell.held_error)}, width {cell.width:.0f}, "
        f"bias {number_text(cell.bias, '+z.0f')}"
    )
    enough = cell.held >= LEAST_COVERAGE
    look = 'class="hvpade-ok" style="font-weight:700"' if enough else 'class="hvpade-note"'
    # Rounding down keeps a cell that fails from reading as the limit itself.
    shown = math.floor(round(100 * cell.held, 6))
    return f'<span title="{about}" {look}>{shown}</span>'


def measured_html() -> str:
    """The shipped table, with the rule that reads it."""
    shipped = measured()
    rows = [
        (
            f"<b>{_title(name)}</b>" if name == shipped.recommended else _title(name),
            *(_cell(cells[scenario]) for scenario in SCENARIOS),
            f"{shipped.width(name):.0f}",
        )
        for name, cells in shipped.cells.items()
    ]
    header = ("interval", *(f"{factor:g}×" for _, factor in SCENARIOS), "width")
    span = f'colspan="{len(LUMINOSITY_FACTORS)}" style="text-align:center"'
    truths = "".join(f"<th {span}>{truth}</th>" for truth in TRUTH_NAMES)
    rule = (
        f"The percentage of {shipped.toys:,} toys in which each interval held the truth, by truth "
        f"and luminosity. Of those with at least {LEAST_COVERAGE:.0%} (bold) in every column, the "
        f"narrowest is the headline: {title_of(shipped.recommended)}."
    )
    return note(rule) + table(header, rows).replace("<table>", f"<table><tr><th></th>{truths}</tr>")
