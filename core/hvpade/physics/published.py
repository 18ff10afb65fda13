"""Published values of the leading hadronic part of a_μ, to draw beside a result."""

from typing import NamedTuple


class Published(NamedTuple):
    """A value and its error in units of 1e-11, and where it was read."""

    label: str
    value: float
    error: float
    source: str


WHITE_PAPER_2020 = Published(
    "white paper 2020",
    6931,
    40,
    "from e⁺e⁻ data, as in the Muon g−2 Theory Initiative's summary table",
)
BMW_2020 = Published(
    "BMW 2020",
    7075,
    55,
    "from the lattice, as in the conference abstract at indico.cern.ch/event/1006302",
)
WHITE_PAPER_2025 = Published(
    "white paper 2025",
    7132,
    61,
    "a lattice average, read second-hand: the abstract of arXiv:2505.21476 confirms only its "
    "precision of about 0.9%",
)
MEASURED_G2 = Published(
    "implied by g−2",
    7170,
    18,
    "the world average, 116592071.5(14.5), less the rest of the 2025 prediction, "
    "116584901.5(10.0); both read in a secondary source",
)
PUBLISHED = (WHITE_PAPER_2020, BMW_2020, WHITE_PAPER_2025, MEASURED_G2)
