from dataclasses import replace
from importlib.resources import files

import numpy as np
import pytest
from scipy.optimize import brentq, nnls

from hvpade import DataSet, Experiment, InputError, Truth
from hvpade.inference.envelopes.cone import GRID_STEP, Cone
from hvpade.inference.envelopes.result import Envelope, envelope
from hvpade.physics.bounds import Bounds
from hvpade.physics.kinematics import ALPHA, MUON_MASS, TWO_PION_THRESHOLD, q2_from_x

EXACT = Experiment().exact()


def ends(estimate):
    return estimate.low, estimate.high


def pole_a_mu(u):
    """a_μ of Δα_had = Q²/(1 + uQ²), by a rule of the test's own."""
    nodes, weights = np.polynomial.legendre.leggauss(600)
    x = (nodes + 1) / 2
    q2 = (x * MUON_MASS) ** 2 / (1 - x)
    return 1e11 * ALPHA / np.pi * (weights / 2 * (1 - x) * q2) @ (1 / (1 + np.outer(q2, u)))


def scipy_range(data, objective, delta_chi2=1.0, threshold=TWO_PION_THRESHOLD):
    """The same range from SciPy alone: profile χ² on a dense grid, with the sum pinned."""
    u = np.append(0, np.geomspace(1e-3, 1 / threshold, 1500))
    if data.averaged:
        nodes, weights = np.polynomial.legendre.leggauss(20)
        q2 = q2_from_x(data.bins[:, :1] + np.diff(data.bins) * (nodes + 1) / 2)[..., None]
        columns = np.einsum("j,ijk->ik", weights / 2, q2 / (1 + u * q2))
    else:
        columns = data.q2[:, None] / (1 + np.outer(data.q2, u))
    factor = np.linalg.cholesky(np.diag(data.err**2) if data.cov is None else data.cov)
    design, target = np.linalg.solve(factor, columns), np.linalg.solve(factor, data.dalpha_had)
    norms = np.linalg.norm(design, axis=0)
    design, sums = design / norms, objective(u) / norms
    weights, distance = nnls(design, target, maxiter=10**5)
    centre = sums @ weights

    def excess(value):
        pinned = np.vstack([design, 1e6 * sums / centre]), np.append(target, 1e6 * value / centre)
        return nnls(*pinned, maxiter=10**5)[1] ** 2 - distance**2 - delta_chi2

    return [brentq(excess, centre, centre * far, xtol=1e-8 * centre) for far in (0.01, 20)]


@pytest.mark.parametrize(
    ("experiment", "delta_chi2", "x_max", "reference", "tolerance"),
    [
        (Experiment(), 1, 0.99, (6870.3, 7017.2), 0.1),
        (Experiment(), 1, 0.995, (6903.7, 7089.9), 0.1),
        (Experiment(), 1, 0.997, (6912.0, 7118.2), 0.1),
        (Experiment(), 1, 1, (6917.1, 7159.9), 0.1),
        (Experiment(), 4, 1, (6893.0, 7228.8), 0.1),
        (Experiment(normalisation=1e-5), 1, 1, (6912, 7176), 1),
        (Experiment(outside=[(1, 0.01)]), 1, 1, (6965.8, 7022.9), 0.1),
    ],
)
def test_reference_values(experiment, delta_chi2, x_max, reference, tolerance):
    estimate = envelope(experiment.exact(), delta_chi2=delta_chi2).a_mu(x_max)
    assert ends(estimate) == pytest.approx(reference, abs=tolerance)
    assert estimate.note == ""


def test_reference_values_of_the_example():
    lines = files("hvpade").joinpath("tables/muone_like_nsk.csv").read_text("utf-8").splitlines()
    result = envelope(DataSet(*np.loadtxt(lines[2:], delimiter=",").T))
    assert result.chi2 == pytest.approx(17.7959, abs=1e-4)
    assert ends(result.a_mu()) == pytest.approx((6857.8, 7112.1), abs=0.1)
    assert result.a_mu().value == pytest.approx(6911.8, abs=0.1)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_agrees_with_scipy_on_random_experiments(seed):
    rng = np.random.default_rng(seed)
    data = Experiment(
        bins=int(rng.integers(3, 40)),
        window=(rng.uniform(0.05, 0.4), rng.uniform(0.7, 0.93)),
        luminosity=10 ** rng.uniform(6, 9),
        normalisation=1e-5 * (seed % 2),
        averaged=seed % 3 == 0,
        outside=[(rng.uniform(0.3, 3), 0.02)] * (seed % 4 == 1),
    ).toy(seed, "nsk")
    options = {"delta_chi2": rng.uniform(0.3, 6), "threshold": rng.uniform(0.01, 0.1)}
    result = envelope(data, **options)
    assert ends(result.a_mu()) == pytest.approx(scipy_range(data, pole_a_mu, **options), abs=0.1)
    x = rng.uniform(0.1, 0.995)
    expected = scipy_range(data, lambda u: q2_from_x(x) / (1 + u * q2_from_x(x)), **options)
    assert result.band(x)[::2] == pytest.approx(expected, rel=1e-4)


