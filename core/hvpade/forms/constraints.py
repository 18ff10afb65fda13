"""The three sets of limits that a fit can run under."""

from dataclasses import KW_ONLY, dataclass

from .._base import check_choice, check_number
from ..physics import LOWEST_THRESHOLD, TWO_PION_THRESHOLD, Bounds, check_threshold

CONSTRAINT_NAMES = ("physical", "paper", "free")

# The paper has no threshold; this floor (GeV²) only keeps poles off t = 0.
PAPER_POLE_FLOOR = LOWEST_THRESHOLD


@dataclass(frozen=True, init=False)
class Constraints:
    """Limits on a fit's parameters. Wherever these are accepted, so is just their name.

    Args:
        name: `physical` (Stieltjes signs, Σγ ≤ 1, no singularity below the threshold),
            `paper` (those signs, a₂/a₁ ≥ 1 GeV⁻², and a floor for P2/2) or `free` (no limits).
        threshold: the lowest t of a pole or branch point, in GeV². The default is 4m_π²,
            and 1e-4 under `paper`.
        p22_floor: under `paper`, the least u = 1/t of each pole of P2/2 in GeV⁻², which keeps
            its denominator coefficients from zero: b₃ ≥ 2·floor and b₄ ≥ floor².
        defect_tolerance: how near a cancellation counts as one of the paper's defects.
        discard_defects: whether toys and replicas with a defect are discarded and counted.
            The default is to do so under `paper` alone.

    Examples:
        >>> import hvpade
        >>> limits = hvpade.Constraints("physical", threshold=0.7)
        >>> fits = hvpade.fit(hvpade.Experiment().exact(), "P1/1", constraints=limits, replicas=0)
        >>> fits["P1/1"].approximant.poles.round(3)
        array([0.7])
    """

    name: str
    _: KW_ONLY
    threshold: float
    p22_floor: float
    defect_tolerance: float
    discard_defects: bool

    def __init__(
        self,
        name: str = "physical",
        *,
        threshold: float | None = None,
        p22_floor: float = 0.01,
        defect_tolerance: float = 1e-4,
        discard_defects: bool | None = None,
    ) -> None:
        paper = check_choice("The constraint set", name, CONSTRAINT_NAMES) == "paper"
        if threshold is None:
            threshold = PAPER_POLE_FLOOR if paper else TWO_PION_THRESHOLD
        # Above 1 GeV² no pole could give the paper's a₂/a₁ ≥ 1 GeV⁻².
        threshold = check_threshold(threshold, at_most=0.9 if paper else 100)
        self.__dict__.update(
            name=name,
            threshold=threshold,
            p22_floor=check_number("The P2/2 floor", p22_floor, at_least=0, at_most=1),
            defect_tolerance=check_number(
                "The defect tolerance", defect_tolerance, above=0, at_most=0.1
            ),
            discard_defects=paper if discard_defects is None else bool(discard_defects),
        )

    @property
    def bounds(self) -> Bounds:
        """Those of an envelope beside such fits. The paper's mere floor is no threshold."""
        return Bounds() if self.name == "paper" else Bounds(self.threshold)


def as_constraints(constraints: Constraints | str) -> Constraints:
    """Accept constraints or their name."""
    return constraints if isinstance(constraints, Constraints) else Constraints(constraints)
