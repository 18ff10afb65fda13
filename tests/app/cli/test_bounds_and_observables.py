"""Bounds, observables and the tests of a result. Reference values come from a cone programme."""

import math
from dataclasses import replace

import numpy as np
import pytest

import hvpade
from commands import EXAMPLE, QUICK, result, run, saved
from hvpade import Experiment
from hvpade.io import Export
from hvpade_app.settings.analysis import open_analysis

LADDER = {
    "none": (6857.8, 7112.1, 17.796),
    "high-energy": (6868.1, 7036.3, 17.800),
    "rho-free": (6876.9, 6942.5, 17.981),
    "measured": (6874.5, 6936.8, 18.038),
}

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def exact(tmp_path_factory):
    return hvpade.write(Experiment().exact("knt18"), tmp_path_factory.mktemp("a") / "exact.csv")


def ends(entry):
    return entry["low"], entry["high"]


def flowing(text):
    return " ".join(text.split())


@pytest.mark.parametrize("name", LADDER)
def test_the_envelope_follows_the_bounds_and_the_ladder_has_them_all(name):
    record = result("fit", EXAMPLE, *QUICK, "--bounds", name)
    for key in ("envelope", "headline"):
        assert ends(record[key]) == pytest.approx(LADDER[name][:2], abs=1)
        assert record[key]["bounds"] == record["bounds"]["name"] == name
    assert list(record["ladder"]) == list(LADDER)
    for rung, (low, high, chi2) in zip(record["ladder"].values(), LADDER.values(), strict=True):
        assert ends(rung) == pytest.approx((low, high), abs=1)
        assert rung["cost"] == pytest.approx(chi2 - 17.796, abs=0.002)
    assert ends(record["ladder"]["measured"]["without_data"]) == pytest.approx((5531, 8394), abs=1)
    assert record["ladder"]["rho-free"]["without_data"]["high"] is None
    assert (record["conflict"] is None) == (name == "none")


def test_a_presets_tolerance_and_free_region():
    flags = "--bounds", "rho-free", "--bounds-tolerance", 0.2, "--bounds-free", 0, 0
    record = result("fit", EXAMPLE, *QUICK, *flags)
    assert ends(record["envelope"]) == pytest.approx(LADDER["measured"][:2], abs=1)
    assert ends(record["ladder"]["rho-free"]) == pytest.approx(LADDER["rho-free"][:2], abs=1)
    assert ends(record["ladder"]["adjusted rho-free"]) == ends(record["envelope"])


def test_every_observable_has_its_value_ends_and_unit(exact):
    expected = {
        "a_e": (184.82, 187.43, "1e-14"),
        "a_tau": (308.3, 368.7, "1e-8"),
        "slope": (0.09969, 0.10110, "GeV⁻²"),
        "dalpha@1": (348.7, 396.9, "1e-5"),
        "window_sd": (578, 839, "1e-11"),
        "window_w": (2066, 2629, "1e-11"),
        "window_ld": (3570, 4196, "1e-11"),
    }
    record = result("fit", "--observable", *expected, "nlo", exact, *QUICK, "--bounds", "rho-free")
    for name, (low, high, unit) in expected.items():
        entry = record["observables"][name]
        assert (ends(entry), entry["unit"]) == (pytest.approx((low, high), rel=1e-3), unit)
        assert low < entry["value"] < high
    assert record["observables"]["nlo"]["low"] < -98.268 < record["observables"]["nlo"]["high"]
    assert record["observables"]["a_tau"]["fits"]["P1/1"]["findings"][0]["level"] == "warning"
    matrix = np.array(record["correlations"]["matrix"])
    assert record["correlations"]["names"][:2] == ["a_mu", "a_e"] and matrix.shape == (9, 9)
    assert np.allclose(matrix, matrix.T) and 0 < matrix[0, 1] < 1


def test_an_infinite_end_is_said_in_every_format(exact, tmp_path):
    entry = result("fit", exact, *QUICK, "--observable", "nlo")["observables"]["nlo"]
    assert entry["low"] is None and entry["findings"][0]["code"] == "infinite-end"
    fits = hvpade.fit(hvpade.read(exact), "P1/1", replicas=0)
    for suffix, sign in {"txt": "−∞", "html": "−∞", "tex": r"_{-\infty}", "csv": ",-inf,"}.items():
        path = hvpade.write(fits, tmp_path / f"a.{suffix}", observables="nlo")
        assert sign in path.read_text("utf-8")