def test_one_point_has_a_closed_form_and_says_what_sets_each_end():
    x, value, error = 0.3, 1.2e-5, 1e-6
    estimate = envelope(DataSet([x], [value], [error]), delta_chi2=4).a_mu()
    u = np.array([1 / TWO_PION_THRESHOLD, 0])
    weights = np.array([value - 2 * error, value + 2 * error]) * (1 / q2_from_x(x) + u)
    assert ends(estimate) == pytest.approx(weights * pole_a_mu(u), rel=1e-6)
    assert "below: that end is one pole" in estimate.note
    assert "above: that end is a straight line" in estimate.note


def test_data_consistent_with_nothing_leave_positivity():
    estimate = envelope(Experiment(error_scale=1e3).exact()).a_mu()
    assert estimate.low == 0
    assert "positivity" in estimate.note


@pytest.mark.parametrize("scale", [1, 1e-2, 1e-5])
def test_refining_the_grid_moves_nothing(scale):
    data = Experiment(error_scale=scale).toy(3)

    def solve(step):
        found = Envelope._within(Cone.of(data, Bounds(), step), data, 1)
        return found.chi2, *ends(found.a_mu())

    assert solve(GRID_STEP) == pytest.approx(solve(GRID_STEP / 17), abs=2e-3)


@pytest.mark.parametrize("error", [1e-3, 1e-6, 1e-8])
def test_precise_data_of_one_pole_between_the_nodes(error):
    truth = Truth(np.array([0.6123456]), np.array([560.0]))
    result = envelope(Experiment(profile="constant", relative_error=error).exact(truth))
    estimate = result.a_mu()
    assert result.chi2 < 1e-4
    assert estimate.holds(truth.a_mu())
    assert estimate.high - estimate.low < 2e5 * error**0.9


def test_every_function_that_fits_lies_inside():
    data, rng = Experiment(luminosity=1e5).toy(5), np.random.default_rng(0)
    result, x = envelope(data, delta_chi2=9), np.linspace(0, 0.999, 40)
    estimate, (low, _, high) = result.a_mu(), result.band(x)
    fitting = 0
    for _ in range(300):
        truth = Truth(TWO_PION_THRESHOLD * 10 ** rng.uniform(0, 2.5, 3), rng.uniform(0, 1, 3))
        model = data.predict(truth) / data.err
        scale = model @ (data.dalpha_had / data.err) / (model @ model) * rng.normal(1, 0.02)
        if np.sum((scale * model - data.dalpha_had / data.err) ** 2) <= result.chi2 + 9:
            fitting += 1
            values = scale * truth.dalpha_had(x)
            assert estimate.holds(scale * truth.a_mu())
            assert np.all((low <= values) & (values <= high))
    assert fitting > 30


def test_band_keeps_shape_and_order_and_is_unbounded_at_one():
    result = envelope(EXACT)
    x = np.array([[0.99, 0.0, 1.0], [0.5, 0.99, 0.95]])
    low, best, high = result.band(x)
    assert np.all((low <= best) & (best <= high))
    assert (low[0, 1], high[0, 1], high[0, 2]) == (0, 0, np.inf)
    assert low[0, 0] < low[0, 2] < np.inf
    singly = [result.band(point)[2] for point in x.ravel()]
    assert high.ravel() == pytest.approx(singly, rel=1e-5)


def test_a_normalisation_error_scales_with_the_model():
    truth, data = Truth.named("paper"), replace(EXACT, normalisation=0.01)
    shift = 0.01 * EXACT.predict(truth)
    same = DataSet(data.x, data.dalpha_had, cov=np.diag(data.err**2) + np.outer(shift, shift))
    assert ends(envelope(data).a_mu()) == pytest.approx(scipy_range(same, pole_a_mu), abs=0.1)


@pytest.mark.parametrize("values", [EXACT.dalpha_had[::-1] / 100, -EXACT.dalpha_had])
def test_warns_when_no_stieltjes_function_fits(values):
    result = envelope(replace(EXACT, dalpha_had=values))
    assert "no Stieltjes function" in result.warnings[0]
    assert result.warnings[0] in result.a_mu().note
    assert "Warning: Bad fit: no Stieltjes" in repr(result)


def test_warns_when_rounding_sets_the_width():
    data = Experiment(luminosity=1e16, error_scale=1e-6).exact()
    assert "rounding" in envelope(data).a_mu().note


@pytest.mark.parametrize(
    ("table", "truth"), [("NSK_v2.9", "nsk"), ("KNT18", "knt18"), ("alphaQED19", "alphaqed19")]
)
def test_whole_tables(outside_data, table, truth):
    lines = (outside_data / f"tables/dalpha_had_{table}.csv").read_text().splitlines()
    columns = np.loadtxt([line for line in lines if line[0] == "-"], delimiter=",").T
    estimate = envelope(DataSet(*columns[1:4])).a_mu()
    assert estimate.holds(Truth.named(truth).a_mu())
    assert estimate.high - estimate.low < 40
    assert estimate.note == ""


def test_displays_itself_with_the_name_as_text():
    result = envelope(replace(EXACT, name="<b>mine"))
    assert "6917.1 to 7159.9" in repr(result)
    assert "&lt;b&gt;mine" in result._repr_html_()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: envelope(EXACT, delta_chi2=0), "Δχ²"),
        (lambda: envelope(EXACT, threshold=-1), "threshold"),
        (lambda: envelope("data.csv"), "DataSet"),
        (lambda: envelope(EXACT).a_mu(1.1), "x_max"),
        (lambda: envelope(EXACT).band([0.5, np.nan]), "0 ≤ x ≤ 1"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
