from .coverage_table import (
    LEAST_COVERAGE as LEAST_COVERAGE,
    LUMINOSITY_FACTORS as LUMINOSITY_FACTORS,
    SCENARIOS as SCENARIOS,
    Cell as Cell,
    measured as measured,
    table_text as table_text,
)
from .envelopes.cone import Cone as Cone
from .envelopes.result import (
    Envelope as Envelope,
    check_delta_chi2 as check_delta_chi2,
    envelope as envelope,
    threshold_of as threshold_of,
    threshold_warning as threshold_warning,
)
from .fits.batches import (
    Task as Task,
    fit_noisy_copies as fit_noisy_copies,
    run_tasks as run_tasks,
    tasks_for_block as tasks_for_block,
)
from .fits.ensemble import Ensemble as Ensemble, median_and_interval as median_and_interval
from .fits.fitter import Fitter as Fitter
from .fits.recipe import (
    SAME_CURVE as SAME_CURVE,
    FinalResult as FinalResult,
    final_result as final_result,
    top_pair as top_pair,
)
from .fits.result import BAD_FIT as BAD_FIT, Fit as Fit, is_bad_fit as is_bad_fit
from .fitting import REPLICA_WARNING as REPLICA_WARNING, Fits as Fits, fit as fit
from .recommended import Headline as Headline
from .series.construction import from_series as from_series
from .series.results import (
    SeriesApproximant as SeriesApproximant,
    SeriesApproximants as SeriesApproximants,
)
from .summaries import (
    numbers as numbers,
    quantity as quantity,
    shares as shares,
    study_summary as study_summary,
)
