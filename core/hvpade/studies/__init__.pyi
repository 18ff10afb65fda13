from .comparison.methods import COMPARED_FORMS as COMPARED_FORMS, Method as Method
from .comparison.result import Comparison as Comparison
from .comparison.simulation import compare as compare
from .coverage_study.calibration import Calibration as Calibration, calibrate as calibrate
from .coverage_study.own import OwnCoverage as OwnCoverage, own_coverage as own_coverage
from .coverage_study.result import Coverage as Coverage
from .coverage_study.simulation import coverage as coverage
from .designs.choices import CHOICES as CHOICES, percent as percent
from .designs.needs import Needs as Needs
from .designs.plans import Plan as Plan
from .designs.result import Design as Design, design as design
from .designs.scans import Scan as Scan
from .designs.tolerances import Tolerances as Tolerances
from .intervals import Intervals as Intervals, envelope_toys as envelope_toys
from .toys import Study as Study, study as study
