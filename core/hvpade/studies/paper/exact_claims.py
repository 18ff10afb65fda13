"""The numbers in the paper's section 6: fits to exact data."""

from statistics import fmean

from ...data import Experiment
from ...forms import sequence_names
from ...inference import Fits, fit
from ...physics import PION_MASS, Truth
from .comparison import Comparison, bound, number, percent_off
from .series_claims import orderings

HIGHEST_FITTED = 8
# The paper's final results stop at these forms.
TOP_PAIRS = {"pade": ("P2/2", "P3/2"), "dlog": ("D3/3", "D2/3")}


def exact_fits() -> Fits:
    """The unweighted fits of both families and of the QED template to the model's own values."""
    names = [name for family in TOP_PAIRS for name in sequence_names(family, HIGHEST_FITTED)]
    data = Experiment().exact().unweighted()
    return fit(data, [*names, "QED"], constraints="paper", replicas=0)


def top_pair_result(fits: Fits, family: str) -> tuple[float, float]:
    """The mean of the paper's top pair, and half their distance."""
    lower, upper = (fits[name].approximant.a_mu() for name in TOP_PAIRS[family])
    return (lower + upper) / 2, abs(upper - lower) / 2


def section_6(fits: Fits) -> list[Comparison]:
    """Approximants to data with no error."""
    model = Truth.named("paper")
    truth, taylor = model.a_mu(), model.taylor(2)
    a_mu = {name: found.a_mu().value for name, found in fits.items()}
    value = {name: found.approximant.a_mu() for name, found in fits.items()}
    first, qed = fits["P1/1"], fits["QED"]
    four = fmean(value[name] for name in sequence_names("pade", 5))
    pade, pade_half = top_pair_result(fits, "pade")
    dlog, dlog_half = top_pair_result(fits, "dlog")
    k, m = (qed.paper_parameters[name].real for name in "KM")
    per_dof = "The printed value is the sum of squares over the degrees of freedom: see below."
    return [
        number("P1/1: 𝒬², as defined", "1.18e-3", first.chi2, per_dof),
        number("P1/1: 𝒬²/ndof", "1.18e-3", first.chi2 / first.ndof),
        number("P1/1: a₁", "-912", first.taylor[0]),
        number("P1/1: a₂", "-1489", first.taylor[1]),
        number("P1/1: error of a₁ (%)", "0.7", percent_off(first.taylor[0], taylor[0])),
        number("P1/1: error of a₂ (%)", "15", percent_off(first.taylor[1], taylor[1])),
        number("P1/1: pole (GeV²)", "0.61", first.approximant.poles[0]),
        number("P1/1: a_μ", "6933", value["P1/1"]),
        number("P1/1: error of a_μ (%)", "0.9", percent_off(value["P1/1"], truth)),
        number("Mean of the four Padé fits", "6990", four),
        number("Mean of the four Padé fits: error (%)", "0.04", percent_off(four, truth)),
        number("Mean of P2/2 and P3/2", "6993", pade),
        bound("Mean of P2/2 and P3/2: error (%)", "0.01", percent_off(pade, truth)),
        number("P2/2 and P3/2: half their distance (%)", "0.19", 100 * pade_half / pade),
        number("Mean of D2/3 and D3/3", "6991.4", dlog),
        bound("Mean of D2/3 and D3/3: error (%)", "0.02", percent_off(dlog, truth)),
        bound("D2/3 and D3/3: half their distance (%)", "0.05", 100 * dlog_half / dlog),
        number("D1/2: error of a_μ (%)", "0.24", percent_off(value["D1/2"], truth)),
        *orderings("The {} fits bracket a_μ", a_mu, truth),
        number("QED: 𝒬², as defined", "1.84e-4", qed.chi2, per_dof),
        number("QED: 𝒬²/ndof", "1.84e-4", qed.chi2 / qed.ndof),
        number("QED: K (GeV⁻²)", "6865.36", k, "The printed formula needs twice the printed K."),
        number("QED: K/2 (GeV⁻²)", "6865.36", k / 2),
        number("QED: M (GeV²)", "0.06", m),
        number("m_π² (GeV²), which M departs from", "0.02", PION_MASS**2),
        number("QED: a_μ", "6976", value["QED"]),
        number("QED: error of a_μ (%)", "0.24", percent_off(value["QED"], truth)),
    ]
