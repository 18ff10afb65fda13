"""The options that several commands share."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hvpade._base import BadInputError

from .parsing import section, together

if TYPE_CHECKING:
    from hvpade import Bounds, Constraints, Truth

NUMBER = r"[-+−]?\.?\d[\d./]*(?:(?:[ed]|\*\^)[-+]?\d+)?"

method = section("Method")
assumption = section("Bounds on R(s)")
output = section("Output")


def approximants_option(default: str) -> Any:
    return method(
        "--approximants",
        like=r"[a-z]\d+/\d+|QED|CL?\d+",
        metavar="NAME...",
        help=f"The forms, such as P2/2 D2/3 QED C3 CL3.  [default: {default}]",
    )


x_max_option = method(
    "--x-max", type=float, default=1.0, show_default=True, metavar="X", help="Integrate up to X."
)
# The choices of `Truth.read`, and the options that make them.
TRUTH_CHOICES = {"value": "truth_column", "unit": "truth_unit", "quantity": "truth_quantity"}
truth_options = together(
    method(
        "--truth",
        default="paper",
        show_default=True,
        metavar="NAME",
        help="paper, nsk, knt18, alphaqed19, lattice-like, kloe-like, or an R(s) table's file.",
    ),
    method("--truth-column", metavar="COLUMN", help="The column of that file that holds R."),
    method("--truth-unit", metavar="GeV|MeV", help="The unit of its energies."),
    method("--truth-quantity", metavar="R|nb|pb", help="It holds R, or a cross section."),
)
fitting_options = together(
    method(
        "--constraints",
        type=click.Choice(["physical", "paper", "free"], case_sensitive=False),
        default="physical",
        show_default=True,
        help="The limits on each fit's parameters.",
    ),
    method(
        "--threshold",
        type=float,
        metavar="T",
        help="The lowest t of a pole or cut, in GeV².  [default: 4m_π²; 1e-4 under paper]",
    ),
    method(
        "--p22-floor", type=float, metavar="U", help="Under paper, the least 1/t of P2/2's poles."
    ),
    method("--seed", type=int, default=0, show_default=True, metavar="S", help="Fixes the noise."),
)
bounds_options = together(
    assumption(
        "--bounds",
        default="none",
        show_default=True,
        metavar="NAME|FILE",
        help="What the envelope assumes: none, high-energy, rho-free or measured; or a file with "
        "the columns sqrt_s_low, sqrt_s_high, R_low and R_high; or an R(s) table.",
    ),
    assumption(
        "--bounds-tolerance",
        type=float,
        metavar="SHARE",
        help="How far each mean of R may differ.  [default: 0.1; 0.2 for measured]",
    ),
    assumption(
        "--bounds-free",
        type=float,
        nargs=2,
        metavar="LOW HIGH",
        help="The √s in GeV left free, in place of the preset's; 0 0 for none.",
    ),
)
delta_chi2_option = method(
    "--delta-chi2",
    type=float,
    default=1.0,
    show_default=True,
    metavar="D",
    help="The envelope holds the functions within D of the best χ².",
)
observables_option = method(
    "--observable",
    "observables",
    like=r"(?:a_|nlo|slope|window|dalpha)\w*(?:@[^\s,]*)?",
    metavar="NAME...",
    help="Also give nlo, a_e, a_tau, slope, window_sd, window_w, window_ld, or dalpha@Q2 (GeV²).",
)
tail_option = method(
    "--tail",
    type=float,
    nargs=2,
    metavar="VALUE ERROR",
    help="Complete a_μ with the part above x_max, in units of 1e-11.",
)
output_options = together(
    output("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else."),
    output(
        "--out",
        type=click.Path(file_okay=False, path_type=Path),
        metavar="DIR",
        help="Write the results, curves and figures into DIR.",
    ),
)
progress_option = output(
    "--progress/--no-progress",
    default=None,
    help="Show a progress bar on standard error.  [default: in a terminal]",
)


def chosen_constraints(flags: dict[str, Any]) -> "Constraints":
    """The constraints that the flags describe."""
    from hvpade import Constraints

    name, threshold, p22_floor = flags["constraints"], flags["threshold"], flags["p22_floor"]
    if p22_floor is None:
        return Constraints(name, threshold=threshold)
    if name != "paper":
        raise BadInputError(
            "--p22-floor applies to the paper's constraints. Add --constraints paper."
        )
    return Constraints(name, threshold=threshold, p22_floor=p22_floor)


def chosen_bounds(flags: dict[str, Any], threshold: float) -> "Bounds":
    """The bounds that the flags describe."""
    return bounds_named(flags["bounds"], threshold, flags["bounds_tolerance"], flags["bounds_free"])


def bounds_named(
    name: str,
    threshold: float,
    tolerance: float | None = None,
    free: tuple[float, ...] | None = None,
) -> "Bounds":
    """A preset, or the bounds of a file."""
    from hvpade import Bounds
    from hvpade.physics import BOUNDS_NAMES

    from .reading import naming_flags

    if name.lower() == "none" and (tolerance, free) != (None, None):
        raise BadInputError(
            "--bounds-tolerance and --bounds-free change a preset. Add one: --bounds rho-free."
        )
    free = () if free == (0, 0) else free
    if name.lower() in BOUNDS_NAMES:
        return Bounds.named(name.lower(), tolerance, free, threshold)
    if not Path(name).exists():
        raise BadInputError(
            f"--bounds {name} is neither a preset nor a file. "
            f"Give one of {', '.join(BOUNDS_NAMES)}, or the path of a table."
        )
    from hvpade.io import read_bounds

    with naming_flags(name, {}):
        return read_bounds(name, threshold=threshold, tolerance=tolerance, free=free)


def named_files(flags: dict[str, Any]) -> list[Path]:
    """The files that stand where a preset's or a truth's name might."""
    return [Path(flags[name]) for name in ("bounds", "truth") if name in flags]


def truth_named(name: str, flags: Mapping[str, Any] | None = None) -> "Truth":
    """A built-in truth, or that of an R(s) table."""
    from hvpade import Truth
    from hvpade.io import read_truth
    from hvpade.physics import TRUTH_NAMES

    from .reading import naming_flags

    choices = {choice: (flags or {}).get(flag) for choice, flag in TRUTH_CHOICES.items()}
    typed = {choice: "--" + flag.replace("_", "-") for choice, flag in TRUTH_CHOICES.items()}
    if name.lower() in TRUTH_NAMES:
        for choice in filter(choices.get, choices):
            raise BadInputError(f"{typed[choice]} applies to an R(s) table. Give --truth FILE.")
        return Truth.named(name)
    if not Path(name).exists():
        raise BadInputError(
            f"--truth {name} is neither a truth nor a file. "
            f"Give one of {', '.join(TRUTH_NAMES)}, or the path of an R(s) table."
        )
    with naming_flags(name, typed if flags else {}):
        return read_truth(name, **choices)
