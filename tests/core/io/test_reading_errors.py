"""Error columns, matrices and bins."""

import numpy as np
import pandas as pd
import pytest
import yaml

from hvpade import Experiment, InputError
from hvpade.data.covariance import Covariance
from hvpade.io.reading import read
from hvpade.io.reading.choices import ChoiceNeeded
from hvpade.io.reading.r_table import read_truth

X = np.array([0.3, 0.5, 0.7, 0.9])
VALUES = np.array([1.3e-5, 5.1e-5, 1.6e-4, 7.1e-4])
ERR = np.array([7e-7, 1.6e-6, 3e-6, 6e-6])
PLAIN = {"x": X, "dalpha_had": VALUES, "err": ERR}
RHO = np.array([[1, 0.5, 0.2, 0], [0.5, 1, 0.3, -0.1], [0.2, 0.3, 1, 0.6], [0, -0.1, 0.6, 1]])
COV = RHO * np.outer(ERR, ERR)
PAIRS = [(i, j) for i in range(4) for j in range(4)]


def close(actual, expected):
    return np.allclose(actual, expected, rtol=1e-9, atol=0)


def lines(rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def test_each_error_column_is_treated_as_the_user_says():
    columns = PLAIN | {"sys": ERR / 2}
    with pytest.raises(ChoiceNeeded, match="'sys' independent from row to row"):
        read(columns)
    assert close(read(columns, errors={"sys": "independent"}).err, ERR * 1.25**0.5)
    assert close(
        read(columns, errors={"sys": "correlated"}).cov, np.diag(ERR**2) + np.outer(ERR, ERR) / 4
    )
    scaled = read(columns, errors={"sys": "normalisation"})
    assert close(scaled.normalisation, [ERR / 2 / VALUES]) and scaled.cov is None
    ignored = read(columns, errors={"sys": "ignore"})
    assert ignored == read(PLAIN) and "'sys'" in ignored.notes[0]


@pytest.mark.parametrize("column", [{"sys [%]": 2}, {"sys": "2%"}, {"rel_sys": 0.02}])
def test_percent_errors(column):
    (name,) = column
    assert close(read(PLAIN | column, errors={name: "independent"}).err, np.hypot(ERR, VALUES / 50))
    common = read(PLAIN | column, errors={name: "correlated"})
    assert close(common.normalisation, [[0.02] * 4]) and close(common.err, ERR)


def test_values_smoother_than_their_errors_are_noted():
    for data, notes in [(Experiment().exact(), 1), (Experiment().toy(0), 0)]:
        found = read({name: getattr(data, name) for name in PLAIN}).notes
        assert sum("scatter far less" in note for note in found) == notes


def fitted_constant(data):
    covariance = Covariance.of(data)
    ones, y = covariance.whiten(np.ones(len(data))), covariance.whiten(1e5 * data.dalpha_had)
    constant = ones @ y / (ones @ ones)
    return constant, np.sum((y - constant * ones) ** 2)


def test_a_normalisation_error_scales_with_the_model():
    file = b"x,dalpha_had,stat,lumi\n0.3,1,10%,20%\n0.3,1.5,10%,20%"
    data = read(file, scale=1e5, errors={"lumi": "correlated"})
    assert fitted_constant(data)[0] == pytest.approx(1.154, abs=5e-4)


def test_correlated_pair():
    data = read(b"x,dalpha_had,err\n0.3,1,1\n0.3,2,1", cov=b"1 0.8\n0.8 1", scale=1e5)
    assert fitted_constant(data) == pytest.approx((1.5, 2.5))


@pytest.mark.parametrize(("up", "down"), [("err +", "err -"), ("err_up", "err_down")])
@pytest.mark.parametrize("sign", [1, -1])
def test_asymmetric_errors_are_averaged(up, down, sign):
    data = read({"x": X, "dalpha_had": VALUES, up: 1.5 * ERR, down: sign * 0.5 * ERR})
    assert close(data.err, ERR) and "asymmetric" in data.notes[0]


SHUFFLED = [PAIRS[k] for k in np.random.default_rng(0).permutation(16)]
ORDER = [2, 0, 3, 1]
MATRICES = {
    "array": COV,
    "square": lines(COV),
    "correlations": lines(RHO),
    "correlations in percent": lines(100 * RHO),
    "lower triangle": lines(row[: i + 1] for i, row in enumerate(COV)),
    "upper triangle": lines([""] * i + list(row[i:]) for i, row in enumerate(COV)),
    "pandas": pd.DataFrame(COV).to_csv().encode(),
    "pandas without index": pd.DataFrame(COV).to_csv(index=False).encode(),
    "named": pd.DataFrame(COV, list("abcd"), list("abcd")).to_csv().encode(),
    "labelled by x": pd.DataFrame(COV, X, X).iloc[ORDER, ORDER].to_csv().encode(),
    "frame labelled by x": pd.DataFrame(COV, X, X).iloc[ORDER, ORDER],
    "long from 0": lines((i, j, COV[i, j]) for i, j in SHUFFLED),
    "long triangle": b"i,j,cov\n" + lines((i + 1, j + 1, COV[i, j]) for i, j in SHUFFLED if i <= j),
    "long by x": b"x,x,Correlation\n" + lines((X[i], X[j], RHO[i, j]) for i, j in SHUFFLED),
    "long by bins": b"x,x LOW,x HIGH,x,x LOW,x HIGH,Covariance\n"
    + lines(
        (*(X[k] + d for k in (i, j) for d in (0, -0.05, 0.05)), COV[i, j]) for i, j in SHUFFLED
    ),
}


@pytest.mark.parametrize("matrix", MATRICES.values(), ids=MATRICES)
def test_matrix_layouts(matrix):
    assert close(read(PLAIN, cov=matrix).cov, COV)
    assert close(read(PLAIN, cov=matrix, x_range=(0.4, 1)).cov, COV[1:, 1:])


def test_covariance_columns_go_by_their_numbers():
    columns = {f"cov_{999 + i}": COV[i] for i in ORDER}
    assert close(read(PLAIN | columns).cov, COV)


def test_matrix_follows_unsorted_rows():
    unsorted = {name: column[ORDER] for name, column in PLAIN.items()}
    assert close(read(unsorted, cov=COV[np.ix_(ORDER, ORDER)]).cov, COV)
    assert close(read(unsorted, cov=MATRICES["long by x"]).cov, COV)


@pytest.mark.parametrize("size", [1, 2, 3])
def test_small_matrices_are_not_mistaken_for_each_other(size):
    columns, cov = {name: column[:size] for name, column in PLAIN.items()}, COV[:size, :size]
    pairs = [(i + 1, j + 1, cov[i, j]) for i, j in PAIRS if i <= j < size]
    for matrix in [lines(cov), *[lines(pairs)] * (size > 1)]:
        assert read(columns, cov=matrix) == read(columns, cov=cov)


def test_covariance_beside_an_error_column():
    larger = read(PLAIN, cov=4 * COV)
    assert close(larger.cov, 4 * COV) and "2 times the errors" in larger.notes[0]
    with pytest.raises(ChoiceNeeded, match="cov_kind"):
        read(PLAIN, cov=COV / 4)
    assert close(read(PLAIN, cov=COV / 4, cov_kind="extra").cov, COV / 4 + np.diag(ERR**2))
    assert close(read({"x": X, "dalpha_had": 1e4 * VALUES}, cov=1e8 * COV, scale=1e4).cov, COV)


def changed(matrix, **entries):
    matrix = matrix.copy()
    for key, value in entries.items():
        matrix[int(key[1]), int(key[2])] = value
    return matrix


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (COV[:3, :3], "for 3 points, but the data have 4"),
        (COV[:, :3], "4×4"),
        (changed(RHO, r01=-0.99, r10=-0.99), "smallest eigenvalue is -"),
        (changed(RHO, r01=1.5, r10=1.5), "row 1, column 2 is 1.5"),
        (changed(RHO, r01=0.1), "not symmetric"),
        (changed(COV, r12=np.nan), "Row 2, column 3"),
        (lines((i, j, COV[i, j]) for i, j in PAIRS if {i, j} != {1, 2}), "no entry for 1 and 2"),
        (MATRICES["long from 0"] + b"\n0,0,1e-12", "given again"),
        (lines((i + 7, j + 7, COV[i, j]) for i, j in PAIRS), "match neither"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_matrices(matrix, message):
    with pytest.raises(InputError, match=message):
        read(PLAIN, cov=matrix)


def test_rounding_is_no_asymmetry():
    assert read(PLAIN, cov=changed(RHO, r01=0.5 + 1e-7)).cov[0, 1] == pytest.approx(
        COV[0, 1], abs=1e-18
    )


def test_bins_are_averages_only_when_the_user_says_so():
    columns = {"x_low": X - 0.05, "x_high": X + 0.05, "dalpha_had": VALUES, "err": ERR}
    points, averages = read(columns), read(columns, averaged=True)
    assert close(points.x, X) and not points.averaged and "bin centres" in points.notes[0]
    assert averages.averaged and close(averages.bins, np.c_[X - 0.05, X + 0.05])
    assert close(read(PLAIN | {"x": X - 0.05}, averaged=True).bins, np.c_[X - 0.15, X + 0.05])
    with pytest.raises(InputError, match="need bin edges"):
        read(PLAIN | {"x": X**1.2}, averaged=True)


def test_edges_in_t_run_against_x():
    low, high = (-((x * 0.1056583745) ** 2) / (1 - x) for x in (X + 0.05, X - 0.05))
    data = read({"t_min": low, "t_max": high, "dalpha_had": VALUES, "err": ERR})
    assert close(data.bins, np.c_[X - 0.05, X + 0.05])


def variable(name, values):
    return {"header": {"name": name}, "values": list(values)}


def test_hepdata_yaml_with_its_own_correlation_table():
    errors = [
        [
            {"asymerror": {"plus": 1.5 * e, "minus": -0.5 * e}, "label": "stat"},
            {"symerror": "1%", "label": "lumi"},
        ]
        for e in ERR.tolist()
    ]
    points = ({"value": v, "errors": e} for v, e in zip(VALUES.tolist(), errors, strict=True))
    data_table = {
        "independent_variables": [
            variable("$x$", ({"low": x - 0.05, "high": x + 0.05} for x in X.tolist()))
        ],
        "dependent_variables": [variable(r"$\Delta\alpha_{had}$", points)],
    }
    matrix_table = {
        "independent_variables": [
            variable("Bin", ({"value": p[k] + 1} for p in SHUFFLED)) for k in (0, 1)
        ],
        "dependent_variables": [
            variable("Correlation", ({"value": float(RHO[p])} for p in SHUFFLED))
        ],
    }
    file = yaml.safe_dump_all([{"comment": "A submission"}, matrix_table, data_table]).encode()
    with pytest.raises(ChoiceNeeded, match="lumi"):
        read(file)
    data = read(file, errors={"lumi": "correlated"})
    assert close(data.cov, COV) and close(data.normalisation, [[0.01] * 4]) and close(data.x, X)
    assert read(file, errors={"lumi": "ignore"}, cov_table="none").cov is None


def test_matrix_under_the_data_in_one_csv():
    data = pd.DataFrame(PLAIN).to_csv(index=False).encode()
    assert close(read(data + b"\nCovariance matrix\n" + lines(COV)).cov, COV)
    assert close(read(data + b"\n" + MATRICES["long by x"]).cov, COV)


def test_r_table_in_any_energy_variable():
    # For R = 2 above s₀, a₁ = −10⁵ (α/3π) · 2/s₀.
    expected = -1e5 / 137.035999 / (3 * np.pi) * 2 / 4
    for header, energies in [("sqrt_s", [2, 9]), ("s [GeV^2]", [4, 81]), ("√s (MeV)", [2e3, 9e3])]:
        assert read_truth({header: energies, "R": 2}).taylor(1)[0] == pytest.approx(expected)
    with pytest.raises(ChoiceNeeded, match="value="):
        read_truth(b"sqrt_s,R_a,R_b\n1,2,3\n2,2,3")
    with pytest.raises(InputError, match="Line 3"):
        read_truth(b"sqrt_s,R\n1,2\n2,-2")


@pytest.mark.parametrize("share", [0.2, 1, 30])
@pytest.mark.parametrize("kind", ["correlated", "normalisation"])
def test_a_correlated_error_is_counted_once_beside_a_covariance(kind, share):
    columns, common = PLAIN | {f"sys {kind}": share * ERR}, share**2 * np.outer(ERR, ERR)
    for matrix, said in ((COV + common, "none is added"), (COV, "are added")):
        data = read(columns, cov=matrix)
        shifts = data.normalisation * VALUES
        assert close(data.cov + shifts.T @ shifts, COV + common)
        assert said in " ".join(data.notes)


@pytest.mark.parametrize("name", ["sys (not correlated)", "non-correlated", "un-correlated sys"])
def test_a_denied_correlation_is_none(name):
    assert close(read(PLAIN | {name: ERR}).err, ERR * 2**0.5)


@pytest.mark.parametrize("name", ["err (68% CL)", "err_68%", "error, 68.3 % interval", "1 sigma"])
def test_a_confidence_level_is_no_unit(name):
    assert read({"x": X, "dalpha_had": VALUES, name: ERR}) == read(PLAIN)


@pytest.mark.parametrize("name", ["sigma^2", "σ²", "err**2", "error (95% CL)", "2σ error"])
def test_an_error_that_is_not_one_sigma_is_refused(name):
    with pytest.raises(InputError, match="one standard deviation"):
        read({"x": X, "dalpha_had": VALUES, name: ERR})


@pytest.mark.parametrize(
    ("columns", "question"),
    [
        ({"partially correlated": ERR}, "independent from row to row"),
        ({"normalisation": 1e-6}, "same in every row"),
        ({"stat": ERR, "stat %": 100 * ERR / VALUES}, "'stat' again"),
    ],
)
def test_a_doubtful_error_column_is_asked_about(columns, question):
    with pytest.raises(ChoiceNeeded, match=question):
        read(PLAIN | columns)


@pytest.mark.parametrize("name", ["(1-x)*dalpha_had", "2*dalpha_had", "dalpha_had/Q2"])
def test_a_formula_is_not_taken_for_the_value_in_silence(name):
    assert "is taken to be" in read({"x": X, name: VALUES, "err": ERR}).notes[0]
    assert read({"x": X, name: 2 * VALUES} | PLAIN).dalpha_had[0] == VALUES[0]
