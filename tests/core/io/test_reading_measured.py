"""R_had in, against what MUonE measures, from tables and ROOT files."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import uproot

import hvpade
from hvpade import BadInputError, Experiment, Truth, read
from hvpade.io import ChoiceNeeded, preview
from hvpade.io.reading.formats import root
from hvpade.physics import Beam, dalpha_leptons

ELECTRON, MUON, ENERGY = 0.00051099895, 0.1056583745, 160
TOY = Experiment(bins=12, beam_energy=ENERGY).toy(seed=4, truth="knt18")
SYSTEMATICS = {"normalisation": 1e-5, "beam_energy_error": 0.005, "angle_scale_error": 1e-5}


def kinematics(q2):
    """From the conservation of energy and momentum, and not by the library's formulae."""
    e_e = ELECTRON + q2 / (2 * ELECTRON)
    cosine = np.sqrt((e_e - ELECTRON) / (e_e + ELECTRON) / (ENERGY**2 - MUON**2))
    theta_e = np.arccos(cosine * (ENERGY + ELECTRON))
    sine = np.sqrt((e_e**2 - ELECTRON**2) / ((ENERGY + ELECTRON - e_e) ** 2 - MUON**2))
    return e_e, theta_e, np.arcsin(sine * np.sin(theta_e))


def ratio(dalpha_had, q2=TOY.q2):
    return ((1 - dalpha_leptons(q2)) / (1 - dalpha_leptons(q2) - dalpha_had)) ** 2


E_E, THETA_E, THETA_MU = kinematics(TOY.q2)
SLOPE = (ratio(TOY.dalpha_had + 1e-6) - ratio(TOY.dalpha_had - 1e-6)) / 2e-6
R_HAD = {"R_had": ratio(TOY.dalpha_had), "err": TOY.err * SLOPE}
MEASURED = {"theta_e [mrad]": 1e3 * THETA_E} | R_HAD


def assert_same(data, expected=TOY, rtol=1e-6):
    for name in ("x", "dalpha_had", "err"):
        assert getattr(data, name) == pytest.approx(getattr(expected, name), rel=rtol, abs=0)
    assert (data.cov is None) == (expected.cov is None)
    if data.cov is not None:
        assert data.cov == pytest.approx(expected.cov, rel=rtol, abs=rtol * data.err.min() ** 2)


def asked(source, **choices):
    with pytest.raises(ChoiceNeeded) as needed:
        read(source, **choices)
    return needed.value.question


@pytest.mark.parametrize(
    ("name", "points"),
    [
        ("theta_e [mrad]", 1e3 * THETA_E),
        ("θ_e (rad)", THETA_E),
        (r"$\theta_{e}$ [deg]", np.degrees(THETA_E)),
        ("thetaE_urad", 1e6 * THETA_E),
        ("electron angle / mrad", 1e3 * THETA_E),
        ("E_e [GeV]", E_E),
        ("Ee (MeV)", 1e3 * E_E),
        ("t", -TOY.q2),
        ("x", TOY.x),
    ],
)
def test_each_variable_gives_the_same_data(name, points):
    data = read({name: points} | R_HAD, beam_energy=ENERGY)
    assert_same(data)
    assert any("leading-order" in note for note in data.notes)


def test_the_reference_point():
    columns = {"theta_mu [mrad]": [2.6897], "R_had-1 [ppm]": 1434.371, "err": 10}
    data = read(columns, beam_energy=160, branch="low")
    assert (data.x[0], data.dalpha_had[0]) == pytest.approx((0.9, 7.097359e-4), rel=1e-5)


def test_nothing_about_an_angle_is_guessed():
    assert asked(MEASURED).choice == "beam_energy"
    assert asked({"theta_e": 1e3 * THETA_E} | R_HAD, beam_energy=ENERGY).choice == "unit"
    assert asked({"theta [mrad]": 1e3 * THETA_E} | R_HAD, beam_energy=ENERGY).choice == "variable"
    wrong_unit = asked({"theta_e [mrad]": THETA_E} | R_HAD, beam_energy=ENERGY)
    assert (wrong_unit.choice, wrong_unit.suggested) == ("unit", "rad")
    muon = {"theta_mu [mrad]": 1e3 * THETA_MU} | R_HAD
    assert asked(muon, beam_energy=ENERGY).choice == "branch"
    high = TOY.q2 > Beam(ENERGY).q2_at_widest_muon
    assert_same(read(muon | {"branch": np.where(high, "high", "low")}, beam_energy=ENERGY))
    low = {name: column[~high] for name, column in muon.items()}
    assert "other branch" in read(low, beam_energy=ENERGY, branch="high").notes[-1]


def test_impossible_kinematics_are_refused():
    with pytest.raises(BadInputError, match=r"Row 1: theta_mu is 6.*4\.84"):
        read({"theta_mu [mrad]": [6], "R_had": 1.001, "err": 1e-5}, beam_energy=160, branch="low")
    with pytest.raises(BadInputError, match="reaches only"):
        read({"x": TOY.x} | R_HAD, beam_energy=40)


def test_a_covariance_and_shifts_are_converted():
    cov = np.outer(TOY.err, TOY.err) * 0.4 ** np.abs(np.subtract.outer(range(12), range(12)))
    data = read(MEASURED, cov=cov * np.outer(SLOPE, SLOPE), beam_energy=ENERGY)
    assert_same(data, replace(TOY, err=None, cov=cov))
    tilt = np.linspace(-3, 3, 12)
    columns = MEASURED | {"shift_alignment [ppm]": tilt, "normalisation [ppm]": 10}
    shifts = read(columns, beam_energy=ENERGY).systematics
    assert shifts["alignment"] == pytest.approx(1e-6 * tilt * R_HAD["R_had"] / SLOPE, rel=1e-6)
    assert shifts["normalisation"] == pytest.approx(5e-6, rel=0.011)


