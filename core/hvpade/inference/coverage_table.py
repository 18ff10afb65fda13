"""The shipped tables of coverage, and what they recommend.

benchmarks/coverage_table.py writes that of all intervals, and bounds_coverage.py the presets'.
"""

import csv
import statistics
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from scipy.special import chdtr

from .._base import Finding
from ..data import TOO_SMOOTH, UNWEIGHTED, DataSet
from ..forms import Form, family_named, parse_form
from ..physics import PUBLISHED_TRUTHS

TABLE_FILE, EDGES_FILE = "tables/coverage.csv", "tables/coverage_bounds.csv"
LUMINOSITY_FACTORS = (0.1, 1.0, 10.0)
SCENARIOS = tuple((truth, factor) for truth in PUBLISHED_TRUTHS for factor in LUMINOSITY_FACTORS)
_LUMINOSITIES = f"{LUMINOSITY_FACTORS[0]:g}× to {LUMINOSITY_FACTORS[-1]:g}× luminosity"
SIMULATIONS = f"simulated MUonE runs (four truths, {_LUMINOSITIES})"
UNTABULATED = "How often this interval holds the truth is not tabulated: run hvpade.coverage."
# A recommended 68% interval holds the truth at least this often in every scenario.
LEAST_COVERAGE = 0.65
# The data fix about this many numbers, and noise leaves a χ² this improbably low almost never.
_FITTED, _TOO_GOOD = 3, 1e-4


RECIPE, ENVELOPE = "recipe", "envelope"


def envelope_name(delta_chi2: float) -> str:
    """The key of the envelope with this Δχ²."""
    return f"{ENVELOPE} {delta_chi2:g}"


def title_of(name: str | Form) -> str:
    """Words for an interval: that of a form or its name, `recipe pade` or `envelope 1`."""
    kind, _, detail = name.partition(" ") if isinstance(name, str) else ("", "", "")
    if kind == ENVELOPE:
        return f"Envelope, Δχ² = {detail}"
    if kind == RECIPE:
        return f"Paper's recipe, {family_named(detail).title}"
    form = parse_form(name) if isinstance(name, str) else name
    return form.family.title if len(form.family.forms) == 1 else f"{form.symbol} replicas"


class Cell(NamedTuple):
    """One interval in one scenario, with the fields of `Intervals`."""

    held: float
    held_error: float
    width: float
    bias: float
    missing: int


@dataclass(frozen=True)
class Table:
    """`cells[interval][truth, luminosity factor]`, and the size of the studies behind them."""

    cells: dict[str, dict[tuple[str, float], Cell]]
    toys: int
    replicas: int
    seed: int

    def held_range(self, name: str) -> tuple[float, float]:
        """The least and the greatest coverage of an interval."""
        shares = [cell.held for cell in self.cells[name].values()]
        return min(shares), max(shares)

    def width(self, name: str) -> float:
        """The geometric mean of its widths, so that each luminosity counts alike."""
        return statistics.geometric_mean(cell.width for cell in self.cells[name].values())

    def qualifies(self, name: str) -> bool:
        return self.held_range(name)[0] >= LEAST_COVERAGE

    @property
    def recommended(self) -> str:
        """The narrowest interval that qualifies."""
        return min(filter(self.qualifies, self.cells), key=self.width)


def table_text() -> str:
    """The table as the CSV that is shipped."""
    return files("hvpade").joinpath(TABLE_FILE).read_text("utf-8")


def parse_table(text: str, interval: str = "interval", truth: str = "truth") -> Table:
    """The table in such a CSV, whose first two columns have these names."""
    rows = list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))
    cells: dict[str, dict[tuple[str, float], Cell]] = {}
    for row in rows:
        held, error, width, bias, missing = (float(row[field]) for field in Cell._fields)
        scenario = row[truth], float(row["luminosity_factor"])
        cells.setdefault(row[interval], {})[scenario] = Cell(held, error, width, bias, int(missing))
    return Table(cells, *(int(rows[0].get(field, 0)) for field in ("toys", "replicas", "seed")))


@cache
def measured() -> Table:
    """The shipped table."""
    return parse_table(table_text())


@cache
def measured_on_edges() -> Table:
    """The shipped table of the envelope at Δχ² = 1, by preset and by spectrum."""
    text = files("hvpade").joinpath(EDGES_FILE).read_text("utf-8")
    return parse_table(text, "bounds", "spectrum")


def pointer_under(preset: str) -> str:
    """How often the envelope under a preset held the truth, as a sentence."""
    least, most = measured_on_edges().held_range(preset)
    return (
        f"This interval held the truth in {least:.0%} to {most:.0%} of simulated MUonE runs "
        f"(knt18 and spectra at the edges of the bounds, {_LUMINOSITIES})."
    )


def held_range(name: str) -> str:
    """How often an interval, such as `P2/2` or `envelope 1`, held the truth; empty if untested."""
    if name not in measured().cells:
        return ""
    return "{:.0%} to {:.0%}".format(*measured().held_range(name))


def pointer(name: str) -> str:
    """The same as a sentence."""
    if held := held_range(name):
        return f"This interval held the truth in {held} of {SIMULATIONS}."
    return UNTABULATED


def doubts_on_errors(data: DataSet) -> list[Finding]:
    """The data's own notes that say that their errors are not what they seem."""
    return [note for note in data.notes if note.code in (TOO_SMOOTH, UNWEIGHTED)]


def scatters(data: DataSet, chi2: float) -> bool:
    """Whether data with this least χ² have the noise that their errors claim, as toys do."""
    ndof = len(data) - _FITTED
    return not doubts_on_errors(data) and (ndof < _FITTED or float(chdtr(ndof, chi2)) > _TOO_GOOD)
