"""What a seed gave when an analysis was saved, to notice if it gives something else later."""

from contextlib import suppress
from typing import Any

import numpy as np

from hvpade import DataSet, Finding, InputError, __version__
from hvpade.data import noise_checksums

from . import Settings
from .inputs import data_of

# As a share of each point's error. Rounding differs between machines, but by far less.
_SAME_TOY = 1e-4


def drawn_from(settings: Settings) -> dict[str, Any]:
    """The record to save. A study's toys are too many, so checksums stand for them."""
    toy = _toy(settings)
    return {
        "hvpade": __version__,
        "numpy": np.__version__,
        "noise": noise_checksums(settings.seed),
        "toy": None if toy is None else {"dalpha_had": toy.dalpha_had, "err": toy.err},
    }


def changes_since(drawn: Any, settings: Settings) -> list[Finding]:
    """What differs from the record. A file without one has nothing to compare."""
    if not isinstance(drawn, dict):
        return []
    cure = (
        f"For the same numbers, use the versions that saved it: hvpade {drawn.get('hvpade')!s:.20} "
        f"and NumPy {drawn.get('numpy')!s:.20}."
    )
    toy, saved = _toy(settings), drawn.get("toy")
    if toy is not None and isinstance(saved, dict):
        limit = _SAME_TOY * toy.err
        if not all(_agree(saved.get(n), getattr(toy, n), limit) for n in ("dalpha_had", "err")):
            text = (
                "This analysis's toy does not come out as it did when it was saved, so the results "
                f"differ too. The file keeps the old values under “drawn”. {cure}"
            )
            return [Finding.warning("toy-changed", text)]
    if not _agree(drawn.get("noise"), np.array(noise_checksums(settings.seed)), 1e-6):
        text = (
            "This analysis's seed gives other random numbers than when it was saved, so replicas "
            f"and studies differ within their statistical errors. {cure}"
        )
        return [Finding.warning("seed-changed", text)]
    return []


def _toy(settings: Settings) -> DataSet | None:
    if settings.source == "toy":
        with suppress(InputError):  # settings that give no result may be saved all the same
            return data_of(settings)
    return None


def _agree(saved: Any, now: np.ndarray, limit: Any) -> bool:
    try:
        then = np.array(saved, float)
    except (TypeError, ValueError, OverflowError):
        return False
    return then.shape == now.shape and bool(np.all(np.abs(then - now) <= limit))
