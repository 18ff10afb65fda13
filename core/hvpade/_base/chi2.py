"""When a χ² is too large for chance."""

from scipy.special import chdtrc

# Below this p-value a fit is called bad.
BAD_FIT = 1e-3


def p_value_of(chi2: float, ndof: int) -> float:
    """The chance of a larger χ²."""
    return float(chdtrc(ndof, chi2))


def is_bad_fit(chi2: float, ndof: int) -> bool:
    """Whether χ² is too large for chance. With no degrees of freedom nothing can be told."""
    return ndof > 0 and p_value_of(chi2, ndof) < BAD_FIT
