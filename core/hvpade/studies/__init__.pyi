from .comparison.methods import COMPARED_FORMS as COMPARED_FORMS, Method as Method
from .comparison.result import Comparison as Comparison
from .comparison.simulation import compare as compare
from .coverage_study.calibration import Calibration as Calibration, calibrate as calibrate
from .coverage_study.own import OwnCoverage as OwnCoverage, own_coverage as own_coverage
from .coverage_study.result import Coverage as Coverage
from .coverage_study.simulation import coverage as coverage
from .designs.choices import CHOICES as CHOICES, Plan as Plan
from .designs.needs import Needs as Needs, percent as percent
from .designs.result import Design as Design, Scan as Scan, design as design
from .intervals import Intervals as Intervals, envelope_toys as envelope_toys
from .toys import Study as Study, study as study
