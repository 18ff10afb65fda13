"""One clean table, written in random ways. Each is read as it, or asked about: never as another."""

import io
import json
from dataclasses import dataclass

import numpy as np
import openpyxl
import pandas as pd
import pytest

import hvpade
from hvpade.io.reading.choices import ChoiceNeeded

ALPHA, MUON_MASS = 1 / 137.035999, 0.1056583745
CLEAN = hvpade.Experiment(bins=12).toy(seed=4, truth="nsk")
X, VALUES, ERRORS = CLEAN.x, CLEAN.dalpha_had, CLEAN.err
Q2 = (X * MUON_MASS) ** 2 / (1 - X)

ABSCISSAE = [
    (X, ["x", "X", "x_centre", "$x$", "xValue"]),
    (-Q2, ["t", "t [GeV^2]", "t (GeV²)", "t_GeV2", "t/GeV2"]),
    (Q2, ["Q2", "Q^2 [GeV^2]", "Q²", "-t [GeV**2]", "|t|", "Qsq", "$Q^{2}$ (GeV$^2$)"]),
    (1e6 * Q2, ["Q2 [MeV^2]", "Q²/MeV²", "Q2_MeV2", "Q2"]),
    (-1e3 * Q2, ["t [10^-3 GeV^2]", "t (1e-3 GeV2)", "10^3 t", "t [0.001 GeV^2]"]),
    (np.sqrt(Q2), ["Q [GeV]", "sqrt(Q2)", "Q"]),
    (1e3 * np.sqrt(Q2), ["Q [MeV]", "Q_MeV"]),
]
QUANTITIES = [
    (1, ["dalpha_had", "Δα_had", "DeltaAlphaHad", r"$\Delta\alpha_{\rm had}$", "delta_alpha_h"]),
    (1, ["dAlphaHad", "Δα_had(t)", "DALPHA", "da_had", "y", "value"]),
    (1 / (4 * np.pi * ALPHA), ["Pi(Q2)", "Π", "PiHat", "dalpha_had"]),
    (1 - X, ["(1-x)*dalpha_had", "integrand"]),
]
POWERS = ["{name} [1e-{n}]", "{name} × 10^{n}", "10^{n} {name}", "{name}*1e{n}", "{name} (10^-{n})"]
POWERS += ["{name}_x1e{n}", "{name} / 10^-{n}", "{name} in units of 10^-{n}", "{name}"]
NAMES = ["err", "error", "stat", "Stat. Unc.", "σ", "sigma", "statErr", "uncertainty", "ERR_STAT"]
# Each is a factor on one standard deviation, and whether the value is divided out.
SPREADS = [
    (1, False, ["{}", "{}", "abs {}", "{} (abs)", "{} (68% CL)", "{} (1000 toys)", "{} run 2"]),
    (1, True, ["rel_{}", "Relative {}", "{}/value", "{} (rel.)", "fractional {}", "{}Rel"]),
    (100, True, ["{} [%]", "{}_pct", "{}Percent", "rel. {} in %", "{} (per cent)"]),
    (1e3, True, ["{} [‰]", "{} permille", "rel {} [1e-3]", "rel {} × 10^3"]),
    (1e6, True, ["rel {} [ppm]", "{} ppm"]),
    (2, False, ["{} (2 sigma)", "2σ {}", "{}_2sig", "two sigma {}", "{} (k=2)"]),
    (1.959964, False, ["{} 95% CL", "{}_95CL", "{} (95%)", "{} (0.95)"]),
]


@dataclass
class Column:
    name: str
    cells: list[str]


def pick(rng, options):
    return options[rng.integers(len(options))]


def cells(rng, numbers):
    spelling = pick(rng, ["{:.10e}", "{:.10E}", "{:.12g}", "{:.18f}"])
    return [spelling.format(number) for number in numbers]


