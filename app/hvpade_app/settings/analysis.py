"""A whole analysis as one JSON file: every setting, with the numbers read from any upload."""

import json
import math
import os
import warnings
from dataclasses import fields
from pathlib import Path
from typing import Any

from hvpade import DataSet, Finding, ResultWarning, Truth
from hvpade._base import MAX_FILE_BYTES, BadInputError, check_number
from hvpade.data import tag_of, tagged
from hvpade.io import json_text, write_atomically
from hvpade.physics import Bounds

from . import DECLARATIONS, Settings, declaration_of
from .drawn import changes_since, drawn_from
from .kinds import Upload

FORMAT, VERSION = "hvpade analysis", 1
_CURE = "Open a file that was made with Save."


def analysis_text(settings: Settings) -> str:
    """The file's text. Defaults are written too, so that it means the same if they change."""
    return json_text(_record(settings))


def _record(settings: Settings) -> dict[str, Any]:
    values = {name: getattr(settings, name) for name in DECLARATIONS}
    for name, value in values.items():
        if isinstance(value, DataSet | Truth | Bounds):
            values[name] = {field.name: getattr(value, field.name) for field in fields(value)}
        elif isinstance(value, Settings):
            values[name] = _record(value)
    data_sets = {n: v for n, v in settings.uploads().items() if isinstance(v, DataSet)}
    return {
        "format": FORMAT,
        "version": VERSION,
        "settings": values,
        "notes": {name: list(map(tag_of, data.notes)) for name, data in data_sets.items()},
        "drawn": drawn_from(settings),
    }


def read_analysis(content: str | bytes) -> tuple[Settings, list[Finding]]:
    """The settings in a file's content, and what comes out otherwise than when it was saved."""
    try:
        saved = json.loads(content)
    except (ValueError, RecursionError):
        raise BadInputError(f"This file is not JSON, or is cut short. {_CURE}") from None
    return _opened(saved, may_pin=True)


def parse_analysis(content: str | bytes) -> Settings:
    """The settings of `read_analysis`, with its findings raised: the settings cannot hold them."""
    settings, findings = read_analysis(content)
    for finding in findings:
        warnings.warn(ResultWarning(finding), stacklevel=3)
    return settings


def _opened(saved: Any, *, may_pin: bool) -> tuple[Settings, list[Finding]]:
    """Any setting that the file lacks takes its default."""
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise BadInputError(f"This file is not an hvpade analysis. {_CURE}")
    if saved.get("version") != VERSION:
        raise BadInputError(
            f"This analysis has format version {saved.get('version')!s:.20}, and this hvpade reads "
            f"version {VERSION}. Update hvpade."
        )
    if not isinstance(saved.get("settings"), dict):
        raise BadInputError(f"This analysis has no settings. {_CURE}")
    tags = saved["notes"] if isinstance(saved.get("notes"), dict) else {}
    values = {name: _restored(name, v, tags.get(name)) for name, v in saved["settings"].items()}
    of_pin: list[Finding] = []
    if may_pin and values.get("pinned") is not None:
        values["pinned"], of_pin = _opened(values["pinned"], may_pin=False)
    settings = Settings(**values)
    own = changes_since(saved.get("drawn"), settings)
    return settings, own + [finding.about("The pinned result") for finding in of_pin]


def _restored(name: str, value: Any, tags: Any) -> Any:
    kind = declaration_of(name).kind
    if not isinstance(kind, Upload) or value is None:
        return value
    try:
        if not all(isinstance(note, str) for note in (value | {}).get("notes", ())):
            raise TypeError
        if tags and len(tags) == len(value["notes"]):
            value = value | {"notes": list(map(tagged, value["notes"], tags))}
        if kind.holds is Bounds:
            # JSON has no infinity, and no other end of a range can be missing.
            ranges = [[math.inf if end is None else end for end in row] for row in value["ranges"]]
            value = value | {"ranges": ranges}
        if kind.holds is DataSet:
            value = value | {"checked": True}
        made = kind.holds(**value | {"name": str(value["name"])})
        if isinstance(made, Truth):
            check_number("The truth's threshold", made.threshold, above=0)
    except (TypeError, KeyError):
        raise BadInputError(f"The analysis's {name} is damaged. Save the analysis again.") from None
    return made


def save_analysis(settings: Settings, path: str | os.PathLike[str]) -> Path:
    """Write an analysis as one JSON file. A failure leaves an older file whole.

    Args:
        settings: the analysis, such as `dashboard.settings`, with any uploads.
        path: the file to write.

    Returns:
        The file's path.

    Examples:
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     save_analysis(Settings(seed=7), f"{folder}/analysis.json").name
        'analysis.json'
    """
    return write_atomically(path, analysis_text(settings))


def open_analysis(path: str | os.PathLike[str]) -> Settings:
    """Read a saved analysis, to show with `Dashboard(settings)`.

    If its seed or its toy does not come out as when it was saved, this raises a `ResultWarning`
    with the code `seed-changed` or `toy-changed`.

    Args:
        path: a file made by Save, `save_analysis` or `hvpade fit --save`.

    Returns:
        Its settings, with any data that it holds.

    Examples:
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     open_analysis(save_analysis(Settings(seed=7), f"{folder}/analysis.json"))
        Settings(seed=7)
    """
    try:
        with Path(path).expanduser().open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise BadInputError(f"Cannot read {path}: {error.strerror}. Check its name.") from None
    if len(content) > MAX_FILE_BYTES:
        raise BadInputError(f"{path} is over {MAX_FILE_BYTES / 1e6:g} MB. Give a saved analysis.")
    return parse_analysis(content)
