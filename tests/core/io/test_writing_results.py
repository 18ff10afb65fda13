import io
import json
import re
import shutil
import subprocess
from dataclasses import astuple, replace

import numpy as np
import pandas as pd
import pytest

import hvpade
from hvpade import InputError
from hvpade.inference.fitting import fit
from hvpade.inference.series.construction import from_series
from hvpade.io.reading import example, read
from hvpade.io.writing import write
from hvpade.io.writing.export import Export
from hvpade.studies.toys import study

NAME = r"=run,@7 \input{x} 50%"


@pytest.fixture(scope="module")
def fits():
    return fit(replace(example(), name=NAME), ["P2/2", "P3/2"], replicas=60, seed=11)


def same(written, computed):
    return np.allclose(written, computed, rtol=1e-10, atol=0)


def frame(text):
    rows = [line for line in text.splitlines() if not line.startswith("#")]
    return pd.read_csv(io.StringIO("\n".join(rows)), index_col=0)


def test_every_format_holds_the_result_and_its_provenance(fits, tmp_path):
    paths = (write(fits, tmp_path / f"a.{end}", x_max=0.99) for end in ("json", "csv", "tex"))
    as_json, as_csv, as_latex = (path.read_text("utf-8") for path in paths)
    a_mu = fits["P2/2"].a_mu(0.99)
    for entry in (json.loads(as_json)["fits"]["P2/2"], frame(as_csv).loc["P2/2"]):
        assert same([entry[key] for key in ("a_mu", "low", "high")], astuple(a_mu)[:3])
    assert f"{a_mu.value:.1f}^{{+{a_mu.high - a_mu.value:.1f}}}" in as_latex
    for text in (as_csv, as_latex):
        for words in ("x_max = 0.99", "Seed: 11", "physical", "Reduces to P2/2", "has closed"):
            assert words in text
    assert ",@7" not in as_csv
    assert r"\textbackslash{}input\{x\} 50\%" in as_latex.partition(r"\caption")[2]


def test_a_warning_is_in_every_format():
    data = example()
    export = Export(fit(replace(data, dalpha_had=data.dalpha_had[::-1]), "P1/1", replicas=0))
    caption = export.latex().partition(r"\caption")[2]
    assert all(
        "Bad fit" in text for text in (export.json(), export.csv(), export.curves(), caption)
    )


def test_curves_and_bands(fits):
    curves = frame(Export(fits).curves())
    x = curves.index.to_numpy()
    assert same(curves["P2/2"], fits["P2/2"].approximant.dalpha_had(x))
    assert same(curves["P2/2 high"], fits["P2/2"].replicas.band(x)[2])
    assert (curves["envelope low"] < curves["envelope high"]).all()


def test_study_and_series():
    toys = study(approximants="P1/1", toys=40)
    table = frame(Export(toys, 0.99, tail=(65, 2)).csv())
    assert same(table.loc["P1/1", "a_mu_with_tail"], toys["P1/1"].a_mu(0.99).value + 65)
    assert table.loc["truth", "a_mu"] == pytest.approx(6926.79, abs=0.01)
    series = Export(from_series([0, -1, -2], ["P1/1", "P2/2"]))
    curves = frame(series.curves())
    assert np.allclose(curves["P1/1"], 1e-5 * curves["Q2"] / (1 + 2 * curves["Q2"]), atol=0)
    assert curves["P2/2"].isna().all() and "cannot be built" in series.latex()


