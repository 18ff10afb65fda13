from .budgets import Budget as Budget, budget as budget
from .by_hand import HandCurve as HandCurve, PoleProblem as PoleProblem
from .correlation_matrix import Correlations as Correlations, correlations as correlations
from .coverage_table import (
    ENVELOPE as ENVELOPE,
    LEAST_COVERAGE as LEAST_COVERAGE,
    LUMINOSITY_FACTORS as LUMINOSITY_FACTORS,
    RECIPE as RECIPE,
    SCENARIOS as SCENARIOS,
    Cell as Cell,
    envelope_name as envelope_name,
    measured as measured,
    measured_on_edges as measured_on_edges,
    table_text as table_text,
    title_of as title_of,
)
from .envelopes.cone import Cone as Cone
from .envelopes.ladders import BoundsLadder as BoundsLadder, ladder as ladder
from .envelopes.result import (
    Envelope as Envelope,
    check_delta_chi2 as check_delta_chi2,
    envelope as envelope,
)
from .envelopes.search import ON_THE_END as ON_THE_END, without_data as without_data
from .envelopes.spectrum import Spectrum as Spectrum
from .envelopes.toys import (
    interval_of as interval_of,
    over_toys as over_toys,
    profile_of as profile_of,
    reach_of as reach_of,
    share_of as share_of,
    whitened as whitened,
)
from .envelopes.verdicts import Conflict as Conflict, Exclusion as Exclusion
from .fits.batches import (
    Task as Task,
    fit_noisy_copies as fit_noisy_copies,
    run_tasks as run_tasks,
    tasks_for_block as tasks_for_block,
)
from .fits.ensemble import Ensemble as Ensemble
from .fits.fitter import Fitter as Fitter
from .fits.percentiles import median_and_interval as median_and_interval
from .fits.recipe import (
    FinalResult as FinalResult,
    final_result as final_result,
    recipe_lines as recipe_lines,
    same_curve as same_curve,
    top_pair as top_pair,
)
from .fits.replicas import INTERVALS_FOLLOW as INTERVALS_FOLLOW, REPLICAS_LOST as REPLICAS_LOST
from .fits.result import Fit as Fit
from .fitting import Fits as Fits, fit as fit
from .recommended import Headline as Headline
from .series.construction import from_series as from_series
from .series.results import (
    SeriesApproximant as SeriesApproximant,
    SeriesApproximants as SeriesApproximants,
)
