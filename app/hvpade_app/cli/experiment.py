"""The simulated experiment as flags."""

from dataclasses import fields
from typing import TYPE_CHECKING, Any

from hvpade._base import BadInputError

from . import options
from .parsing import FILE, section, together, typed_flags

if TYPE_CHECKING:
    from hvpade import DataSet, Experiment

_setting = section("Experiment (the defaults reconstruct the paper's)")
experiment_options = together(
    _setting("--window", type=float, nargs=2, metavar="A B", help="The range of x.  [0.2 0.93]"),
    _setting("--bins", type=int, metavar="N", help="The number of equal bins.  [30]"),
    _setting(
        "--profile",
        metavar="NAME",
        help="The errors: counting, linear, geometric, constant or custom.  [counting]",
    ),
    _setting("--luminosity", type=float, metavar="L", help="Counting: in nb⁻¹.  [1.5e7]"),
    _setting("--beam-energy", type=float, metavar="E", help="Counting: in GeV.  [150]"),
    _setting(
        "--first-error", type=float, metavar="R", help="Linear, geometric: relative.  [0.067]"
    ),
    _setting("--last-error", type=float, metavar="R", help="Linear, geometric: relative.  [0.007]"),
    _setting("--relative-error", type=float, metavar="R", help="Constant: in each bin.  [0.01]"),
    _setting(
        "--custom-errors",
        like=options.NUMBER,
        metavar="R...",
        help="Custom: the relative error of each bin.",
    ),
    _setting("--error-scale", type=float, metavar="F", help="Multiplies each bin's error.  [1]"),
    _setting(
        "--normalisation",
        type=float,
        metavar="R",
        help="The cross section's relative error; 1e-5 is 10 ppm.  [0]",
    ),
    _setting(
        "--variable",
        metavar="NAME",
        help="Counting: what events are binned in: theta_e, theta_mu, E_e, t, Q2 or x.  [theta_e]",
    ),
    _setting("--theta-e-max", type=float, metavar="MRAD", help="Counting: cut on θ_e.  [none]"),
    _setting("--theta-mu-min", type=float, metavar="MRAD", help="Counting: cut on θ_μ.  [none]"),
    _setting("--beam-energy-error", type=float, metavar="E", help="Counting: in GeV.  [0]"),
    _setting("--angle-scale-error", type=float, metavar="R", help="Counting: relative.  [0]"),
    _setting("--averaged", is_flag=True, help="The values are bin averages."),
    _setting(
        "--outside-point",
        "outside",
        type=float,
        nargs=2,
        multiple=True,
        metavar="Q2 R",
        help="Add a point at Q² (GeV²) with the relative error R. May be repeated.",
    ),
    _setting(
        "--like",
        type=FILE,
        metavar="FILE",
        help="Take the points and errors of this data file, in place of all the above.",
    ),
)


def chosen_experiment(settings: dict[str, Any]) -> "Experiment | DataSet":
    """The experiment that the typed flags describe, or the data set that stands for one."""
    from hvpade import Experiment
    from hvpade.data import PROFILES_OF
    from hvpade.io import read

    from .reading import naming_flags

    own = {"like", *(field.name for field in fields(Experiment))}
    flags = {name: flag for name, flag in typed_flags().items() if name in own}
    given = {name: settings[name] for name in flags}
    if like := given.pop("like", None):
        if given:
            raise BadInputError(f"--like sets the whole experiment. Leave out {flags[min(given)]}.")
        with naming_flags(like, {}):
            return read(like)
    implied = (PROFILES_OF[name][0] for name in given if name in PROFILES_OF)
    profile = given.setdefault("profile", next(implied, "counting"))
    if "custom_errors" in given:
        given.setdefault("bins", len(given["custom_errors"]))
    for name in given.keys() & PROFILES_OF.keys():
        if profile not in PROFILES_OF[name]:
            raise BadInputError(
                f"{flags[name]} has no effect on the {profile} profile. "
                f"Leave it out, or give --profile {PROFILES_OF[name][0]}."
            )
    return Experiment(**given)
