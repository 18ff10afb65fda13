"""Settings for where the data come from, and for the truth behind simulated data."""

from typing import Any

from hvpade import DataSet, Truth
from hvpade.physics import SpectralModel

from .declaring import group, setting
from .kinds import Choice, Interval, Number, Upload, Whole, percent

_SOURCES = {
    "toy": "Noisy toy",
    "exact": "Exact, no noise",
    "example": "Example file",
    "file": "Your file",
}
TRUTH_TITLES = {
    "paper": "Paper's model",
    "nsk": "NSK data",
    "knt18": "KNT18 data",
    "alphaqed19": "alphaQED19 data",
    "lattice-like": "Lattice-like",
    "kloe-like": "KLOE-like",
    "table": "Your R(s) table",
}
_OUTSIDE = {"none": "None", "point": "One point", "file": "Your file"}


@group
class DataSettings:
    """The data set that is fitted."""

    source: str = setting(
        "toy",
        "Data",
        "A toy is the truth plus random noise of the experiment's size. Exact data have the same "
        "error bars and no noise. The example is a simulated MUonE result in a file.",
        Choice(_SOURCES),
    )
    seed: int = setting(
        0,
        "Seed",
        "Fixes the random noise: the same seed gives the same toys and replicas.",
        Whole(0, 2**53 - 1),
    )
    data: DataSet | None = setting(
        None,
        "Upload data",
        "Δα_had or R_had against x, t, Q² or an angle, with errors: a text table, xlsx, JSON, "
        "HEPData or ROOT.",
        Upload(DataSet, ("source", "file")),
    )
    x_range: tuple[float, float] = setting(
        (0, 1),
        "x range",
        "Only the file's rows in this range of x are fitted. MUonE covers about 0.2 to 0.93.",
        Interval(Number(0, 1)),
        when=lambda settings: settings.source in ("example", "file"),
    )
    outside: str = setting(
        "none",
        "Outside points",
        "Values of Δα_had at large Q² from the lattice or perturbation theory. They join every "
        "fit and the envelope, and pin down the extrapolation.",
        Choice(_OUTSIDE),
    )
    outside_q2: float = setting(
        1,
        "Its Q²",
        "Where the outside point lies. Its value is taken from the truth.",
        Number(0.1, 100, log=True, unit="GeV²"),
        when=lambda settings: settings.outside == "point",
    )
    outside_error: float = setting(
        0.01,
        "Its error",
        "How precisely the outside point is known.",
        percent(1e-4, 0.2),
        when=lambda settings: settings.outside == "point",
    )
    outside_data: DataSet | None = setting(
        None,
        "Upload outside points",
        "A table of Δα_had at large Q², with errors or a covariance file.",
        Upload(DataSet, ("outside", "file")),
        when=lambda settings: settings.outside == "file",
    )


def _model_parameter(name: str, label: str, explanation: str, kind: Number) -> Any:
    default = getattr(SpectralModel, name)
    return setting(default, label, explanation, kind, when=lambda s: s.truth == "paper")


@group
class TruthSettings:
    """The known function that data are simulated from."""

    truth: str = setting(
        "paper",
        "Truth",
        "The function that data are simulated from, so that the right answer is known: the "
        "paper's model of R(s), a compilation of e⁺e⁻ data, or your own table.",
        Choice(TRUTH_TITLES),
    )
    truth_table: Truth | None = setting(
        None,
        "Upload R(s) table",
        "A table of the ratio R against √s in GeV.",
        Upload(Truth, ("truth", "table")),
        when=lambda settings: settings.truth == "table",
    )
    m_rho: float = _model_parameter(
        "m_rho",
        "ρ mass",
        "The place of the resonance that gives most of a_μ.",
        Number(0.5, 1.2, 0.005, unit="GeV"),
    )
    m_pi: float = _model_parameter(
        "m_pi",
        "Pion mass",
        "The spectrum starts at s = 4m_π². If you lower it, lower the fits' threshold too.",
        Number(0.1, 0.2, 0.002, unit="GeV"),
    )
    m_k: float = _model_parameter(
        "m_k",
        "Kaon mass",
        "Where the kaon channel starts to widen the ρ.",
        Number(0.4, 0.6, 0.005, unit="GeV"),
    )
    f_pi: float = _model_parameter(
        "f_pi",
        "f<sub>π</sub>",
        "The pion decay constant: the larger it is, the narrower the ρ.",
        Number(0.07, 0.13, 0.001, unit="GeV"),
    )
    s_c: float = _model_parameter(
        "s_c",
        "Continuum onset",
        "The s at which the quark continuum sets in.",
        Number(0.5, 3, 0.05, unit="GeV²"),
    )
    delta: float = _model_parameter(
        "delta",
        "Onset width",
        "The range of s over which the continuum sets in.",
        Number(0.1, 2, 0.05, unit="GeV²"),
    )
    charge_sum: float = _model_parameter(
        "charge_sum",
        "ΣQ<sub>f</sub>²",
        "The sum of squared quark charges sets the continuum's height: 5/3 for six flavours.",
        Number(0.5, 2, stops=(5 / 9, 2 / 3, 10 / 9, 11 / 9, 5 / 3)),
    )
