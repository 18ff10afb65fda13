import numpy as np
import pytest
from scipy.integrate import quad

from hvpade import DataSet, Experiment, InputError, Truth

X, VALUES = [0.3, 0.6, 0.9], [1.3e-5, 9e-5, 7e-4]


def test_counting_errors_are_the_reference_ones():
    data = Experiment().exact()
    assert (data.err / data.dalpha_had)[[0, -1]] == pytest.approx([0.0676, 0.0075], abs=5e-5)
    assert Experiment(luminosity=6e7).exact().err == pytest.approx(data.err / 2)


@pytest.mark.parametrize(
    ("profile", "error"), [("counting", 22.5), ("linear", 29.6), ("geometric", 18.7)]
)
def test_each_profile_gives_the_reference_error_on_the_binned_a_mu(profile, error):
    data = Experiment(profile=profile).exact()
    weights = 1e11 / (137.036 * np.pi) * (1 - data.x) * 0.73 / 30
    assert np.linalg.norm(weights * data.err) == pytest.approx(error, abs=0.06)


def test_constant_and_custom_profiles_with_a_scale_and_a_normalisation():
    data = Experiment(profile="constant", relative_error=0.02, error_scale=3).exact()
    assert data.err == pytest.approx(0.06 * data.dalpha_had)
    own = Experiment(profile="custom", bins=2, custom_errors=[0.1, 0.2], normalisation=1e-5).exact()
    assert own.cov[0, 1] == pytest.approx(5e-6**2, rel=1e-9, abs=0)
    assert np.diag(own.cov) - 5e-6**2 == pytest.approx(
        ([0.1, 0.2] * own.dalpha_had) ** 2, rel=1e-9, abs=0
    )


def test_the_beam_caps_the_window_and_says_so():
    assert Experiment().reach == pytest.approx(0.932, abs=5e-4)
    data = Experiment(beam_energy=50).exact()
    assert data.window[1] == Experiment(beam_energy=50).reach < 0.83
    assert "50 GeV beam" in data.notes[0]


def test_toys_are_seeded_and_have_the_stated_covariance():
    experiment = Experiment(bins=3, normalisation=1e-5)
    assert experiment.toy(1) == experiment.toy(1) != experiment.toy(2)
    exact = experiment.exact()
    pulls = [(experiment.toy(s).dalpha_had - exact.dalpha_had) / exact.err for s in range(400)]
    expected = exact.cov / np.outer(exact.err, exact.err)
    assert np.cov(np.transpose(pulls)) == pytest.approx(expected, abs=0.25)
    assert expected[0, 1] > 0.9


@pytest.mark.parametrize("edges", [(0.0, 0.2), (0.9, 0.93), (0.5, 0.9999)])
def test_bin_averages_are_flat_in_x(edges):
    truth = Truth.named("nsk")
    data = DataSet([np.mean(edges)], [1e-6], 1e-6, bins=[edges], averaged=True)
    average = quad(truth.dalpha_had, *edges, epsabs=0, limit=200)[0] / np.ptp(edges)
    assert data.predict(truth)[0] == pytest.approx(average, rel=1e-7)


def test_an_x_range_keeps_covariance_and_outside_points_and_counts_the_rest():
    cov = 1e-12 * (np.eye(3) + 0.5)
    lattice = DataSet([0.99], [3.7e-3], 4e-5, normalisation=0.01)
    data = DataSet(X, VALUES, cov=cov).with_outside(lattice).between(0.5, 0.95)
    assert data.x.tolist() == [0.6, 0.9, 0.99]
    assert data.cov == pytest.approx(
        1e-12 * np.array([[1.5, 0.5, 0], [0.5, 1.5, 0], [0, 0, 1600]]), rel=1e-9, abs=0
    )
    assert data.normalisation.tolist() == [[0, 0, 0.01]]
    assert data.window == (0.6, 0.9)
    assert "2 of 4 rows" in data.notes[0]


def test_a_data_set_cannot_be_changed_through_its_arrays():
    values = np.array(VALUES)
    data = DataSet(X, values, 1e-6)
    values[0] = 0
    assert data.dalpha_had[0] == VALUES[0]
    with pytest.raises(ValueError, match="read-only"):
        data.x[0] = 0.5


def test_an_asymmetry_from_rounding_is_accepted():
    cov = 1e-12 * (np.eye(3) + 0.5)
    cov[0, 1] *= 1 + 1e-7
    symmetric = DataSet(X, VALUES, cov=cov).cov
    assert symmetric[0, 1] == symmetric[1, 0]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: DataSet([0.3, 1.0, 0.9], VALUES, 1e-6), "Row 2: x is 1"),
        (lambda: DataSet(X, [1e-5, np.nan, 1e-4], 1e-6), "Row 2: dalpha_had is nan"),
        (lambda: DataSet(X, VALUES, [1e-6, 1e-6, 0]), "Row 3: err is 0"),
        (lambda: DataSet(X, 1e5 * np.array(VALUES), 0.1), "too large"),
        (lambda: DataSet(X, VALUES[:2], 1e-6), "one value for each of 3"),
        (lambda: DataSet(X, VALUES), "no errors"),
        (lambda: DataSet(X, ["a", "b", "c"], 1e-6), "numbers only"),
        (lambda: DataSet(X, VALUES, cov=np.eye(2)), "2×2 for 3 points"),
        (lambda: DataSet(X, VALUES, cov=2 - np.eye(3)), "eigenvalue is -1"),
        (lambda: DataSet(X, VALUES, cov=np.tril(np.ones(3))), "not symmetric"),
        (lambda: DataSet(X, VALUES, 1e-6, cov=np.eye(3)), "root of the covariance"),
        (lambda: DataSet(X, VALUES, 1e-6, averaged=True), "need bin edges"),
        (lambda: DataSet(X, VALUES, 1e-6).between(0.1, 0.2), "Widen the x range"),
        (lambda: Experiment(profile="flat"), "Choose one of: counting"),
        (lambda: Experiment(window=(0.9, 0.2)), "low < high"),
        (lambda: Experiment(beam_energy=1), "Raise the beam energy"),
        (lambda: Experiment(profile="custom", custom_errors=[0.1]), "1 custom errors for 30"),
        (lambda: Experiment(outside=(1.0, 0.01)), "list of"),
        (lambda: Experiment().toy(-1), "seed"),
    ],
)
def test_bad_input_names_the_cause(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize(
    ("keywords", "profile"),
    [
        ({"relative_error": 0.001}, "constant"),
        ({"custom_errors": [0.01] * 30}, "custom"),
        ({"profile": "linear", "luminosity": 1e8}, "counting"),
    ],
)
def test_a_keyword_of_another_profile_is_not_passed_over(keywords, profile):
    with pytest.raises(InputError, match=f"no effect.*profile='{profile}'"):
        Experiment(**keywords)
    assert Experiment(**keywords | {"profile": profile}).exact() != Experiment().exact()
