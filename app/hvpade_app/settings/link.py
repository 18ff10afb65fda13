"""Settings as the query string of a link. Only those that differ from the defaults are in it."""

from typing import Any
from urllib.parse import parse_qsl, urlencode

from hvpade._base import BadInputError

from . import DECLARATIONS, Settings, declaration_of
from .kinds import Upload

# These belong to Voila and Jupyter.
_HOST_PARAMETERS = ("theme", "voila-theme", "template", "voila-template", "token")
_LONGEST = 20_000
_UPLOADS = {name: d.kind for name, d in DECLARATIONS.items() if isinstance(d.kind, Upload)}


def _uses_files(settings: Settings) -> bool:
    return any(getattr(settings, kind.switch[0]) == kind.switch[1] for kind in _UPLOADS.values())


def to_query(settings: Settings) -> str:
    """The query string. A file cannot travel in a link, and nor does the choice to use it."""
    switches = [kind.switch for kind in _UPLOADS.values()]
    texts = {
        name: DECLARATIONS[name].kind.to_text(value)
        for name, value in settings.differences().items()
        if name not in (*_UPLOADS, "pinned") and (name, value) not in switches
    }
    if settings.pinned is not None and not _uses_files(settings.pinned):
        texts["pinned"] = to_query(settings.pinned)
    return urlencode(texts, safe=",/")


def from_query(query: str) -> Settings:
    """The settings in a query string."""
    if len(query) > _LONGEST:
        raise BadInputError(f"The link is over {_LONGEST:,} characters long. Ask for a new one.")
    if query.count("pinned") > 1:
        raise BadInputError("The link pins more than one result. Ask for a new one.")
    values: dict[str, Any] = {}
    for name, text in parse_qsl(query.removeprefix("?"), keep_blank_values=True):
        if name == "pinned":
            values[name] = from_query(text)
        elif name not in _HOST_PARAMETERS:
            declared = declaration_of(name)
            values[name] = declared.kind.from_text(declared.plain_label, text)
    settings = Settings(**values)
    if _uses_files(settings):
        raise BadInputError("A link cannot hold a file. Ask for the saved analysis instead.")
    return settings
