import csv
import json
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from hvpade import DataSet, Experiment, InputError
from hvpade._base.escaping import csv_table, latex_text
from hvpade._base.estimate import Estimate, Printed
from hvpade._base.table import Share, Table
from hvpade.io.reading import read
from hvpade.io.writing.data_sets import data_csv
from hvpade.io.writing.files import write_atomically
from hvpade.io.writing.strict_json import json_text

LABELS = [
    "=1+1",
    " @SUM(A1)",
    "-2+3",
    'a,"=1+1"',
    "a;+b\t=c",
    "first\n=second\r0.5,1e-5,1e-6",
    r"\input{secret} $ & % # _ ^^5c ~ }",
    "[1em] *",
    "Δα_had χ² P³₂ 10⁻¹¹ é ≤ 数据 ＼ \x1b[31m",
]


def test_random_data_sets_read_back_equal():
    rng = np.random.default_rng(0)
    for seed in range(40):
        flip = rng.random(7) < 0.5
        data = Experiment(
            bins=int(rng.integers(1, 9)),
            normalisation=1e-5 * flip[0],
            averaged=bool(flip[1]),
            outside=[(1.0, 0.01), (0.01, 0.02)][: 2 * flip[2]],
            error_scale=100.0 if flip[3] else 1.0,
        ).toy(seed)
        data = replace(
            data,
            normalisation=rng.normal(0, 0.01, (2 * flip[4], len(data))),
            dalpha_had=data.dalpha_had * (1e-3 if flip[5] else 1),
            bins=data.bins if flip[1] or flip[6] else None,
        )
        assert read(data_csv(data).encode()) == data


@pytest.mark.parametrize("label", LABELS)
def test_labels_stay_text_in_csv(label):
    data = DataSet([0.9, 0.5], [7e-4, 5e-5], 1e-6, name=label, notes=(label,))
    assert read(data_csv(data).encode()) == data
    text = csv_table([label], [[label, label]], comments=[label])
    assert len(text.splitlines()) == 3
    for separator in ",;\t":
        cells = [cell for row in csv.reader(text.splitlines(), delimiter=separator) for cell in row]
        assert not any(cell.strip(' "').startswith(("=", "+", "-", "@")) for cell in cells)


def test_numbers_stay_numbers_in_csv():
    row = [-0.1, np.float64(1 / 3), np.int64(-2), "-1e-5", None, np.nan]
    assert csv_table(["a"], [row]) == "a\n-0.1,0.3333333333333333,-2,-1e-5,,\n"


def test_labels_stay_text_in_latex():
    assert latex_text(r"\def_{50%}") == r"\textbackslash{}def\_\{50\%\}"
    assert latex_text("χ² of P³₂") == r"$\chi$$^{2}$ of P$^{3}_{2}$"
    table = Table("b", ["a"], [[label] for label in LABELS], lines=LABELS).latex(LABELS)
    body = "".join(line for line in table.splitlines() if not line.startswith("%"))
    assert body.isascii() and not re.search(r"\\input|\^\^|(?<!\\)[%&#]", body)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles(tmp_path):
    rows = [[label, "D2/3", Estimate(1, -1, np.inf), Share(0.1)] for label in LABELS]
    table = Table(" ".join(LABELS), LABELS[:4], rows * 5).latex(LABELS)
    document = f"\\documentclass{{article}}\\begin{{document}}\n{table}\\end{{document}}"
    (tmp_path / "table.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "table.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stdout


def test_json_is_strict():
    value = {"a": np.array([np.nan, -np.inf, 1.5]), "b": (1 + 2j, 3 + 0j), "c": np.bool_(True)}
    expected = {"a": [None, None, 1.5], "b": [{"re": 1, "im": 2}, 3], "c": True}
    assert json.loads(json_text(value)) == expected


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    path = write_atomically(tmp_path / "kept.csv", "old μ")

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "replace", full_disk)
    with pytest.raises(InputError, match="No space"):
        write_atomically(path, "new")
    assert (list(tmp_path.iterdir()), path.read_text("utf-8")) == ([path], "old μ")


@pytest.mark.parametrize(
    ("low", "high", "text", "latex"),
    [
        (6950, 7110, "7000.0 +110.0 −50.0", "$7000^{+110}_{-50}$"),
        (6999.97, 7000.042, "7000.000 +0.042 −0.030", "$7000.000^{+0.042}_{-0.030}$"),
        (6996, float("inf"), "7000.0 +∞ −4.0", r"$7000.0^{+\infty}_{-4.0}$"),
        (7020, 7100, "7000.0 (7020.0 to 7100.0)", "$7000^{+100}_{+20}$"),
        (7000, 7000, "7000.0 +0.0 −0.0", "$7000^{+0}_{-0}$"),
    ],
)
def test_errors_keep_their_digits_and_their_sense(low, high, text, latex):
    estimate = Estimate(7000.0, float(low), float(high))
    assert str(estimate) == text
    assert Printed(estimate, digits=0).latex() == latex


def test_a_value_with_no_error_keeps_four_digits():
    texts = [str(Estimate(value)) for value in (6979.43, -98.268, 0.100322, 0.0, -np.inf)]
    assert texts == ["6979.4", "−98.27", "0.1003", "0.0", "−∞"]


def test_a_small_systematic_is_not_shown_as_zero_and_labels_stay_text():
    cell = Printed(Estimate(6985.3, 6934, 7111), systematic=0.07, digits=0)
    table = Table("Title", ["<i>", "a_μ", "share"], [["=50% P2/2", cell, Share(0.25)]])
    assert "&lt;i&gt;" in table.html() and "+126<br>−51</span> ± 0.07<" in table.html()
    assert "=50% P2/2  6985 +126 −51 ± 0.07  25.0%" in repr(table)
    assert (
        r"=50\% $P^{2}_{2}$ & $6985^{+126}_{-51}\pm0.07_{\mathrm{sys}}$ & 25.0\%" in table.latex()
    )
    assert table.csv().splitlines()[-1] == "'=50% P2/2,6985.3,6934,7111,0.07,0.25"