def test_named_systematics_are_those_of_the_simulation():
    data = read(MEASURED, beam_energy=ENERGY, **SYSTEMATICS)
    expected = Experiment(bins=12, beam_energy=ENERGY, **SYSTEMATICS).exact("knt18")
    assert list(data.systematics) == list(expected.systematics)
    assert data.cov == pytest.approx(expected.cov, rel=1e-3, abs=0)
    plain = {"x": TOY.x, "dalpha_had": TOY.dalpha_had, "err": TOY.err}
    assert asked(plain, beam_energy_error=0.005).choice == "beam_energy"


@pytest.mark.parametrize("suffix", [".csv", ".root"])
@pytest.mark.parametrize("variable", ["theta_e", "theta_mu", "E_e", "t", "x"])
@pytest.mark.parametrize("correlated", [False, True])
def test_what_is_written_as_measured_reads_back(tmp_path, suffix, variable, correlated):
    toy = Experiment(bins=9, averaged=variable == "theta_e", **SYSTEMATICS).toy(seed=1)
    if correlated:
        toy = replace(toy, err=None, cov=toy.cov + 1e-13, rate_weighted=toy.averaged)
    data = read(hvpade.write(toy, tmp_path / f"run{suffix}", variable=variable))
    assert_same(data, toy)
    assert data.predict(Truth.named("nsk")) == pytest.approx(toy.predict(Truth.named("nsk")))
    assert (data.beam_energy, data.variable) == (150, variable)
    assert list(data.systematics) == list(toy.systematics)
    assert data.systematics["beam energy"] == pytest.approx(toy.systematics["beam energy"])


def test_a_data_file_keeps_its_description(tmp_path):
    toy = Experiment(bins=9, averaged=True, **SYSTEMATICS).toy(seed=1)
    notes = (hvpade.Finding.warning("hidden-rows", "Rows, hidden; 2."), "A remark.")
    toy = replace(toy, rate_weighted=True, notes=notes)
    data = read(hvpade.write(toy, tmp_path / "data.csv"))
    assert (data, data.notes, data.beam_energy, data.variable) == (toy, notes, 150, "theta_e")
    assert [note.code for note in data.notes] == ["hidden-rows", "remark"]
    assert data.systematics.keys() == toy.systematics.keys()


def test_the_ratio_of_two_histograms_of_counts(tmp_path):
    truth, beam = Truth.named("knt18"), Beam(ENERGY)
    angles = np.linspace(1, 31, 11)
    fine = beam.q2_at("theta_e", np.linspace(angles[1:], angles[:-1], 2001).T)
    middles = (fine[:, 1:] + fine[:, :-1]) / 2
    events = 1.5e7 * beam.cross_sections(fine) / (1 - dalpha_leptons(middles)) ** 2
    counts = (events * ratio(truth(-middles) / 1e5, middles)).sum(axis=1).round()
    with uproot.recreate(path := tmp_path / "counts.root") as file:
        file["data"], file["mc/leptons"] = (counts, angles), (events.sum(axis=1).round(), angles)
    choices = {}
    answers = {"table": "data", "denominator": "mc/leptons", "variable": "theta_e", "unit": "mrad"}
    for choice, answer in (answers | {"beam_energy": ENERGY}).items():
        assert preview(path, **choices).open_question.choice == choice
        choices[choice] = answer
    data = read(path, **choices, errors={"stat denominator": "ignore"})
    assert data.dalpha_had == pytest.approx(data.predict(truth), rel=1e-4)
    assert data.err == pytest.approx(0.5 / np.sqrt(counts[::-1]), rel=0.015)


# Written by ROOT itself, with by_root.C.
BY_ROOT = Path(__file__).with_name("by_root.root")
X, VALUES = np.array([0.3, 0.5, 0.7, 0.9]), np.array([1.3e-5, 5.1e-5, 1.6e-4, 7.1e-4])
ERR = np.array([7e-7, 1.6e-6, 3e-6, 6e-6])


@pytest.mark.parametrize("name", ["histogram", "graph", "asymmetric", "results/tree"])
def test_objects_that_root_wrote(name):
    data = read(BY_ROOT, table=name, cov_table="none", x_range=(0, 0.99))
    assert_same(data, hvpade.DataSet(X, VALUES, ERR))
    correlated = read(BY_ROOT, table=name, cov_table="correlation")
    assert correlated.cov == pytest.approx(np.outer(ERR, ERR) * (1 + np.eye(4)) / 2, abs=1e-18)


def test_a_file_with_several_objects_asks_which():
    question = asked(BY_ROOT)
    assert question.choice == "table" and "graph" in dict(question.options).values()
    assert asked(BY_ROOT, table="graph").choice == "cov_table"
    bins = read(BY_ROOT, table="asymmetric", cov_table="none", averaged=True).bins
    assert bins[:3] == pytest.approx(np.c_[X - 0.05, X + 0.08][:3])


def test_root_files_that_cannot_be_read(monkeypatch):
    with pytest.raises(BadInputError, match="damaged"):
        read(BY_ROOT.read_bytes()[:900])
    monkeypatch.setattr(root, "MAX_UNPACKED_ROOT_BYTES", 2500)
    with pytest.raises(BadInputError, match="past the limit"):
        read(BY_ROOT)
    assert len(read(BY_ROOT, table="histogram")) == 4
    monkeypatch.setitem(sys.modules, "uproot", None)
    with pytest.raises(BadInputError, match=r"hvpade\[root\]"):
        read(BY_ROOT)
