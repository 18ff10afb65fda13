"""Every curve is analytic: at a complex t it gives what its own Taylor series gives."""

import mpmath
import numpy as np
import pytest

import hvpade

FITS = hvpade.fit(hvpade.Experiment().exact(), "P2/2 P3/2 D2/2 D2/3 QED", replicas=0)
CURVES = {name: fit.approximant for name, fit in FITS.items()} | {
    "truth": hvpade.Truth.named("nsk")
}


@pytest.mark.parametrize("name", CURVES)
def test_complex_arrays_and_scalars_follow_the_series(name):
    curve, t = CURVES[name], np.array([0.02 + 0.03j, -0.04j, -0.03 + 0.02j])
    series = np.polynomial.polynomial.polyval(t, [0, *curve.taylor(60)])
    assert curve(t) == pytest.approx(series, rel=1e-10)
    assert curve(complex(t[0])) == pytest.approx(series[0], rel=1e-10)


def test_the_qed_template_above_its_cut_is_its_feynman_integral():
    k, m = FITS["QED"].parameters.values()
    t = 1.0 + 0.3j
    loop = mpmath.quad(lambda v: v * (1 - v) * mpmath.log(1 - v * (1 - v) * t / m), [0, 0.5, 1])
    assert CURVES["QED"](t) == pytest.approx(2 * k * m * complex(loop), rel=1e-9)