@pytest.mark.parametrize(("bounds", "sigma"), [("none", 1.5), ("rho-free", 8.3)])
def test_exclusions(exact, bounds, sigma):
    words = "fit", exact, *QUICK, "--bounds", bounds, "--exclude", 7132, 1e5
    found = {entry["label"]: entry for entry in result(*words)["exclusions"]}
    assert found["7132"]["sigma"] == found["white paper 2025"]["sigma"]
    assert found["7132"]["sigma"] == pytest.approx(sigma, abs=0.05) and found["7132"]["nominal"]
    assert found["white paper 2025"]["sigma_with_error"] < found["7132"]["sigma"]
    assert found["white paper 2020"]["sigma"] < 0.1
    assert f"7132 by {sigma}σ (nominal" in run(*words).stdout


def test_an_exclusion_with_a_tail_or_with_toys(exact):
    words = "fit", exact, *QUICK, "--bounds", "rho-free"
    # The upper end at x_max = 0.99 is 6908.1.
    tailed = result(*words, "--x-max", 0.99, "--tail", 60, 0, "--exclude", 6968.1)["exclusions"]
    assert [entry["sigma"] for entry in tailed] == pytest.approx([1], abs=0.02)
    checked = result(*words, "--exclude", 6969, "--exclusion-toys", 100)["exclusions"][-1]
    assert not checked["nominal"] and 0.1 < checked["p_value"] < 0.4


@pytest.mark.filterwarnings("ignore")
def test_a_conflict_stands_beside_every_narrow_interval(tmp_path):
    data = Experiment().exact("knt18")
    data = replace(data, dalpha_had=1.25 * data.dalpha_had)
    words = "fit", hvpade.write(data, tmp_path / "run.csv"), *QUICK, "--exclude", 8000
    record = result(*words, "--bounds", "measured", "--observable", "a_e")
    assert record["conflict"]["disagree"] and record["conflict"]["p_value"] < 0.01
    narrow = [record["headline"], record["envelope"], record["ladder"]["measured"]]
    for entry in [*narrow, record["observables"]["a_e"], *record["exclusions"]]:
        assert "bounds-conflict" in [finding["code"] for finding in entry["findings"]]

    fits = hvpade.fit(data, "P2/2", replicas=0, bounds="measured")
    folder = hvpade.write(fits, tmp_path / "all")
    for path in [*folder.glob("results.*"), folder / "curves.csv"]:
        assert "The data disagree with the bounds" in flowing(path.read_text("utf-8"))
    closing = flowing(run(*words, "--bounds", "measured").stdout.partition("\nResult ")[2])
    assert "Warning The data disagree" in closing and "See the warning" in closing

    # With nothing assumed the result is sound, and only the other rungs are marked.
    assert not any("disagree" in each for each in result(*words)["warnings"])
    rows = {line.split()[0]: line for line in run(*words).stdout.splitlines() if line}
    assert "Do not quote" in rows["measured"] and "Do not quote" not in rows["none"]


@pytest.mark.parametrize("bounds", ["none", "high-energy"])
@pytest.mark.parametrize("kind", ["fit", "study"])
def test_every_export_states_the_assumption(tmp_path, kind, bounds):
    if kind == "fit":
        found = hvpade.fit(hvpade.read(EXAMPLE), "P1/1", replicas=0, bounds=bounds)
    else:
        found = hvpade.study(None, "P1/1", truth="knt18", toys=20, bounds=bounds)
    words = "Assumes only R" if bounds == "none" else "free below 1.8 GeV"
    for path in hvpade.write(found, tmp_path, observables="a_e").iterdir():
        if path.name not in ("data.csv", "measured.csv"):
            assert words in flowing(path.read_text("utf-8")), path.name


def test_budget_coverage_and_calibration(tmp_path):
    data = Experiment(normalisation=1e-5).exact("knt18")
    fits = hvpade.fit(data, "P1/1", replicas=0, bounds="rho-free")
    budget = Export(fits).record["budget"]
    assert budget["total"] == pytest.approx((6972.5 - 6897.1) / 2, abs=0.5)
    source = budget["sources"][-1]
    assert source["name"] == "normalisation" and abs(source["pull"]["value"]) < 0.05
    assert source["adds"] == pytest.approx((6972.5 - 6897.1 - 6968.9 + 6899.5) / 2, abs=0.5)
    assert "budget" not in Export(fits, budget=False).record

    words = "fit", EXAMPLE, *QUICK, "--bounds", "rho-free", "--budget"
    record = result(*words, "--coverage", 40, "--calibrate", 100)
    assert record["budget"]["total"] == pytest.approx((6942.5 - 6876.9) / 2, abs=0.5)
    assert all(0.55 < truth["held"] <= 1 for truth in record["own_coverage"]["truths"])
    again = result(*words, "--delta-chi2", record["calibrated"]["delta_chi2"])
    assert ends(record["calibrated"]) == pytest.approx(ends(again["envelope"]))


