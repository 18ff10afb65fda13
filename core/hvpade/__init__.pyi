from ._base import (
    BadInputError as BadInputError,
    Estimate as Estimate,
    Finding as Finding,
    InputError as InputError,
    NumericalError as NumericalError,
    ResultWarning as ResultWarning,
    __version__ as __version__,
)
from .data import DataSet as DataSet, Experiment as Experiment
from .forms import Approximant as Approximant, Constraints as Constraints, Formula as Formula
from .inference import (
    BoundsLadder as BoundsLadder,
    Budget as Budget,
    Conflict as Conflict,
    Correlations as Correlations,
    Ensemble as Ensemble,
    Envelope as Envelope,
    Exclusion as Exclusion,
    FinalResult as FinalResult,
    Fit as Fit,
    Fits as Fits,
    Headline as Headline,
    SeriesApproximant as SeriesApproximant,
    SeriesApproximants as SeriesApproximants,
    Spectrum as Spectrum,
    budget as budget,
    correlations as correlations,
    envelope as envelope,
    fit as fit,
    from_series as from_series,
    ladder as ladder,
)
from .io import (
    Blinded as Blinded,
    blind as blind,
    read as read,
    read_bounds as read_bounds,
    write as write,
)
from .physics import (
    Bounds as Bounds,
    Kernel as Kernel,
    Observable as Observable,
    Truth as Truth,
    observable as observable,
)
from .studies import (
    Calibration as Calibration,
    Comparison as Comparison,
    Coverage as Coverage,
    Design as Design,
    OwnCoverage as OwnCoverage,
    Study as Study,
    calibrate as calibrate,
    compare as compare,
    coverage as coverage,
    design as design,
    own_coverage as own_coverage,
    study as study,
)
