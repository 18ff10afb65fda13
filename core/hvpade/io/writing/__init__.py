"""Results, curves and data sets as JSON, CSV, LaTeX, text and HTML."""

import os
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ..._base import BadInputError, Finding, ResultWarning, Table
from ...data import DataSet
from ...inference import Fits, SeriesApproximants
from ...physics import Quantity, check_x_max
from ...studies import Comparison, Study
from .blinding import Blinded, check_folder
from .comparisons import ComparisonExport
from .data_sets import data_csv, measured_csv
from .export import Export
from .files import write_atomically, write_folder
from .formats import FORMATS, Formats, OneTable
from .root import measured_root

# Programs may pass these with any result, so they are never refused there.
_ONLY_WARNED_OF = ("x_max", "delta_chi2", "threshold", "tail")


def write(
    result: Any,
    path: str | os.PathLike[str],
    *,
    x_max: float = 1.0,
    delta_chi2: float = 1.0,
    threshold: float | None = None,
    tail: tuple[float, float] | None = None,
    observables: Quantity | Iterable[Quantity] = (),
    exclude: float | Sequence[float] = (),
    exclusion_toys: int = 0,
    budget: bool | None = None,
    coverage: int = 0,
    calibrate: int = 0,
    variable: str | None = None,
) -> Path:
    """Write a result with its assumptions and provenance, or a data set that `read` gives back.

    Fits come with their envelope under their own `bounds`, the ladder of assumptions, and how
    strongly they exclude the published values.

    Args:
        result: what `fit`, `study`, `from_series`, `compare`, `blind` or `read` returns. Any
            other result, or its `summary()`, is written as that table.
        path: a `.json`, `.csv`, `.tex`, `.txt` or `.html` file; `.csv` for a data set, or
            `.root` for its R_had as histograms. A folder, or a name with no suffix, gets all five,
            the curves with their bands, and the data.
        x_max: the upper end of the integral.
        delta_chi2: that of the envelope.
        threshold: that of the envelope of fits, in GeV²; the default is that of their bounds.
        tail: the value and error of the part of a_μ above `x_max`, in units of 1e-11.
        observables: others to give beside a_μ, or their names; for fits, with their correlations.
        exclude: for fits, values of a_μ to test, in units of 1e-11 and with any tail.
        exclusion_toys: how many toys check each of those significances; 0 leaves them nominal.
        budget: for fits, whether to give the error budget. By default, if there are systematics.
        coverage: for fits, how many toys of each truth `own_coverage` is measured on; 0 for none.
        calibrate: for fits, how many toys of each spectrum `calibrate` gets; 0 for none.
        variable: for a data set with a beam energy, write R_had against this: `theta_e`,
            `theta_mu`, `E_e`, `t`, `Q2` or `x`.

    Returns:
        The path that was written.

    Examples:
        >>> import json, tempfile
        >>> import hvpade
        >>> data = hvpade.Experiment().exact("knt18")
        >>> fits = hvpade.fit(data, "P2/2", replicas=0, bounds="rho-free")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = hvpade.write(fits, f"{folder}/result.json", observables=["a_tau"])
        ...     record = json.loads(path.read_text())
        >>> round(record["envelope"]["high"]), round(record["observables"]["a_tau"]["high"])
        (6969, 369)
    """
    options: dict[str, Any] = {"x_max": x_max, "delta_chi2": delta_chi2, "threshold": threshold}
    options |= {"tail": tail, "observables": observables, "exclude": exclude, "budget": budget}
    options |= {"exclusion_toys": exclusion_toys, "coverage": coverage, "calibrate": calibrate}
    suffix = Path(path).suffix.lower()
    if isinstance(result, DataSet):
        _refuse(options, "a data set", _ONLY_WARNED_OF)
        if suffix == ".root":
            return write_atomically(path, measured_root(result, variable))
        if suffix != ".csv":
            raise BadInputError(f"A data set is written as CSV. End {path} with .csv, or .root.")
        text = data_csv(result) if variable is None else measured_csv(result, variable)
        return write_atomically(path, text)
    if variable is not None:
        raise BadInputError("variable applies to a data set. Leave it out, or write result.data.")
    export = _formats(result, options)
    if not suffix or os.fspath(path).endswith(("/", os.sep)) or Path(path).is_dir():
        if isinstance(export, Blinded):
            check_folder(path)
        return write_folder(path, export.files())
    if suffix not in FORMATS:
        raise BadInputError(
            f"{suffix} is not a format. Use {', '.join(FORMATS)}, or end a folder with /."
        )
    return write_atomically(path, getattr(export, FORMATS[suffix])())


def _formats(result: Any, options: dict[str, Any]) -> Formats:
    if isinstance(result, Fits | Study | SeriesApproximants):
        export = Export(result, **options)
        if not isinstance(result, Fits):
            unused = ["threshold", *([] if "envelope" in export.record else ["delta_chi2"])]
            _refuse({name: options[name] for name in unused}, "this result", _ONLY_WARNED_OF)
        return export
    if isinstance(result, Comparison):
        result = ComparisonExport(result)
    if isinstance(result, Formats):
        _refuse(options, "a result that is finished")
        return result
    if not isinstance(result, Table) and hasattr(result, "summary"):
        x_max = check_x_max(options.pop("x_max"))
        result = result.summary() if x_max == 1 else result.summary(x_max)
    if not isinstance(result, Table):
        raise BadInputError(
            f"This {type(result).__name__} cannot be written. Give a result or a data set."
        )
    _refuse(options, "a table")
    return OneTable(result)


def _refuse(options: dict[str, Any], what: str, lenient: Sequence[str] = ()) -> None:
    """An argument that would change nothing is a mistake."""
    for name, value in options.items():
        usual = write.__kwdefaults__[name]  # type: ignore[index]
        if isinstance(value, type(usual) | int) and value == usual:
            continue
        text = f"{name} has no effect on {what}. Leave it out."
        if name not in lenient:
            raise BadInputError(text)
        warnings.warn(ResultWarning(Finding.warning("unused-argument", text)), stacklevel=3)
