from .comparison import (
    AGREES as AGREES,
    DIFFERS as DIFFERS,
    INCONCLUSIVE as INCONCLUSIVE,
    RULE as RULE,
)
from .exact_claims import HIGHEST_FITTED as HIGHEST_FITTED, top_pair_result as top_pair_result
from .published import (
    CITATION as CITATION,
    COLUMNS as COLUMNS,
    TABLE_1 as TABLE_1,
    TABLE_2 as TABLE_2,
    TOYS as TOYS,
    X_MAXES as X_MAXES,
    published_a_mu as published_a_mu,
)
from .recipe import Entry as Entry, final_results as final_results
from .reproduction import (
    Reproduction as Reproduction,
    check_size as check_size,
    reproduce as reproduce,
)
from .series_claims import HIGHEST_QUOTED as HIGHEST_QUOTED
from .toy_claims import qed_parameters as qed_parameters
