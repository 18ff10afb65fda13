"""Ambiguous files are asked about, and bad ones are refused by line and column."""

import io
import json
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest

from hvpade import DataSet, InputError
from hvpade._base import limits
from hvpade.io.reading import read
from hvpade.io.reading.choices import ChoiceNeeded, Choices
from hvpade.io.reading.previews import preview

BODY = "0.3,1.3e-5,7e-7\n0.5,5.1e-5,1.6e-6\n0.9,7.1e-4,6e-6\n"
CLEAN = "x,dalpha_had,err\n" + BODY
EXPECTED = DataSet([0.3, 0.5, 0.9], [1.3e-5, 5.1e-5, 7.1e-4], [7e-7, 1.6e-6, 6e-6])

AMBIGUOUS = {
    "no header": (BODY, "abscissa", {"columns": "x,dalpha_had,err"}),
    "two tables": (CLEAN + "\nx,dalpha_had,err\n0.4,3e-5,1e-6", "table", {"table": 1}),
    "two values": (
        "x,old,err,new,err\n0.3,1e-5,1e-6,1.3e-5,7e-7\n0.5,5e-5,1e-6,5.1e-5,1.6e-6\n"
        "0.9,7e-4,1e-6,7.1e-4,6e-6",
        "value",
        {"value": "NEW"},
    ),
    "scaled by 1e5": (
        "x,dalpha_had,err\n0.3,1.3,0.07\n0.5,5.1,0.16\n0.9,71,0.6",
        "scale",
        {"scale": 1e5},
    ),
    "positive t": (
        "t,dalpha_had,err\n0.00143533,1.3e-5,7e-7\n0.00558185,5.1e-5,1.6e-6\n0.0904259,7.1e-4,6e-6",
        "variable",
        {"variable": "Q2"},
    ),
    "x and t disagree": (
        "t,x,dalpha_had,err\n" + "".join(f"-1,{row}\n" for row in BODY.split()),
        "abscissa",
        {"abscissa": "x"},
    ),
    "unmarked percent": (
        "x,dalpha_had,err\n0.3,1.3e-5,5.384615\n0.5,5.1e-5,3.137255\n0.9,7.1e-4,0.8450704",
        "error_units",
        {"error_units": {"err": "percent"}},
    ),
    "unnamed error": ("x,dalpha_had,w\n" + BODY, "errors", {"errors": {"w": "independent"}}),
    "a total among its parts": (
        "x,dalpha_had,total error,stat\n" + BODY.replace("\n", ",5e-7\n"),
        "errors",
        {"errors": {"total error": "independent", "stat": "ignore"}},
    ),
}


@pytest.mark.parametrize(("text", "choice", "answers"), AMBIGUOUS.values(), ids=AMBIGUOUS)
def test_ambiguity_names_the_choice_that_settles_it(text, choice, answers):
    with pytest.raises(ChoiceNeeded, match=f"Give {choice}=") as asked:
        read(text.encode())
    assert preview(text.encode()).open_question == asked.value.question
    data = read(text.encode(), **answers)
    for name in ("x", "dalpha_had", "err"):
        assert getattr(data, name) == pytest.approx(getattr(EXPECTED, name), rel=1e-5, abs=0)


def test_a_page_can_answer_one_question_after_another():
    choices = Choices()
    for choice, answer in [
        ("abscissa", "column 1"),
        ("variable", "x"),
        ("value", "column 2"),
        ("errors", "independent"),
    ]:
        look = preview(BODY.encode(), **choices.given())
        assert (look.data, look.open_question.choice) == (None, choice)
        assert answer in dict(look.open_question.options).values()
        choices = choices.answer(look.open_question, answer)
    look = preview(BODY.encode(), **choices.given())
    assert (look.data, look.problem, look.rows[0]) == (EXPECTED, None, ("0.3", "1.3e-5", "7e-7"))
    assert Choices.of(json.loads(json.dumps(choices.given()))) == choices


def test_a_wrong_scale_is_caught_even_when_it_is_given():
    scaled = AMBIGUOUS["scaled by 1e5"][0].encode()
    with pytest.raises(InputError, match=r"Line 2.*too large"):
        read(scaled, scale=1)
    assert "times the known size" in read(scaled, scale=1e4).notes[0]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("0.4,NaN,1e-6", "column 'dalpha_had': 'NaN' is not a finite number"),
        ("0.4,3e-5,inf", "column 'err'"),
        ("0.4,,1e-6", "the cell is empty"),
        ("0.4,3e-5", "the cell is empty"),
        ("n/a,3e-5,1e-6", "'n/a'"),
        ("#N/A,3e-5,1e-6", "'#N/A'"),
        ("O.4,3e-5?,1e-6", "'O.4'"),
        ("0.4,3e-5,0", "err is 0"),
        ("0.4,3e-5,-1e-6", "above zero"),
        ("1.2,3e-5,1e-6", "x between 0 and 1"),
        ("0,3e-5,1e-6", "x between 0 and 1"),
        ("0,4,3e-5,1e-6", "4 cells"),
        ('0.4,"1,234",1e-6', "decimals or thousands"),
    ],
)
@pytest.mark.parametrize("line", [2, 3, 5])
def test_a_bad_row_is_named_wherever_it_stands(row, message, line):
    lines = CLEAN.split()
    lines.insert(line - 1, row)
    with pytest.raises(InputError, match=f"Line {line}") as refused:
        read("\n".join(lines).encode())
    assert message in str(refused.value)


