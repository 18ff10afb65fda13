"""The files in `cases/` are one clean table as people write it. Each gives it, or a question."""

from pathlib import Path

import numpy as np
import pytest

import hvpade
from hvpade.io.reading.choices import ChoiceNeeded

CASES = Path(__file__).with_name("cases")
X, VALUES, ERRORS = np.loadtxt(CASES / "clean.csv", delimiter=",", skiprows=1, unpack=True)
COVARIANCE = np.loadtxt(CASES / "clean_cov.txt", delimiter=",")


def read(name, cov=None, **choices):
    return hvpade.read(CASES / name, cov=cov and CASES / cov, **choices)


def assert_clean(data):
    # The files have few digits, and some of them other variables.
    assert data.x == pytest.approx(X, rel=1e-5)
    assert data.dalpha_had == pytest.approx(VALUES, rel=1e-4)
    assert data.err == pytest.approx(ERRORS, rel=1e-3)


def asked(read_it):
    with pytest.raises(ChoiceNeeded) as raised:
        read_it()
    return raised.value.question


def warnings_of(result):
    return " ".join(note for note in result.notes if note.level == "warning")


CLEAN = """
    rel_RelativeError.csv rel_relStatErr.csv rel_sigma_over_dalpha.csv pct_errPct.csv err_ppm.csv
    rel_power.csv all_in_percent.csv label_with_number.csv units_row_behind_hash.csv
    units_row_spaced.txt asym_statUp.csv value_paren.csv value_pm.csv table.tex markdown_github.md
    fortran_exponent.dat columns.json sigma_of_Q2.csv lep_and_had.csv x_xerr_y_yerr.csv
    q_not_squared.csv row_at_origin.csv hepdata_missing_bin.yaml
"""


@pytest.mark.parametrize("name", CLEAN.split())
def test_a_file_that_says_what_it_holds_needs_no_choice(name):
    data = read(name)
    assert_clean(data)
    assert warnings_of(data) == ""


@pytest.mark.parametrize(
    ("name", "choice", "answer", "is_suggested"),
    [
        ("band_edges.csv", "error_units", {"sigma": "edges"}, True),
        ("variance_sigma2.csv", "error_units", {"sigma2": "variance"}, False),
        ("stat_and_total_err.csv", "errors", {"stat": "ignore", "err": "independent"}, False),
        ("pi_lattice.csv", "quantity", "pi", True),
        ("integrand.csv", "quantity", "integrand", True),
        ("q2_MeV_unlabelled.csv", "unit", "MeV2", True),
        ("two_blocks.txt", "table", "1", False),
    ],
)
def test_the_answer_to_a_question_gives_the_clean_table(name, choice, answer, is_suggested):
    question = asked(lambda: read(name))
    assert question.choice == choice
    right = answer[question.column] if question.column else answer
    assert question.suggested == (right if is_suggested else None)
    data = read(name, **{choice: answer})
    assert data.dalpha_had == pytest.approx(VALUES, rel=1e-4)
    if name != "stat_and_total_err.csv":
        assert_clean(data)


@pytest.mark.parametrize(
    ("name", "quantity", "cause"),
    [
        ("with_leptons.csv", "total-e", "leptons"),
        ("ratio.csv", "ratio", "ratio"),
        ("ratio_minus_1.csv", "ratio-1", "ratio"),
    ],
)
def test_another_quantity_is_named_and_not_taken_for_a_scale(name, quantity, cause):
    question = asked(lambda: read(name))
    assert (question.choice, question.suggested) == ("quantity", quantity)
    assert cause in question.cause
    # These files were made with the shortcuts: the electron's leading logarithm, and 2Δα_had.
    assert read(name, quantity=quantity).dalpha_had == pytest.approx(VALUES, rel=0.03, abs=2e-6)


@pytest.mark.parametrize(
    ("name", "cov", "choices"),
    [
        ("clean.csv", "cov_tril_cov.txt", {}),
        ("clean.csv", "cov_upper_ragged_cov.txt", {}),
        ("cov_power.csv", "cov_power_cov.txt", {}),
        ("cov_unscaled.csv", "cov_unscaled_cov.txt", {"cov_unit": 1}),
    ],
)
def test_a_matrix_in_another_layout_or_unit(name, cov, choices):
    assert read(name, cov, **choices).cov == pytest.approx(COVARIANCE, rel=1e-5, abs=0)


def test_a_doubtful_matrix_is_asked_about():
    unscaled = asked(lambda: read("cov_unscaled.csv", "cov_unscaled_cov.txt"))
    assert (unscaled.choice, unscaled.suggested) == ("cov_unit", 1)
    singular = asked(lambda: read("clean.csv", "cov_rank_one_cov.txt"))
    assert (singular.choice, singular.suggested) == ("cov_kind", "extra")
    added = np.loadtxt(CASES / "cov_rank_one_cov.txt", delimiter=",") + np.diag(ERRORS**2)
    data = read("clean.csv", "cov_rank_one_cov.txt", cov_kind="extra")
    assert data.cov == pytest.approx(added, rel=1e-12, abs=0)


