"""`hvpade fit`, `taylor` and `study`. Reference values were computed independently of hvpade."""

import json
import re
import signal
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from click.testing import CliRunner

from commands import EXAMPLE, QUICK, result, run, saved
from hvpade import Experiment, envelope
from hvpade.forms.names import PAPER_FORMS
from hvpade.inference.fitting import fit
from hvpade.io.reading import example, read
from hvpade.io.writing import write
from hvpade.studies.toys import study
from hvpade_app.cli import main
from hvpade_app.settings import Settings
from hvpade_app.settings.analysis import open_analysis, save_analysis


def a_mu(record):
    return [entry["a_mu"] for entry in record["fits"].values()]


def test_fit_of_the_example():
    record = result("fit", EXAMPLE)
    assert list(record["fits"]) == [*PAPER_FORMS, "QED"]
    expected = [6863.3, 7027.9, 6911.8, 6911.8, 6984.3, 6900.2, 6930.0, 6900.2]
    assert a_mu(record)[:8] == pytest.approx(expected, abs=0.5)
    chi2 = [18.7928, 17.9196, 17.7959, 17.7959, 17.8939, 17.8345, 17.8418, 17.8345]
    assert [record["fits"][name]["chi2"] for name in PAPER_FORMS] == pytest.approx(chi2, abs=1e-3)
    assert [record["fits"][name]["ndof"] for name in PAPER_FORMS[:4]] == [28, 27, 26, 25]
    assert all(entry["low"] < entry["a_mu"] < entry["high"] for entry in record["fits"].values())
    envelope = record["envelope"]
    assert (envelope["low"], envelope["high"]) == pytest.approx((6857.8, 7112.1), abs=1)
    assert record["final"]["pade"]["systematic"] is None

    text = run("fit", EXAMPLE).stdout
    assert f"{record['headline']['a_mu']:.1f}" in text.partition("Result")[2]
    assert f"{envelope['low']:.1f} to {envelope['high']:.1f}" in text


def test_fit_of_the_novosibirsk_table(outside_data):
    path = outside_data / "tables/dalpha_had_NSK_v2.9.csv"
    record = result("fit", path, "--x-range", 0.2, 0.93, "--replicas", 0)
    expected = [6912.4, 6998.4, 6940.7, 6962.4, 6969.3, 6923.6, 6952.4]
    assert (record["data"]["points"], a_mu(record)[:7]) == (115, pytest.approx(expected, abs=1))


@pytest.mark.parametrize(
    "words",
    [
        [EXAMPLE, "--approximants", "P2/2", "D2/3", "QED"],
        ["--approximants", "p2/2", "d2/3", "qed", EXAMPLE],
        ["--approximants=P2/2,D2/3", "QED", EXAMPLE],
        ["--approximants", "P2/2 D2/3", EXAMPLE, "--approximants", "QED"],
    ],
)
def test_approximants_before_or_after_the_file(words):
    assert list(result("fit", "--replicas", 0, *words)["fits"]) == ["P2/2", "D2/3", "QED"]


def test_few_points_leave_out_default_forms():
    record = result("fit", EXAMPLE, "--x-range", 0.86, 0.93, "--replicas", 0)
    assert list(record["fits"]) == ["P1/1", "P2/1", "D1/2", "QED"]
    assert "P2/2, P3/2" in record["data"]["notes"][-1]


def test_covariance_replaces_the_error_column(tmp_path):
    np.savetxt(tmp_path / "cov.dat", np.diag(4 * example().err ** 2))
    record = result("fit", EXAMPLE, "--cov", tmp_path / "cov.dat", *QUICK)
    assert record["fits"]["P1/1"]["chi2"] == pytest.approx(18.7928 / 4, abs=1e-3)


def test_the_flags_that_a_refusal_names_settle_it(tmp_path):
    data, path = example(), tmp_path / "bare.dat"
    np.savetxt(path, np.c_[data.q2, 1e4 * data.dalpha_had, 1e4 * data.err, 1e3 * data.err])
    flags = []
    for answer in (
        ["--columns", "t,dalpha_had,stat,sys"],
        ["--variable", "Q2"],
        ["--scale", "1e4"],
        ["--errors", "sys=ignore"],
    ):
        refusal = run("fit", path, *flags)
        assert (refusal.exit_code, refusal.stdout) == (2, "") and answer[0] in refusal.stderr
        flags += answer
    assert a_mu(result("fit", path, *flags, *QUICK)) == pytest.approx([6863.3], abs=0.1)


