from . import limits as limits
from .by_name import ByName as ByName
from .display import Displays as Displays, Summary as Summary
from .errors import (
    InputError as InputError,
    check_array as check_array,
    check_choice as check_choice,
    check_count as check_count,
    check_number as check_number,
    check_seed as check_seed,
)
from .estimate import QUANTILES as QUANTILES, Estimate as Estimate, decimals as decimals
from .limits import (
    MAX_COLUMNS as MAX_COLUMNS,
    MAX_CORRELATED_ROWS as MAX_CORRELATED_ROWS,
    MAX_FILE_BYTES as MAX_FILE_BYTES,
    MAX_FILE_CELLS as MAX_FILE_CELLS,
    MAX_FILE_LINES as MAX_FILE_LINES,
    MAX_FIT_PARAMETERS as MAX_FIT_PARAMETERS,
    MAX_FREE_FIT_ROWS as MAX_FREE_FIT_ROWS,
    MAX_ROWS as MAX_ROWS,
    MAX_SERIES_PARAMETERS as MAX_SERIES_PARAMETERS,
    MAX_TABLES as MAX_TABLES,
    MAX_TOYS as MAX_TOYS,
    MAX_UNPACKED_XLSX_BYTES as MAX_UNPACKED_XLSX_BYTES,
    MAX_YAML_ALIASES as MAX_YAML_ALIASES,
    MAX_YAML_BYTES as MAX_YAML_BYTES,
    MAX_YAML_DEPTH as MAX_YAML_DEPTH,
    MAX_YAML_NODES as MAX_YAML_NODES,
)
from .typing import (
    Complexes as Complexes,
    Floats as Floats,
    Integers as Integers,
    Mask as Mask,
    Progress as Progress,
)
