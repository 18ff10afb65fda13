from .reading import example as example, read as read
from .reading.bounds import read_bounds as read_bounds
from .reading.choices import ChoiceNeeded as ChoiceNeeded, Choices as Choices, Question as Question
from .reading.previews import Preview as Preview, preview as preview, preview_r as preview_r
from .reading.r_table import read_truth as read_truth
from .writing import write as write
from .writing.blinding import Blinded as Blinded, blind as blind, check_folder as check_folder
from .writing.comparisons import ComparisonExport as ComparisonExport
from .writing.data_sets import data_csv as data_csv, measured_csv as measured_csv
from .writing.export import FILE_NAMES as FILE_NAMES, Export as Export
from .writing.files import write_atomically as write_atomically, write_folder as write_folder
from .writing.formats import Formats as Formats
from .writing.offsets import check_phrase as check_phrase
from .writing.options import (
    check_tail as check_tail,
    check_toys as check_toys,
    named_observables as named_observables,
)
from .writing.root import measured_root as measured_root
from .writing.strict_json import json_text as json_text