def test_bin_averages(tmp_path):
    path = write(Experiment(averaged=True).exact(), tmp_path / "averages.csv")
    right, wrong = (
        a_mu(result("fit", path, flag, *QUICK))[0] for flag in ("--averaged", "--no-averaged")
    )
    assert wrong - right == pytest.approx(22, abs=1)


def test_outside_point_and_delta_chi2(tmp_path):
    exact = write(Experiment().exact(), tmp_path / "exact.csv")
    value = Experiment(outside=[(1, 0.01)]).exact().dalpha_had[-1]
    lattice = saved(tmp_path / "lattice.csv", f"Q2,dalpha_had\n1,{value}")
    cov = saved(tmp_path / "cov.txt", str((value / 100) ** 2))
    for flags, expected in [
        (["--outside", lattice, "--outside-cov", cov], (6965.8, 7022.9)),
        (["--delta-chi2", 4], (6893.0, 7228.8)),
    ]:
        envelope = result("fit", exact, *flags, *QUICK)["envelope"]
        assert (envelope["low"], envelope["high"]) == pytest.approx(expected, abs=1)


def test_tail():
    words = ["fit", EXAMPLE, *QUICK, "--x-max", 0.99, "--tail", 65, 30]
    envelope = result(*words)["envelope"]
    total = envelope["with_tail"]
    assert total["a_mu"] == pytest.approx(envelope["a_mu"] + 65)
    above = np.hypot(envelope["high"] - envelope["a_mu"], 30)
    assert total["high"] - total["a_mu"] == pytest.approx(above)
    assert f"{total['low']:.1f} to {total['high']:.1f}" in run(*words).stdout


def test_falling_data_give_a_warning(tmp_path):
    data = example()
    path = tmp_path / "falling.csv"
    np.savetxt(path, np.c_[data.x, data.dalpha_had[::-1], data.err], header="x dalpha_had err")
    shape, misfit, *_ = result("fit", path, *QUICK)["warnings"]
    assert "do not rise" in shape
    assert "no Stieltjes function" in misfit
    assert "Warning" in run("fit", path, *QUICK).stdout


def test_saved_analysis_gives_the_same_numbers(tmp_path):
    path = tmp_path / "analysis.json"
    flags = ["--seed", 7, "--replicas", 100, "--x-max", 0.99, "--tail", 65, 2, "--threshold", 0.1]
    first = result("fit", EXAMPLE, "--approximants", "P2/2", "D1/2", *flags, "--save", path)
    assert result("fit", path) == first
    assert open_analysis(path).data == example()
    assert result("fit", path, "--seed", 8)["fits"]["P2/2"]["low"] != first["fits"]["P2/2"]["low"]
    assert "holds its own data" in run("fit", path, "--scale", 10).stderr


def test_analysis_of_a_toy(tmp_path):
    settings = Settings(seed=3, luminosity=1e8, approximants=("P2/1",), replicas=100)
    entry = result("fit", save_analysis(settings, tmp_path / "toy.json"))["fits"]["P2/1"]
    expected = fit(Experiment(luminosity=1e8).toy(3), "P2/1", replicas=100, seed=3)["P2/1"].a_mu()
    assert (entry["a_mu"], entry["low"]) == (expected.value, expected.low)


def test_taylor():
    record = result("taylor")
    expected = [6876.83, 7102.89, 6965.68, 7020.78, 7042.20, 6938.20, 6997.46, 6980.03]
    assert (list(record["fits"]), a_mu(record)) == (
        [*PAPER_FORMS],
        pytest.approx(expected, abs=0.05),
    )
    assert result("taylor", "--x-max", 0.99)["truth"]["a_mu"] == pytest.approx(6926.79, abs=0.01)
    blocked = result("taylor", "--approximants", "D9/9")["fits"]["D9/9"]
    assert blocked["a_mu"] is None and "integration path" in blocked["note"]


def test_taylor_of_the_users_series_or_table(tmp_path):
    own = result("taylor", "--coefficients", 0, -917.8334, "-1.751574e3", "--approximants", "P1/1")
    assert a_mu(own) == pytest.approx([6876.83], abs=0.05)
    table = saved(tmp_path / "r.csv", "sqrt_s,low,high\n1,1,2\n2,1,2")
    assert "--truth-column" in run("taylor", "--truth", table).stderr
    low, high = (
        result("taylor", "--truth", table, "--truth-column", name, "--approximants", "P1/1")
        for name in ("low", "high")
    )
    assert a_mu(high)[0] == pytest.approx(2 * a_mu(low)[0])


