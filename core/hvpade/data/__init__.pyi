from .checks import RowError as RowError, rows_in_range as rows_in_range
from .covariance import (
    Covariance as Covariance,
    pole_columns as pole_columns,
    pole_grid as pole_grid,
)
from .dataset import DataSet as DataSet
from .experiment import PROFILES as PROFILES, PROFILES_OF as PROFILES_OF, Experiment as Experiment
from .measured import as_measured as as_measured
from .noise import (
    BLOCK_SIZE as BLOCK_SIZE,
    REPLICAS as REPLICAS,
    TOYS as TOYS,
    noise_checksums as noise_checksums,
    white_noise as white_noise,
)
from .notes import (
    TOO_SMOOTH as TOO_SMOOTH,
    UNWEIGHTED as UNWEIGHTED,
    tag_of as tag_of,
    tagged as tagged,
)
from .projection import Projection as Projection