def test_folder_and_refusals(fits, tmp_path):
    assert read(write(fits, tmp_path / "all") / "data.csv") == fits.data
    for result, name in [(fits, "a.xlsx"), (fits.data, "a.json"), (7, "a.csv"), (fits, "no/a.csv")]:
        with pytest.raises(InputError):
            write(result, tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == ["all"]


def test_a_studys_folder_holds_every_toy(tmp_path):
    study = hvpade.study(approximants="P2/2", toys=40, constraints="paper")
    hvpade.write(study, tmp_path, x_max=0.99)
    table = pd.read_csv(tmp_path / "toys.csv", comment="#")
    assert table["P2/2 a_mu"].isna().sum() == study["P2/2"].discarded.sum() > 0
    assert table["P2/2 a_mu"].median() == pytest.approx(study["P2/2"].a_mu(0.99).value)
    assert table["P2/2 chi2"].to_numpy() == pytest.approx(study["P2/2"].chi2)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("tail", [None, (65.6, 0.5)])
@pytest.mark.slow
def test_tables_fit_the_width_of_an_article(tmp_path, tail):
    results = hvpade.fit(hvpade.Experiment().toy(1), replicas=50), hvpade.study(toys=50)
    tables = "".join(Export(result, 0.99, tail=tail).latex() for result in results)
    if tail is None:
        data = hvpade.Experiment(normalisation=1e-5, beam_energy_error=0.005).toy(1)
        fits = hvpade.fit(data, ["P1/1", "CL3"], replicas=20, bounds="rho-free")
        names = ["a_tau", "nlo", "dalpha@1.5", "slope", "window_sd"]
        tables += Export(fits, observables=names, coverage=5).latex()
        tables += hvpade.blind(fits, "words", observables=names).latex()
    assert "?" not in tables
    document = f"\\documentclass{{article}}\\begin{{document}}\n{tables}\\end{{document}}"
    (tmp_path / "tables.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "tables.tex"]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True, errors="replace")
    assert re.findall(r"Overfull .hbox \((\d\d+)", printed) == []


def test_any_result_is_written_as_its_table(tmp_path):
    rungs = hvpade.ladder(replace(example(), name="<script>"))
    folder = write(rungs, tmp_path, x_max=0.99)
    row = json.loads((folder / "results.json").read_text("utf-8"))["rows"][2]
    expected = rungs["rho-free"].a_mu(0.99)
    assert (row["bounds"], row["a_μ(0.99) × 10¹¹ high"]) == ("rho-free", expected.high)
    assert same(frame((folder / "results.csv").read_text("utf-8")).iloc[2, 0], expected.value)
    assert (folder / "results.txt").read_text("utf-8").strip() == repr(rungs.summary(0.99))
    assert "<script>" not in (folder / "results.html").read_text("utf-8")
    assert write(rungs["none"].exclusions(), tmp_path / "a.tex").read_text().count("sigma") == 8


def test_no_argument_is_ignored(fits, tmp_path):
    path, toys = tmp_path / "a.csv", study(approximants="P1/1", toys=5)
    for result, options in [
        (fits, {"variable": "theta_e"}),
        (fits.data, {"observables": ["a_e"]}),
        (toys, {"exclude": 7132}),
        (hvpade.envelope(fits.data), {"delta_chi2": 4}),
    ]:
        with pytest.raises(InputError, match=next(iter(options))):
            write(result, path, **options)
    for result, options in [(fits.data, {"x_max": 0.9}), (toys, {"threshold": 0.1})]:
        with pytest.warns(hvpade.ResultWarning, match=next(iter(options))):
            write(result, path, **options)


def test_data_as_measured(tmp_path):
    # At x = 0.9 and 150 GeV, knt18 has R_had − 1 = 1.434371e-3 at θ_e = 2.0594 and θ_μ = 2.9619.
    data = hvpade.Experiment(window=(0.89, 0.91), bins=1, normalisation=1e-5).exact("knt18")
    for variable, angle in [("theta_e", 2.0594), ("theta_mu", 2.9619)]:
        text = write(data, tmp_path / "r.csv", variable=variable).read_text("utf-8")
        row = frame(text).iloc[0]
        assert (row.name, row["R_had"] - 1) == pytest.approx((angle, 1.434371e-3), rel=3e-5)
        assert row["shift: normalisation"] == pytest.approx(1e-5, rel=0.02)
        assert "# Beam energy: 150 GeV" in text
    with pytest.raises(InputError, match="beam energy"):
        write(example(), tmp_path / "r.csv", variable="theta_e")