def test_study_is_the_librarys():
    flags = ["--toys", 60, "--seed", 5, "--truth", "NSK", "--bins", 12, "--relative-error", 0.02]
    flags += ["--outside-point", 1, 0.01, "--x-max", 0.99, "--approximants", "P2/1", "QED"]
    record = result("study", *flags)
    experiment = Experiment(bins=12, profile="constant", relative_error=0.02, outside=[(1, 0.01)])
    toys = study(experiment, ["P2/1", "QED"], truth="nsk", toys=60, seed=5)["P2/1"]
    entry = record["fits"]["P2/1"]
    percentiles = np.percentile(toys.values(0.99), [16, 50, 84])
    assert [entry["low"], entry["a_mu"], entry["high"]] == pytest.approx(percentiles)
    assert (entry["chi2"], entry["ndof"]) == (pytest.approx(np.median(toys.chi2)), 10)
    shown = run("study", *flags, "--progress")
    assert "toy/s" in shown.stderr and "toy/s" not in shown.stdout and "QED's K" in shown.stdout


def test_study_of_a_files_errors_or_a_list():
    flags = ["study", "--toys", 20, "--approximants", "P1/1"]
    assert a_mu(result(*flags, "--like", EXAMPLE)) == pytest.approx(a_mu(result(*flags)), abs=0.1)
    assert result(*flags, "--custom-errors", 0.05, 0.02, 0.01)["data"]["points"] == 3


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["fit", "missing.csv"], "Cannot open"),
        (["fit", EXAMPLE, "--approximants", "X2/2"], "not an approximant"),
        (["fit", EXAMPLE, "--approximants", "P40/40"], "12"),
        (["fit", EXAMPLE, "--x-range", 0.86, 0.93, "--approximants", "P2/2"], "points"),
        (["fit", EXAMPLE, "--x-range", 0.9, 0.93], "point"),
        (["fit", EXAMPLE, "--x-range", 0.9, 0.2], "x range"),
        (["fit", EXAMPLE, "--x-max", "nan"], "x_max"),
        (["fit", EXAMPLE, "--tail", 65, 2], "no tail"),
        (["fit", EXAMPLE, "--errors", "err"], "COLUMN=KIND"),
        (["fit", EXAMPLE, "--p22-floor", 0.1], "--constraints paper"),
        (["fit", EXAMPLE, "--outside-cov", EXAMPLE], "--outside FILE"),
        (["taylor", "--truth", "nks"], "knt18"),
        (["taylor", "--approximants", "QED"], "template"),
        (["taylor", "--coefficients", 0, 1], "needs 3 coefficients"),
        (["taylor", "--coefficients", 0, 1, "--truth", "nsk"], "Choose one"),
        (["study", "--toys", 0], "toys"),
        (["study", "--seed", -1], "seed"),
        (["study", "--profile", "linear", "--luminosity", 1e8], "no effect"),
        (["study", "--like", EXAMPLE, "--bins", 5], "--bins"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_exits_with_2(words, message):
    refusal = run(*words, "--json")
    assert (refusal.exit_code, refusal.stdout) == (2, "")
    assert message in refusal.stderr


def test_inputs_are_never_overwritten(tmp_path):
    path = saved(tmp_path / "data.csv", EXAMPLE.read_text("utf-8"))
    for flags in (["--out", tmp_path], ["--save", path]):
        assert "would overwrite" in run("fit", path, *flags).stderr
    assert path.read_text("utf-8") == EXAMPLE.read_text("utf-8")


@pytest.mark.parametrize(
    "words",
    [["fit", EXAMPLE, "--replicas", 50], ["study", "--toys", 50], ["taylor"]],
    ids=lambda words: words[0],
)
@pytest.mark.slow
def test_out_folder(tmp_path, words):
    out = tmp_path / "new" / "folder"
    record = result(*words, "--approximants", "P1/1", "P2/1", "--out", out)
    assert json.loads((out / "results.json").read_text("utf-8")) == record
    for name in ("results.csv", "results.tex", "curves.csv"):
        assert (out / name).stat().st_size
    assert list(out.glob("convergence*.svg"))
    for figure in out.glob("*.svg"):
        assert ElementTree.parse(figure).getroot().tag.endswith("svg")
        assert figure.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
    if words[0] == "fit":
        assert read(out / "data.csv") == example()


def test_a_terminal_without_greek():
    shown = CliRunner(charset="cp1252").invoke(main, ["fit", str(EXAMPLE), *QUICK])
    assert shown.exit_code == 0 and "a_mu x 1e11" in shown.stdout


def test_first_compilation_is_announced(monkeypatch):
    monkeypatch.setattr("hvpade.solver.is_compiling", lambda: True)
    shown = run("fit", EXAMPLE, "--approximants", "P1/1", "--replicas", "10", "--json")
    high = json.loads(shown.stdout)["envelope"]["high"]
    assert "once the solver is compiled" in shown.stderr and f"{high:.1f}" in shown.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_ends_a_study():
    command = [sys.executable, "-m", "hvpade_app", "study", "--toys", "1000000", "--progress"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A background job inherits an ignored SIGINT, which a terminal's job does not.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stderr.read(1)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, out) == (-signal.SIGINT, b"") and b"Traceback" not in err


@pytest.mark.parametrize("constraints", ["physical", "free"])
def test_the_result_and_the_envelope_share_a_threshold(constraints):
    record = result("fit", EXAMPLE, *QUICK, "--constraints", constraints, "--threshold", 0.02)
    assert record["envelope"]["threshold"] == 0.02
    assert record["headline"]["low"] == record["envelope"]["low"] < envelope(example()).a_mu().low


@pytest.mark.parametrize(
    ("unclear", "cure", "mended"),
    [
        ("Q2,dalpha_had,err\n1,36.4,0.4", "dalpha_had*1e4", ("had", "had*1e4")),
        ("t,dalpha_had,err\n1,3.64e-3,4e-5", "Q2 if it is positive", ("t,", "Q2,")),
        ("Q2,dalpha_had,err\n1,3.64e-3,1.1", "Put % or rel", ("err", "err %")),
        ("Q2,dalpha_had,stat,sys\n1,3.64e-3,3e-5,3e-5", "correlated", ("sys", "sys correlated")),
    ],
)
def test_a_file_that_takes_no_flag_is_told_an_edit_that_works(tmp_path, unclear, cure, mended):
    command = "fit", EXAMPLE, *QUICK, "--outside"
    refused = run(*command, saved(tmp_path / "lattice.csv", unclear))
    assert (refused.exit_code, cure in refused.stderr) == (2, True)
    allowed = result(*command, saved(tmp_path / "lattice.csv", unclear.replace(*mended)))[
        "envelope"
    ]
    assert allowed["high"] - allowed["low"] < 100


def test_every_outside_file_is_used(tmp_path):
    near = saved(tmp_path / "near.csv", "Q2,dalpha_had,err\n1,3.64e-3,4e-5")
    far = saved(tmp_path / "far.csv", "Q2,dalpha_had,err\n4,6.2e-3,6e-5")
    record = result("fit", EXAMPLE, *QUICK, "--outside", near, "--outside", far)
    both = example().with_outside(read(near)).with_outside(read(far))
    assert record["envelope"]["high"] == envelope(both).a_mu().high


@pytest.mark.slow
def test_two_envelopes_that_differ_each_say_their_threshold(tmp_path):
    flags = "--constraints", "paper", "--threshold", 0.02, "--out", tmp_path
    printed = run("fit", EXAMPLE, *QUICK, *flags).stdout
    caption = re.search("caption.*", (tmp_path / "results.tex").read_text("utf-8"))[0]
    for text in (printed, caption):
        assert re.search(r"threshold (of )?0\.0779.*threshold of 0\.02 ", " ".join(text.split()))


@pytest.mark.parametrize(
    ("coefficients", "warned"),
    [("-9.178D2 -1.7516*^3", False), ("-0.009178 -0.017516", True), ("917.8 -1751.6", True)],
)
def test_a_series_in_other_units_is_warned_of(coefficients, warned):
    record = result("taylor", "--approximants", "P1/1", "--coefficients", 0, *coefficients.split())
    assert bool(record["warnings"]) is warned
    assert warned or a_mu(record) == pytest.approx([6876.83], abs=0.5)