def test_a_study_under_bounds():
    flags = "--toys", 100, "--approximants", "C3", "CL3", "--truth", "lattice-like"
    record = result("study", *flags, "--bounds", "rho-free", "--observable", "a_e")
    assert list(record["fits"]) == ["C3", "CL3"]
    assert record["truth"]["a_mu"] == pytest.approx(7132.0, abs=0.1)
    assert ends(record["envelope"]) == pytest.approx((7101.7, 7171.5), abs=12)
    assert 0.65 < record["envelope"]["held"] < 0.92
    entry = record["observables"]["a_e"]
    assert entry["low"] < entry["truth"] < entry["high"] and entry["unit"] == "1e-14"
    few = "study", "--toys", 10, "--approximants", "P1/1"
    assert "envelope" not in result(*few) and "envelope" in result(*few, "--bounds", "none")
    assert result(*few, "--truth", "kloe-like")["truth"]["a_mu"] == pytest.approx(6918, abs=0.1)
    outside = result(*few, "--bounds", "measured")["envelope"]["findings"]
    assert outside[0]["code"] == "truth-outside-bounds"


def test_conformal_polynomials(exact):
    record = result("fit", "--approximants", "C3", "cl3", exact, "--replicas", 0)
    values = [entry["a_mu"] for entry in record["fits"].values()]
    assert values == pytest.approx([6923.36, 6943.45], abs=0.01)


def test_the_experiments_cuts_and_systematics():
    flags = "--theta-e-max", 32, "--beam-energy-error", 0.005, "--angle-scale-error", 1e-5
    data = result("study", "--toys", 5, "--approximants", "P1/1", *flags, "--variable", "theta_mu")
    assert data["data"]["window"][0] == pytest.approx(0.259, abs=5e-4)
    assert data["data"]["systematics"] == ["beam energy", "angular scale"]
    assert data["data"]["variable"] == "theta_mu"


def test_a_series_gives_observables():
    entry = result("taylor", "--approximants", "P6/6", "--observable", "slope")["observables"]
    values = entry["slope"]["truth"], entry["slope"]["fits"]["P6/6"]["value"]
    assert values == pytest.approx((0.100090, 0.100090), abs=1e-6)


@pytest.mark.parametrize(
    "flags",
    [
        ["--bounds", "rho-free", "--observable", "dalpha@1.5"],
        ["--bounds", "high-energy", "--bounds-tolerance", 0.05, "--bounds-free", 0, 2],
        ["--bounds", "measured", "--bounds-free", 0.7, 0.8],
    ],
)
def test_an_analysis_holds_its_bounds(tmp_path, flags):
    path = tmp_path / "analysis.json"
    first = result("fit", EXAMPLE, *QUICK[:3], 100, *flags, "--save", path)
    assert result("fit", path) == first
    assert open_analysis(path).bounds != "none"
    changed = result("fit", path, "--bounds", "none", "--observable", "a_e", "--exclude", 7000)
    assert ends(changed["envelope"]) == pytest.approx(LADDER["none"][:2], abs=1)
    assert list(changed["observables"]) == ["a_e"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--bounds", "rho"], "rho-free"),
        (["--bounds-tolerance", 0.2], "--bounds"),
        (["--bounds", "measured", "--bounds-tolerance", 20], "share"),
        (["--bounds", "rho-free", "--bounds-free", 0.9, 0.6], "low < high"),
        (["--observable", "a_e", "a_tua"], "a_tau"),
        (["--observable", "dalpha@-1"], "Q²"),
        (["--exclude", math.nan], "exclude"),
        (["--exclusion-toys", 10], "no value"),
        (["--coverage", -1], "toys"),
        (["--calibrate", 10], "100"),
    ],
)
def test_bad_flags_are_refused(flags, message):
    refusal = run("fit", EXAMPLE, *flags)
    assert (refusal.exit_code, refusal.stdout) == (2, "") and message in refusal.stderr


