from . import limits as limits
from .by_name import ByName as ByName
from .checks import (
    check_array as check_array,
    check_choice as check_choice,
    check_count as check_count,
    check_number as check_number,
    check_seed as check_seed,
)
from .chi2 import BAD_FIT as BAD_FIT, is_bad_fit as is_bad_fit, p_value_of as p_value_of
from .display import Displays as Displays
from .drawing import Draws as Draws
from .encoding import in_ascii as in_ascii, spell_out_on as spell_out_on
from .errors import (
    BadInputError as BadInputError,
    InputError as InputError,
    NumericalError as NumericalError,
)
from .escaping import Html as Html, Latex as Latex, csv_table as csv_table, latex_text as latex_text
from .estimate import (
    QUANTILES as QUANTILES,
    Estimate as Estimate,
    Printed as Printed,
    number_text as number_text,
    numbers as numbers,
    raised as raised,
)
from .findings import (
    LEVELS as LEVELS,
    Finding as Finding,
    ResultWarning as ResultWarning,
    level_of as level_of,
    quietly as quietly,
    sentences as sentences,
    warnings_in as warnings_in,
    warns_of as warns_of,
)
from .limits import (
    MAX_COLUMNS as MAX_COLUMNS,
    MAX_CORRELATED_ROWS as MAX_CORRELATED_ROWS,
    MAX_FILE_BYTES as MAX_FILE_BYTES,
    MAX_FILE_CELLS as MAX_FILE_CELLS,
    MAX_FILE_LINES as MAX_FILE_LINES,
    MAX_FIT_PARAMETERS as MAX_FIT_PARAMETERS,
    MAX_FREE_FIT_ROWS as MAX_FREE_FIT_ROWS,
    MAX_JSON_BYTES as MAX_JSON_BYTES,
    MAX_ROWS as MAX_ROWS,
    MAX_SERIES_PARAMETERS as MAX_SERIES_PARAMETERS,
    MAX_TABLES as MAX_TABLES,
    MAX_TOYS as MAX_TOYS,
    MAX_UNPACKED_ROOT_BYTES as MAX_UNPACKED_ROOT_BYTES,
    MAX_UNPACKED_XLSX_BYTES as MAX_UNPACKED_XLSX_BYTES,
    MAX_YAML_ALIASES as MAX_YAML_ALIASES,
    MAX_YAML_BYTES as MAX_YAML_BYTES,
    MAX_YAML_DEPTH as MAX_YAML_DEPTH,
    MAX_YAML_NODES as MAX_YAML_NODES,
)
from .table import Cell as Cell, Share as Share, Summary as Summary, Table as Table
from .typing import (
    Complexes as Complexes,
    Floats as Floats,
    Integers as Integers,
    Mask as Mask,
    Progress as Progress,
)
from .version import __version__ as __version__
