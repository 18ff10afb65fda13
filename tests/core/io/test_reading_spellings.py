"""Files as people save them read as the clean one does."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from hvpade import DataSet, InputError
from hvpade.io.reading import example, read

MUON_MASS = 0.1056583745
X = [0.3, 0.5, 0.7, 0.9]
VALUES = [1.3e-05, 5.1e-05, 0.00016, 0.00071]
ERRORS = [7e-07, 1.6e-06, 3e-06, 6e-06]
EXPECTED = DataSet(X, VALUES, ERRORS)
ROWS = [list(map(str, row)) for row in zip(X, VALUES, ERRORS, strict=True)]
BODY = "".join(",".join(row) + "\n" for row in ROWS)
CLEAN = "x,dalpha_had,err\n" + BODY
Q2 = (np.array(X) * MUON_MASS) ** 2 / (1 - np.array(X))

SPELLINGS = {
    "tabs": CLEAN.replace(",", "\t"),
    "ragged tabs": CLEAN.replace(",", "\t").replace("0.5\t", "0.5\t\t"),
    "blanks": CLEAN.replace(",", "   "),
    "blanks and tabs": CLEAN.replace(",", " ").replace(" 0.0", "\t0.0"),
    "padded": CLEAN.replace(",", " , "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "blanks and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": "x,dalpha_had,err\n"
    + "".join(",".join(f'"{cell.replace(".", ",")}"' for cell in row) + "\n" for row in ROWS),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "Mac line ends": CLEAN.replace("\n", "\r"),
    "capitals": CLEAN.upper(),
    "title rows": "MUonE run 7\nLuminosity,1.5e7\n\n" + CLEAN,
    "comments": '# one "odd, quote\n' + CLEAN.replace("0.5,", "% why\n! and\n0.5,") + "# end",
    "comment after a row": CLEAN.replace("e-07\n", "e-07  # first bin\n"),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "header behind #": "# a table of x\n# x dalpha_had err\n# more words here\n"
    + BODY.replace(",", " "),
    "commented header with commas": "# Columns: x, dalpha_had, err\n" + BODY.replace(",", " "),
    "row of units": "x,dalpha_had,err\n-,(abs),(abs)\n" + BODY,
    "a wider title above a header behind #": "x, err, dalpha_had, by eye\n# " + CLEAN,
    "a wider comment under a header behind #": "# x,dalpha_had,err\n# x, err, dalpha_had, by eye\n"
    + BODY,
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "unsorted": "x,dalpha_had,err\n" + "\n".join(",".join(ROWS[i]) for i in (2, 0, 3, 1)),
    "columns in another order": "err,dalpha_had,x\n" + "\n".join(",".join(r[::-1]) for r in ROWS),
    "Fortran": CLEAN.replace("e-", "D-"),
    "Mathematica": CLEAN.replace("7e-07", "7.*^-7").replace("e-", "`*^-"),
    "Unicode minus": CLEAN.replace("-", "−"),
    "powers of ten": CLEAN.replace("e-05", "×10⁻⁵").replace("e-06", "*10^-6"),
    "Greek": "x,Δα_had,σ\n" + BODY,
    "LaTeX": "$x$,$\\Delta\\alpha_{\\rm had}^{(5)}$,uncertainty\n" + BODY,
    "a column of labels": "run,x,dalpha_had,err\n" + "".join(f"a 1,{r}\n" for r in BODY.split()),
}


def same_numbers(data, expected=EXPECTED):
    return all(
        np.allclose(getattr(data, name), getattr(expected, name), rtol=1e-12, atol=0)
        for name in ("x", "dalpha_had", "err")
    )


def table(header, *columns):
    rows = (",".join(repr(float(cell)) for cell in row) for row in zip(*columns, strict=True))
    return (header + "\n" + "\n".join(rows)).encode()


@pytest.mark.parametrize("text", SPELLINGS.values(), ids=SPELLINGS)
def test_spelling(text):
    assert read(text.encode()) == EXPECTED


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("mark", ["", "# "])
@pytest.mark.parametrize(
    "prose", ["", "# Run 7, with errors", "# Run 7, with errors, final", "Run 7, March, final"]
)
def test_an_empty_last_column_does_not_hide_the_header(prose, mark, separator):
    def saved(header, cells):
        rows = [prose, mark + header, *(",".join([*row[:cells], ""]) for row in ROWS)]
        return "\n".join(rows).replace(",", separator).encode()

    assert read(saved("x,dalpha_had,err,remarks", 3)) == EXPECTED
    with pytest.raises(InputError, match="Line 3, column 'err': the cell is empty"):
        read(saved("x,dalpha_had,err", 2))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1253", "cp932"]
)
def test_encoding_keeps_a_greek_header(encoding):
    data = read(("x,Δα,err,other\n" + BODY.replace("\n", ",1\n")).encode(encoding))
    assert data == EXPECTED


def test_legacy_code_page_is_noted():
    text = "Données mesurées\n" + table("Q² [GeV²],dalpha_had,err", Q2, VALUES, ERRORS).decode()
    data = read(text.encode("cp1252"))
    assert same_numbers(data)
    assert "cp1252" in data.notes[0]


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("t", -1),
        ("t_GeV2", -1),
        ("-t [GeV^2]", 1),
        ("|t|", 1),
        ("Q2", 1),
        ("Q**2 [GEV**2]", 1),
        ("Q² (MeV²)", 1e6),
        ("t [10^-3 GeV^2]", -1e3),
        ("1000*Q2", 1e3),
    ],
)
def test_abscissa_in_t_or_q2(header, factor):
    assert same_numbers(read(table(f"{header},dalpha_had,err", factor * Q2, VALUES, ERRORS)))


@pytest.mark.parametrize(
    "header", ["dalpha_had*1e4", "Δα_had × 10⁴", "10**4 * dalpha_had", "dalpha_had [10^-4]"]
)
def test_scale_in_the_header(header):
    scaled = 1e4 * np.array([VALUES, ERRORS])
    assert same_numbers(read(table(f"x,{header},err", X, *scaled)))


def test_repeated_x_are_all_kept():
    assert read((CLEAN + "0.5,5.3e-5,2e-6\n").encode()).x.tolist() == [0.3, 0.5, 0.5, 0.7, 0.9]


def test_what_is_left_out_is_noted():
    text = CLEAN.replace("0.5,", "# 0.4,3e-5,1e-6\n0.5,") + "\nEnd of the table\n"
    data = read(text.encode())
    assert data == EXPECTED
    assert any("commented out" in note and "line 3" in note for note in data.notes)
    assert any("Line 8" in note and "End of the table" in note for note in data.notes)


def test_workbook_with_notes_an_offset_and_percent_cells():
    book = openpyxl.Workbook()
    book.active.append(["Notes on the run"])
    sheet = book.create_sheet("result")
    for row in (["Title"], [], [None, "x", "dalpha_had", "err"]):
        sheet.append(row)
    for x, value, err in zip(X, VALUES, ERRORS, strict=True):
        sheet.append([None, x, value, err / value])
        sheet.cell(sheet.max_row, 4).number_format = "0.0%"
    book.save(saved := io.BytesIO())
    assert same_numbers(read(saved.getvalue()))


def test_frames_arrays_paths_and_open_files(tmp_path):
    columns = {"x": X, "dalpha_had": VALUES, "err": ERRORS}
    frame = pd.DataFrame(columns)
    path = tmp_path / "run.txt"
    path.write_text(CLEAN)
    for source in (columns, frame, frame.set_index("x"), frame.to_records(), io.StringIO(CLEAN)):
        assert read(source) == EXPECTED
    assert read(frame.to_csv().encode()) == EXPECTED
    assert read(frame.to_numpy(), columns=list(columns)) == EXPECTED
    assert (read(path), read(str(path)).name) == (EXPECTED, "run.txt")


def test_random_tables_in_random_dialects():
    rng = np.random.default_rng(5)
    for _ in range(60):
        full = example()
        keep = np.sort(rng.choice(30, rng.integers(1, 30), replace=False))
        columns = {name: getattr(full, name)[keep] for name in ("x", "dalpha_had", "err")}
        separator = str(rng.choice([",", ";", "\t", " ", "|"]))
        frame = pd.DataFrame(columns).sample(frac=1, random_state=rng)[rng.permutation([*columns])]
        text = frame.to_csv(
            sep=separator,
            decimal=str(rng.choice([".", ","])),
            quoting=int(rng.integers(2)),
            index=False,
        )
        assert read(text.encode(rng.choice(["utf-8", "utf-16"]))) == DataSet(**columns), text