@pytest.mark.filterwarnings("ignore")
def test_a_hopeless_fit_is_warned_of_wherever_its_interval_is(tmp_path):
    data = Experiment(luminosity=1e12).toy(1)
    fits = hvpade.fit(data, ["P1/1", "P3/2"], replicas=50)
    export = Export(fits, 0.99, tail=(65, 1), observables="a_e")
    for entry in (
        export.record["fits"]["P1/1"],
        export.record["observables"]["a_e"]["fits"]["P1/1"],
    ):
        assert "Bad fit" in entry["note"]
    assert all("Bad fit" in row for row in export.csv().splitlines() if "P1/1," in row[:10])
    assert "P1/1: Bad fit" in export.curves()
    for table in [*export._shown(), *export._printed()]:
        if any(row[0] == "P1/1" for row in table.rows):
            assert "Bad fit" in flowing(repr(table)), table.title
    study = Export(hvpade.study(data, "P1/1", toys=20), 0.99, tail=(65, 1))
    assert all("Bad fit" in flowing(repr(table)) for table in study._shown())


def test_one_x_gives_no_interval_from_a_form(tmp_path):
    rows = "".join(f"0.9,{value}e-4,5e-6\n" for value in (7.05, 7.1, 7.12, 7.08, 7.15))
    record = result(
        "fit", saved(tmp_path / "one.csv", f"x,dalpha_had,err\n{rows}"), "--replicas", 9
    )
    assert "cannot fix" in record["warnings"][0]
    for entry in record["fits"].values():
        assert (entry["a_mu"], entry["low"], entry["level"]) == (None, None, "warning")


def test_a_file_of_bounds(tmp_path):
    rows = [",".join(map(repr, row)) for row in hvpade.Bounds.named("rho-free").ranges]
    header = "sqrt_s_low,sqrt_s_high,R_low,R_high"
    path = saved(tmp_path / "mine.csv", "\n".join([header, *rows]))
    words = "fit", EXAMPLE, *QUICK[:3], 100, "--bounds", path
    record = result(*words, "--save", tmp_path / "analysis.json")
    assert ends(record["envelope"]) == pytest.approx(LADDER["rho-free"][:2], abs=1)
    assert list(record["ladder"]) == [*LADDER, "mine.csv"]
    assert record["bounds"]["ranges"][-1]["sqrt_s_high"] is None
    assert result("fit", tmp_path / "analysis.json") == record
    assert "would overwrite" in run(*words, "--save", path).stderr
    assert run(*words, "--bounds-tolerance", 0.2).exit_code == 2
    saved(path, f"{header}\n1,2,1,3\n1.5,inf,2,5")
    assert "overlaps" in run(*words).stderr


def test_a_simulation_as_measured_is_fitted_as_it_was_made(tmp_path):
    experiment = Experiment(beam_energy=160, theta_e_max=32, beam_energy_error=0.005)
    toy = experiment.toy(4, "kloe-like")
    path = hvpade.write(toy, tmp_path / "r.csv", variable="theta_e")
    record = result("fit", path, *QUICK, "--bounds", "rho-free")
    expected = hvpade.budget(toy, bounds="rho-free")
    assert record["envelope"]["high"] == pytest.approx(expected.envelope.a_mu().high, abs=0.01)
    source = record["budget"]["sources"][-1]
    assert source["name"] == "beam energy"
    assert source["pull"]["value"] == pytest.approx(expected.pulls["beam energy"].value, abs=1e-3)


@pytest.mark.filterwarnings("ignore::hvpade.ResultWarning")
def test_a_warning_on_an_input_stands_with_the_result(tmp_path):
    lines = [line for line in EXAMPLE.read_text("utf-8").splitlines() if line[0] != "#"]
    twice = saved(tmp_path / "twice.csv", "\n".join([*lines, *lines[1:]]))
    (warning,) = result("fit", twice, *QUICK)["warnings"]
    assert flowing(warning) in flowing(run("fit", twice, *QUICK).stdout.partition("\nResult ")[2])
    ends_on_rho = saved(tmp_path / "r.csv", "sqrt_s,R\n0.3,0\n0.5,0.6\n0.7,4\n0.77,9")
    for command in (["taylor"], ["study", "--toys", 5]):
        words = *command, "--approximants", "P1/1", "--truth", ends_on_rho
        note = hvpade.Truth.read(ends_on_rho).notes[0]
        assert note in result(*words)["warnings"] and flowing(note) in flowing(run(*words).stdout)