def random_columns(rng):
    points, names = pick(rng, ABSCISSAE)
    columns = [Column(pick(rng, names), cells(rng, points))]
    factor, names = QUANTITIES[rng.choice(len(QUANTITIES), p=[0.5, 0.3, 0.1, 0.1])]
    power, name = pick(rng, [0, 0, 3, 4, 5, 6]), pick(rng, names)
    name = pick(rng, POWERS).format(name=name, n=power) if power else name
    values, errors = (10**power * factor * each for each in (VALUES, ERRORS))
    columns.append(Column(name, cells(rng, values)))
    times, relative, patterns = pick(rng, SPREADS[:1] * 4 + SPREADS)
    error = pick(rng, patterns).format(pick(rng, NAMES))
    spread = times * (errors / values if relative else errors)
    match rng.integers(12):
        case 0 if (times, relative) == (1, False):
            variance = pick(rng, ["variance", "var", "σ²", "err^2", "sigma_squared"])
            columns.append(Column(variance, cells(rng, errors**2)))
        case 1 if (times, relative) == (1, False):
            low, high = pick(rng, [("err_low", "err_high"), ("lower", "upper"), ("min", "max")])
            columns += [Column(low, cells(rng, values - errors))]
            columns += [Column(high, cells(rng, values + errors))]
        case 2 | 3:
            up, down = pick(rng, [(" +", " -"), ("_up", "_down"), (" high", " low")])
            columns.append(Column(error + up, cells(rng, 1.2 * spread)))
            columns.append(Column(error + down, cells(rng, pick(rng, [0.8, -0.8]) * spread)))
        case _:
            columns.append(Column(error, cells(rng, spread)))
    if rng.random() < 0.2:
        columns.insert(0, Column(pick(rng, ["bin", "i", "index"]), list(map(str, range(X.size)))))
    if rng.random() < 0.1:
        columns.append(Column(pick(rng, ["remarks", ""]), [""] * X.size))
    return columns


def as_text(rng, rows):
    separator = pick(rng, [",", ", ", ";", "\t", " | "])
    if separator in (";", "\t") and rng.random() < 0.4:
        rows = [rows[0], *([cell.replace(".", ",") for cell in row] for row in rows[1:])]
    quoted = [
        f'"{name}"' if separator.strip() in name and separator != "\t" else name for name in rows[0]
    ]
    lines = [separator.join(row) for row in (quoted, *rows[1:])]
    lines[0] = pick(rng, ["", "", "# "]) + lines[0]
    above = pick(rng, [[], [], ["MUonE, run 7", ""], ["# 12 points", "#"]])
    text = pick(rng, ["\n", "\r\n"]).join([*above, *lines, ""])
    encodings = ["utf-8", "utf-8-sig", "utf-16", *(["cp1252"] if text.isascii() else [])]
    return text.encode(pick(rng, encodings))


def as_markdown(_rng, rows):
    head, *body = ([cell.replace("|", r"\|") for cell in row] for row in rows)
    rule = ["---:"] * len(head)
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *body)).encode()


def as_latex(_rng, rows):
    head, *body = (" & ".join(row).replace("%", r"\%") + r" \\" for row in rows)
    lines = [rf"\begin{{tabular}}{{{'c' * len(rows[0])}}}", head, r"\hline", *body]
    return "\n".join([*lines, r"\end{tabular}"]).encode()


def numeric(rows):
    return [[float(cell) if cell else None for cell in row] for row in rows[1:]]


def as_frame(_rng, rows):
    return pd.DataFrame(numeric(rows), columns=rows[0])


def as_json(rng, rows):
    table = as_frame(rng, rows).to_dict(pick(rng, ["records", "dict", "list", "split"]))
    return json.dumps(table, ensure_ascii=bool(rng.integers(2))).encode()


def as_workbook(_rng, rows):
    book = openpyxl.Workbook()
    for row in (rows[0], *numeric(rows)):
        book.active.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


LAYOUTS = [as_text] * 5 + [as_markdown, as_latex, as_frame, as_json, as_workbook]


def outcome(seed):
    """`clean`, `asked`, or else what went wrong. A suggestion is taken, so it must be right."""
    rng = np.random.default_rng(seed)
    columns = random_columns(rng)
    body = list(zip(*(column.cells for column in columns), strict=True))
    header = [column.name for column in columns]
    layout = pick(rng, LAYOUTS)
    source = layout(rng, [header, *map(list, body[:: pick(rng, [1, -1])])])
    choices, case = {}, f"seed {seed}, {layout.__name__} of {header}"
    while True:
        try:
            data = hvpade.read(source, **choices)
            break
        except ChoiceNeeded as error:
            question = error.question
        except hvpade.InputError as error:
            return f"{case} with {choices} is refused: {error}"
        if question.suggested is None:
            return "asked"
        answer = question.suggested
        if question.column:
            answer = choices.get(question.choice, {}) | {question.column: answer}
        choices[question.choice] = answer
    found, clean = np.array([data.x, data.dalpha_had, data.err]), np.array([X, VALUES, ERRORS])
    if found.shape != clean.shape or not np.allclose(found, clean, rtol=1e-4, atol=0):
        return f"{case} with {choices} is another table: {(found / clean)[:, 0]} {data.notes}"
    return "clean"


@pytest.mark.parametrize("first", range(0, 400, 100))
@pytest.mark.slow
def test_each_is_the_clean_table_or_a_question(first):
    outcomes = [outcome(seed) for seed in range(first, first + 100)]
    assert [each for each in outcomes if each not in ("clean", "asked")] == []
    assert outcomes.count("clean") > 75
