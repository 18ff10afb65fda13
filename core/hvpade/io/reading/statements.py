"""What the lines above a table state, and the lines with which hvpade states it."""

import re

from ..._base import Finding
from ...data import tag_of, tagged
from .choices import BY_RATE
from .headers import Header, understand
from .table import Table

# The first line of a data set that hvpade wrote, whose order and units are beyond doubt.
OWN_FILE = "hvpade data set (format 1)"
BINS_AVERAGED, BINS_BY_RATE = "Bins: averaged", "Bins: averaged by rate"
SHIFT = "shift: "

# "Beam energy: 160 GeV", or HEPData's "E(beam) [GeV],160". It must be the whole line.
_BEAM = re.compile(
    r"\W*(?:(?:muon )?beam[ _]?energy|e[ _(]*beam\)?)(?P<unit>[ _\[(]*gev[\])]?)?[\s:=,;]*"
    r"(?P<energy>\d+(?:\.\d+)?)\s*(?(unit)|gev)[\s.,;]*",
    re.IGNORECASE,
)
# "All errors are given in percent", or "Uncertainties: 95% CL".
_OF_ERRORS = re.compile(
    r"\W*(?:all |the )*(?:err|errors?|uncertainty|uncertainties)(?: are| is| ?[:=])?"
    r"(?: (?:all|given|quoted|in|as|at|an?|the)\b)*(?P<what>\s.*)",
    re.IGNORECASE,
)
_NOTE = re.compile(r"Note(?: \[(\w+ [\w-]+)\])?: (.*)")


def is_own_file(table: Table) -> bool:
    return any(line.strip('",;\t ') == OWN_FILE for line in table.preamble)


def beam_line(energy: float) -> str:
    return f"Beam energy: {energy:.15g} GeV"


def stated_beam_energy(table: Table) -> float | None:
    """The beam's energy in GeV, if the file states just one."""
    energies = {float(m["energy"]) for m in map(_BEAM.fullmatch, table.preamble) if m}
    return energies.pop() if len(energies) == 1 else None


def stated_of_errors(table: Table) -> Header | None:
    """What a line says of all the errors, if every word of it is understood."""
    for match in filter(None, map(_OF_ERRORS.fullmatch, table.preamble)):
        said = understand(f"err {match['what']}")
        if said.role == "error" and not (said.labels or said.doubts or said.size):
            return said
    return None


def stated_averaging(table: Table) -> bool | str | None:
    lines = [line.strip('",;\t .') for line in table.preamble]
    if BINS_BY_RATE in lines:
        return BY_RATE
    return True if BINS_AVERAGED in lines else None


def variable_line(variable: str) -> str:
    return f"Measured against: {variable}"


def stated_variable(table: Table, variables: list[str]) -> str | None:
    return next((name for name in variables if variable_line(name) in table.preamble), None)


def note_line(note: Finding) -> str:
    return f"Note: {note}" if tag_of(note) == "note remark" else f"Note [{tag_of(note)}]: {note}"


def stored_notes(table: Table) -> list[Finding]:
    """The notes of a data set that hvpade wrote."""
    return [tagged(m[2], m[1]) for m in map(_NOTE.fullmatch, table.preamble) if m]