def test_x_range_counts_what_it_leaves_out_and_hides_no_impossible_x():
    data = read((CLEAN + "0.99,nan,0").encode(), x_range=(0.4, 0.95))
    assert (data.x.tolist(), data.notes) == (
        [0.5, 0.9],
        ("Using the 2 of 4 rows in 0.4 ≤ x ≤ 0.95.",),
    )
    with pytest.raises(InputError, match="Line 5"):
        read((CLEAN + "9.9,1e-3,1e-5").encode(), x_range=(0.4, 0.95))
    with pytest.raises(InputError, match="Widen"):
        read(CLEAN.encode(), x_range=(0.95, 0.99))


def zipped(size):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(size))
    return out.getvalue()


LAUGHS = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40))
YAML = "dependent_variables: "
REFUSED = {
    "empty": (lambda: b"", "No rows"),
    "binary": (lambda: bytes(range(256)), "not text"),
    "xls": (lambda: b"\xd0\xcf\x11\xe0", "xlsx or CSV"),
    "zip": (lambda: zipped(9), "not a readable xlsx"),
    "unpacked size": (lambda: zipped(limits.MAX_UNPACKED_XLSX_BYTES + 1), "unpacks to"),
    "rows": (lambda: (CLEAN + BODY * (limits.MAX_ROWS // 3)).encode(), "limit is 5,000"),
    "lines": (lambda: b"1,2\n" * (limits.MAX_FILE_LINES + 1), "100,000 lines"),
    "columns": (lambda: b"1," * (limits.MAX_COLUMNS + 1), "2,100 columns"),
    "tables": (lambda: (CLEAN * (limits.MAX_TABLES + 1)).encode(), "500 tables"),
    "nesting": (lambda: (YAML + "[" * 100_000).encode(), "nesting"),
    "expansion": (lambda: (LAUGHS + YAML + "*a40").encode(), "aliases expanded"),
    "aliases": (lambda: (YAML + "[&a 1" + ", *a" * 50_001 + "]").encode(), "50,000 aliases"),
    "loop": (lambda: (YAML + "&a [*a]").encode(), "refers to itself"),
    "Python tag": (lambda: (YAML + "!!python/name:len").encode(), "not valid at line 1"),
    "layout": (lambda: (YAML + "7").encode(), "HEPData's layout"),
    "not a table": (lambda: 7, "not a table"),
    "uneven columns": (lambda: {"x": [1, 2], "err": [1, 2, 3]}, "equally long"),
}


@pytest.mark.parametrize(("make", "message"), REFUSED.values(), ids=REFUSED)
def test_refusal(make, message):
    with pytest.raises(InputError, match=message):
        read(make())


def test_the_manual_states_every_limit():
    manual = (Path(__file__).parents[3] / "docs/formats.md").read_text("utf-8")
    stated = re.findall(r"\d(?:[\d,]*\d)?(?: MB)?", manual.partition("## Limits")[2])
    for name, limit in vars(limits).items():
        if name.startswith("MAX_"):
            assert (f"{limit / 1e6:g} MB" if "BYTES" in name else f"{limit:,}") in stated, name


def test_paths_that_cannot_be_read(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(limits.MAX_FILE_BYTES + 1)
    for name, message in [
        ("huge.csv", "limit of 100 MB"),
        ("none.csv", "Cannot open"),
        ("", "open"),
    ]:
        assert message in preview(tmp_path / name).problem


def test_damaged_files_raise_nothing_but_input_errors():
    rng = np.random.default_rng(3)
    samples = [text for text, _, _ in AMBIGUOUS.values()] + [CLEAN, "1,.5,0\n.5,1,0\n0,0,1"]
    pieces = [*',;\t\n"#%-+ 0.e', "1e999", "1e308", "\n\n", "x", "err", "cov_1", "covariance"]

    def damaged():
        text = list(samples[rng.integers(len(samples))])
        for _ in range(rng.integers(1, 6)):
            at = rng.integers(len(text) + 1)
            text[at : at + rng.integers(8)] = rng.choice(pieces)
        return "".join(text).encode()

    looks = [preview(damaged()) for _ in range(400)]
    looks += [preview(CLEAN.encode(), cov=damaged()) for _ in range(200)]
    assert all((look.data is None) != (look.problem is None) for look in looks)
    assert any(look.data for look in looks)
