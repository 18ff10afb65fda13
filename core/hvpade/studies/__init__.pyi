from .coverage_study.intervals import Intervals as Intervals
from .coverage_study.result import Coverage as Coverage
from .coverage_study.simulation import coverage as coverage
from .designs.choices import CHOICES as CHOICES, Plan as Plan
from .designs.needs import Needs as Needs, percent as percent
from .designs.result import Design as Design, Scan as Scan, design as design
from .toys import Study as Study, study as study
