from .bounds import (
    BOUNDS_NAMES as BOUNDS_NAMES,
    LOWEST_THRESHOLD as LOWEST_THRESHOLD,
    PRESETS as PRESETS,
    Bounds as Bounds,
    around as around,
    as_bounds as as_bounds,
    check_threshold as check_threshold,
)
from .curve import Curve as Curve, check_t as check_t, check_x as check_x, real_like as real_like
from .kinematics import (
    ALPHA as ALPHA,
    ELECTRON_MASS as ELECTRON_MASS,
    PION_MASS as PION_MASS,
    TWO_PION_THRESHOLD as TWO_PION_THRESHOLD,
    Y_SCALE as Y_SCALE,
    q2_from_x as q2_from_x,
    x_from_q2 as x_from_q2,
)
from .observables.a_mu import (
    A_MU_PER_Y as A_MU_PER_Y,
    AMu as AMu,
    Lepton as Lepton,
    check_x_max as check_x_max,
)
from .observables.base import MARGIN as MARGIN, Observable as Observable
from .observables.kernel import Kernel as Kernel
from .observables.names import (
    OBSERVABLE_NAMES as OBSERVABLE_NAMES,
    Quantity as Quantity,
    as_observable as as_observable,
    label_of as label_of,
    observable as observable,
)
from .observables.points import DalphaAt as DalphaAt, Slope as Slope
from .published import (
    BMW_2020 as BMW_2020,
    PUBLISHED as PUBLISHED,
    WHITE_PAPER_2020 as WHITE_PAPER_2020,
    WHITE_PAPER_2025 as WHITE_PAPER_2025,
    Published as Published,
)
from .quadrature import gauss_panels as gauss_panels
from .r_tables import (
    could_be_r as could_be_r,
    muon_pair_cross_section as muon_pair_cross_section,
    seems_in_mev as seems_in_mev,
)
from .ranges import (
    WEIGHT_PER_R as WEIGHT_PER_R,
    checked_ranges as checked_ranges,
    mean_r as mean_r,
    measured_ranges as measured_ranges,
)
from .scattering import (
    ANGLES as ANGLES,
    VARIABLES as VARIABLES,
    Beam as Beam,
    dalpha_from_ratio as dalpha_from_ratio,
    dalpha_lepton as dalpha_lepton,
    dalpha_leptons as dalpha_leptons,
    dalpha_per_ratio as dalpha_per_ratio,
    ratio_from_dalpha as ratio_from_dalpha,
)
from .spectral_model import SpectralModel as SpectralModel
from .truths import (
    PUBLISHED_TRUTHS as PUBLISHED_TRUTHS,
    TRUTH_NAMES as TRUTH_NAMES,
    Truth as Truth,
    as_truth as as_truth,
)
from .user_functions import (
    ByValue as ByValue,
    check_function as check_function,
    check_name as check_name,
    values_of as values_of,
)
