"""A whole analysis as one JSON file: every setting, with the numbers read from any upload."""

import json
import os
from dataclasses import fields
from pathlib import Path
from typing import Any

from hvpade import DataSet, Truth
from hvpade._base import MAX_FILE_BYTES, BadInputError, check_number
from hvpade.data import tag_of, tagged
from hvpade.io import json_text, write_atomically

from . import DECLARATIONS, Settings, declaration_of
from .kinds import Upload

FORMAT, VERSION = "hvpade analysis", 1


def analysis_text(settings: Settings) -> str:
    """The file's text. Defaults are written too, so that it means the same if they change."""
    values = {name: getattr(settings, name) for name in DECLARATIONS}
    for name, value in values.items():
        if isinstance(value, DataSet | Truth):
            values[name] = {field.name: getattr(value, field.name) for field in fields(value)}
    data_sets = {n: v for n, v in settings.uploads().items() if isinstance(v, DataSet)}
    tags = {name: list(map(tag_of, data.notes)) for name, data in data_sets.items()}
    return json_text({"format": FORMAT, "version": VERSION, "settings": values, "notes": tags})


def parse_analysis(content: str | bytes) -> Settings:
    """The settings in a file's content. Any that it lacks take their defaults."""
    cure = "Open a file that was made with Save."
    try:
        saved = json.loads(content)
    except (ValueError, RecursionError):
        raise BadInputError(f"This file is not JSON, or is cut short. {cure}") from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise BadInputError(f"This file is not an hvpade analysis. {cure}")
    if saved.get("version") != VERSION:
        raise BadInputError(
            f"This analysis has format version {saved.get('version')!s:.20}, and this hvpade reads "
            f"version {VERSION}. Update hvpade."
        )
    if not isinstance(saved.get("settings"), dict):
        raise BadInputError(f"This analysis has no settings. {cure}")
    tags = saved["notes"] if isinstance(saved.get("notes"), dict) else {}
    values = saved["settings"].items()
    return Settings(**{name: _restored(name, value, tags.get(name)) for name, value in values})


def _restored(name: str, value: Any, tags: Any) -> Any:
    kind = declaration_of(name).kind
    if not isinstance(kind, Upload) or value is None:
        return value
    try:
        if not all(isinstance(note, str) for note in (value | {}).get("notes", ())):
            raise TypeError
        if tags and len(tags) == len(value["notes"]):
            value = value | {"notes": list(map(tagged, value["notes"], tags))}
        made = kind.holds(**value | {"name": str(value["name"])})
        if isinstance(made, Truth):
            check_number("The truth's threshold", made.threshold, above=0)
    except (TypeError, KeyError):
        raise BadInputError(f"The analysis's {name} is damaged. Save the analysis again.") from None
    return made


def save_analysis(settings: Settings, path: str | os.PathLike[str]) -> Path:
    """Write an analysis, such as `dashboard.settings`. A failure leaves an older file whole."""
    return write_atomically(path, analysis_text(settings))


def open_analysis(path: str | os.PathLike[str]) -> Settings:
    """Read a saved analysis, to show with `Dashboard(settings)`."""
    try:
        with Path(path).expanduser().open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise BadInputError(f"Cannot read {path}: {error.strerror}. Check its name.") from None
    if len(content) > MAX_FILE_BYTES:
        raise BadInputError(f"{path} is over {MAX_FILE_BYTES / 1e6:g} MB. Give a saved analysis.")
    return parse_analysis(content)
