from .curve import Curve as Curve, check_x as check_x
from .kinematics import (
    ALPHA as ALPHA,
    ELECTRON_MASS as ELECTRON_MASS,
    MUON_MASS as MUON_MASS,
    PION_MASS as PION_MASS,
    TWO_PION_THRESHOLD as TWO_PION_THRESHOLD,
    Y_SCALE as Y_SCALE,
    q2_from_x as q2_from_x,
    x_from_q2 as x_from_q2,
)
from .published import (
    BMW_2020 as BMW_2020,
    PUBLISHED as PUBLISHED,
    WHITE_PAPER_2020 as WHITE_PAPER_2020,
    WHITE_PAPER_2025 as WHITE_PAPER_2025,
    Published as Published,
)
from .quadrature import (
    A_MU_PER_Y as A_MU_PER_Y,
    PANEL_EDGES as PANEL_EDGES,
    a_mu_rule as a_mu_rule,
    check_x_max as check_x_max,
    gauss_panels as gauss_panels,
)
from .spectral_model import SpectralModel as SpectralModel
from .truths import TRUTH_NAMES as TRUTH_NAMES, Truth as Truth, as_truth as as_truth
