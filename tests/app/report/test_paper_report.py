"""`hvpade paper`, run small, and the files that it writes."""

import base64
import csv
import re
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from hvpade import study
from hvpade_app.cli import main

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("paper") / "report"
    result = CliRunner().invoke(main, ["paper", "--out", str(out), "--toys", "1000", "--seed", "2"])
    assert result.exit_code == 0, result.output
    assert str(out / "report.html") in result.stdout
    return out


def rows_of(file):
    lines = [line for line in file.read_text("utf-8").splitlines() if not line.startswith("#")]
    return {next(iter(row.values())): row for row in csv.DictReader(lines)}


def test_the_report_is_whole_and_needs_no_other_file(folder):
    page = (folder / "report.html").read_text("utf-8")
    for label in [*(f"Figure {n}." for n in range(1, 9)), "Table 1.", "Table 2."]:
        assert f"<b>{label}</b>" in page
    assert "<script" not in page
    anchors = set(re.findall(r'id="([^"]+)"', page))
    for target in re.findall(r'(?:src|href)="([^"]+)"', page):
        if target.startswith("#"):
            assert target[1:] in anchors
        else:
            image = base64.b64decode(target.removeprefix("data:image/svg+xml;base64,"))
            assert ElementTree.fromstring(image).tag.endswith("svg")
    tables = set(re.findall(r'class="table" id="([^"]+)"', page))
    assert (
        tables == {f.stem for f in folder.glob("*.csv")} == {f.stem for f in folder.glob("*.tex")}
    )


def test_table_1_is_the_librarys_study_beside_the_published_values(folder):
    expected = study(toys=1000, seed=2, constraints="paper")["P2/2"]
    row = rows_of(folder / "table1.csv")["P2/2"]
    assert float(row["a_μ"]) == pytest.approx(expected.a_mu().value)
    assert float(row["a_μ high"]) == pytest.approx(expected.a_mu().high)
    assert float(row["discarded"]) == expected.discarded.mean()
    assert (row["published a_μ"], row["published a_μ high"]) == ("6980.0", "7026.0")
    assert "$6980^{+46}_{-34}$" in (folder / "table1.tex").read_text()


def test_verdicts_tell_agreement_from_difference_and_from_too_few_fits(folder):
    rows = rows_of(folder / "section7_table1.csv") | rows_of(folder / "section7_table2.csv")
    assert rows["P1/1: a_μ"]["verdict"] == "agrees"
    assert rows["P2/2: a_μ, error up"]["verdict"] == "differs"
    assert rows["QED template, x_max = 0.99, systematic"]["verdict"] == "differs"
    assert "agrees" not in {row["verdict"] for name, row in rows.items() if "P3/2" in name}


def test_a_high_floor_and_an_early_stop_each_narrow_p22(folder):
    def width(row):
        return float(row["P2/2 high"]) - float(row["P2/2 low"])

    floor, stopping = (rows_of(folder / f"spread_{name}.csv") for name in ("floor", "stopping"))
    assert width(floor["1"]) < 0.6 * width(floor["0"])
    assert width(stopping["1"]) < 0.6 * width(stopping["converged"])
    assert float(stopping["1"]["P2/2 Δχ²"]) > float(stopping["0.0001"]["P2/2 Δχ²"]) > -1e-3


def test_latex_files_are_plain_and_lose_no_character(folder):
    for file in folder.glob("*.tex"):
        body = "".join(line for line in file.read_text("utf-8").splitlines() if line[0] != "%")
        assert body.isascii()
        assert "?" not in body, file.name


@pytest.mark.parametrize("arguments", [["--toys", "5"], ["--seed", "-1"]])
def test_bad_input_is_refused_before_any_work(tmp_path, arguments):
    result = CliRunner().invoke(main, ["paper", "--out", str(tmp_path / "out"), *arguments])
    assert result.exit_code == 2
    assert "Give a whole number" in result.stderr
    assert not (tmp_path / "out").exists()
