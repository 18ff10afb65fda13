"""Settings of the Toys view."""

from .declaring import group, setting
from .fit import MAX_FREE_REPLICAS
from .kinds import Choice, Flag, FormTitles, Whole


@group
class ToysSettings:
    """What the Toys view adds to the shared settings."""

    toys: int = setting(
        1000,
        "Toys",
        f"How many data sets are simulated and fitted (at most {MAX_FREE_REPLICAS} without "
        "constraints, where fits are slow). The paper has 1000.",
        Whole(100, 10_000, log=True),
    )
    published: bool = setting(
        True,
        "Show the published values",
        "Overlay the paper's Tables 1 and 2. They hold for its own truth and experiment, at x_max "
        "= 0.99, 0.995, 0.997 and 1.",
        Flag(),
    )
    band_form: str = setting(
        "P2/2",
        "Bands of",
        "The approximant whose pointwise bands are drawn. If it is not among those fitted, the "
        "first of them stands in.",
        Choice(FormTitles()),
    )
