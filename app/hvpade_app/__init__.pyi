from .figures.files import save_figures as save_figures
from .pages.dashboard import Dashboard as Dashboard
from .pages.inline import Excerpt as Excerpt, plot as plot
from .settings import Settings as Settings
from .settings.analysis import open_analysis as open_analysis, save_analysis as save_analysis
