"""A data set or a curve on its own, before anything is fitted."""

import numpy as np

from hvpade import DataSet, Truth
from hvpade.physics import Y_SCALE, Curve

from . import style
from .fit_scene import GRID
from .series import decades_axis
from .style import DATA, TRUTH, Figure, Style

_Q2 = np.geomspace(1e-3, 100, 160)
_CURVE = Style("#0072b2")


def points_figure(data: DataSet, truth: Truth | None) -> Figure:
    """Δα_had with its errors, against x."""
    y, error, traces = Y_SCALE * data.dalpha_had, Y_SCALE * data.err, []
    if truth is not None:
        x = 1 - np.geomspace(1 - data.x.min(), 1 - data.x.max(), 120)
        traces.append(style.line(x, Y_SCALE * truth.dalpha_had(x), TRUTH, "truth"))
    for name, rows in ((style.escape(data.name), ~data.outside), ("outside", data.outside)):
        if rows.any():
            errors, size = (error[rows], error[rows]), 5 if len(data) < 80 else 2.5
            marks = {"errors": errors, "size": size, "hollow": name == "outside"}
            traces.append(style.points(data.x[rows], y[rows], DATA, name, **marks))  # type: ignore[arg-type]
    axes = style.axis(style.X_TITLE), style.axis(style.DALPHA_TITLE)
    return style.figure(traces, *axes, showlegend=True, meta={"size": (560, 340)})


def curve_figure(curve: Curve, truth: Truth | None, kind: str) -> Figure:
    """The `curve` against Q², or its `integrand` against x."""
    name = style.escape(getattr(curve, "name", "") or "curve")
    traces = []
    for each, look, label in ((curve, _CURVE, name), (truth, TRUTH, "truth")):
        if each is not None:
            with np.errstate(all="ignore"):
                x, y = (GRID, each.integrand(GRID)) if kind == "integrand" else (_Q2, each(-_Q2))
            traces.append(style.line(x, y, look, label, width=2.2))
    if kind == "integrand":
        axes = style.axis(style.X_TITLE, (0, 1)), style.axis(style.INTEGRAND_TITLE)
    else:
        axes = decades_axis(style.Q2_TITLE, (_Q2[0], _Q2[-1])), style.axis(style.DALPHA_TITLE)
    return style.figure(traces, *axes, showlegend=True, meta={"size": (560, 340)})
