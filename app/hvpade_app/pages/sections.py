"""Sections of controls that several views share; `dataclasses.replace` folds or unfolds one."""

from dataclasses import fields

from hvpade.physics import SpectralModel

from ..widgets.sidebar import Section as Section

TRUTH = Section("Truth", ("truth", "truth_table"))
MODEL = Section("Model parameters", tuple(f.name for f in fields(SpectralModel)), folded=True)
TRUTH_AND_MODEL = Section("Truth", (*TRUTH.names, *MODEL.names), folded=True)
ERRORS = Section(
    "Errors",
    ("profile", "luminosity", "first_error", "last_error", "relative_error", "custom_errors"),
)
BINS = Section(
    "Beam, bins and systematics",
    (
        *("beam_energy", "window", "theta_e_max", "theta_mu_min", "bins", "averaged"),
        *("error_scale", "variable", "normalisation", "beam_energy_error", "angle_scale_error"),
    ),
    folded=True,
)
FITS = Section("Fits", ("approximants", "constraints", "x_max"))
BOUNDS = Section("", ("bounds", "bounds_table", "bounds_tolerance", "bounds_free"))
OBSERVABLE = Section("Observable", ("observable", "observable_q2"), folded=True)
OUTSIDE = Section(
    "Outside points", ("outside", "outside_q2", "outside_error", "outside_data"), folded=True
)