def test_rows_that_repeat_hide_or_lack_a_value_are_named():
    assert "line 10 is line 2" in warnings_of(read("rows_twice.csv"))
    assert "row 10" in warnings_of(read("hidden_row.xlsx"))
    assert "line 2 was left out" in " ".join(read("row_at_origin.csv").notes)
    assert "point 9" in " ".join(read("hepdata_missing_bin.yaml").notes)
    with pytest.raises(hvpade.BadInputError, match=r"Row 7.*no saved values"):
        read("formulas_unsaved.xlsx")


def test_a_printed_frame_says_that_it_lost_digits():
    data = read("pandas_to_string.txt")
    assert data.dalpha_had == pytest.approx(VALUES, abs=5.01e-7)
    assert data.err == pytest.approx(ERRORS)
    assert "rounded" in [note.code for note in data.notes]


@pytest.mark.parametrize(
    "twins",
    [
        ("percent_format.xlsx", "percent_twin.csv"),
        ("hepdata_one_sided.csv", "hepdata_one_sided.yaml"),
    ],
)
def test_two_formats_of_one_table(twins):
    first, second = map(read, twins)
    for name in ("x", "dalpha_had", "err", "normalisation"):
        assert getattr(first, name) == pytest.approx(getattr(second, name), rel=1e-9, abs=0)


def test_hepdata_is_asked_about_by_its_own_names():
    assert "Total covariance" in asked(lambda: read("hepdata_two_matrices.yaml")).answers
    assert "Run 2030" in asked(lambda: read("hepdata_qualifiers.yaml")).answers
    mixed, points = read("hepdata_bins_and_points.yaml"), read("hepdata_one_sided.yaml")
    assert mixed.x == pytest.approx(points.x)


@pytest.mark.parametrize(
    ("name", "choices"),
    [
        ("R_clean.csv", {}),
        ("R_star_comments.dat", {}),
        ("R_in_MeV.csv", {"unit": "MeV"}),
        ("R_cross_section.csv", {"quantity": "nb"}),
    ],
)
def test_tables_of_r(name, choices):
    for choice, answer in choices.items():
        question = asked(lambda: hvpade.Truth.read(CASES / name))
        assert (question.choice, question.suggested) == (choice, answer)
    assert hvpade.Truth.read(CASES / name, **choices).a_mu() == pytest.approx(
        7296.6, abs=1 if "quantity" in choices else 0.1
    )


def test_a_table_of_r_that_ends_on_a_peak_says_so():
    with pytest.warns(hvpade.ResultWarning, match="ends at √s = 0.775"):
        hvpade.Truth.read(CASES / "R_ends_on_rho.csv")


def test_correlated_lattice_points_leave_no_form_above_one_that_it_contains():
    data = read("muone30.csv").with_outside(read("lattice3.csv", "lattice3_corr.txt"))
    chi2 = {name: fit.chi2 for name, fit in hvpade.fit(data, replicas=0).items()}
    assert (chi2["D1/2"], chi2["D2/3"]) == pytest.approx((23.25, 23.07), abs=0.01)
    assert chi2["D3/3"] <= min(chi2["D2/2"], chi2["D2/3"]) + 1e-6
    assert chi2["D2/2"] <= chi2["D1/2"]


def test_one_x_gives_no_form_an_interval():
    fits = hvpade.fit(read("five_equal_x.csv"), replicas=20)
    assert "cannot fix 2 parameters" in fits.warnings[0]
    assert {fit.a_mu().low for fit in fits.values()} == {None}


@pytest.mark.parametrize(
    ("line", "errors", "answer"),
    [
        ("All errors are given in percent.", 100 * ERRORS / VALUES, None),
        ("errors: relative", ERRORS / VALUES, None),
        ("Errors are in units of 1e-6", 1e6 * ERRORS, None),
        ("The uncertainties are at 95% CL", 1.959964e5 * ERRORS, "interval"),
        ("err is a variance", (1e5 * ERRORS) ** 2, "variance"),
        ("Errors are statistical, and the 1% of the luminosity is left out", 1e5 * ERRORS, None),
        ("Errors are about 2%", 1e5 * ERRORS, None),
    ],
)
def test_a_line_above_the_table_may_say_what_the_errors_are(line, errors, answer):
    rows = (",".join(map(str, row)) for row in zip(X, 1e5 * VALUES, errors, strict=True))
    text = "\n".join([f"# {line}", "x,dalpha_had*1e5,err", *rows]).encode()
    if answer:
        assert asked(lambda: hvpade.read(text)).suggested == answer
    assert_clean(hvpade.read(text, error_units={"err": answer} if answer else {}))


def test_a_variance_is_passed_over_only_if_it_repeats_an_error():
    columns = {"x": X, "dalpha_had": VALUES, "stat": ERRORS}
    assert_clean(hvpade.read(columns | {"variance": ERRORS**2}))
    further = columns | {"sys variance": 3 * ERRORS**2}
    assert asked(lambda: hvpade.read(further)).column == "sys variance"
    answers = {"errors": {"4": "independent"}, "error_units": {"4": "variance"}}
    assert hvpade.read(further, **answers).err == pytest.approx(2 * ERRORS)
