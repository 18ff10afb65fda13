from .arrays import (
    array_doubts as array_doubts,
    joined_by_index as joined_by_index,
    mask_of as mask_of,
)
from .checks import (
    RowError as RowError,
    SingularError as SingularError,
    rows_in_range as rows_in_range,
)
from .covariance import (
    Covariance as Covariance,
    pole_columns as pole_columns,
    pole_grid as pole_grid,
)
from .dataset import DataSet as DataSet
from .experiment import PROFILES as PROFILES, PROFILES_OF as PROFILES_OF, Experiment as Experiment
from .measured import (
    ANGULAR_SCALE as ANGULAR_SCALE,
    BEAM_ENERGY as BEAM_ENERGY,
    NORMALISATION as NORMALISATION,
    Measured as Measured,
    as_measured as as_measured,
    with_beam_systematics as with_beam_systematics,
)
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
from .quantities import (
    QUANTITIES as QUANTITIES,
    RATIOS as RATIOS,
    TOTALS as TOTALS,
    from_dalpha as from_dalpha,
    to_dalpha as to_dalpha,
)
from .sizes import (
    IMPLAUSIBLE as IMPLAUSIBLE,
    Cause as Cause,
    error_doubts as error_doubts,
    is_off as is_off,
    known_size as known_size,
    likely_cause as likely_cause,
    misfit as misfit,
    repeats as repeats,
    times_known as times_known,
    wrong_size as wrong_size,
)
