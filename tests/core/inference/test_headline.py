import re
from dataclasses import replace
from pathlib import Path

import pytest

from hvpade import Constraints, Experiment, read
from hvpade.forms.names import DEFAULT_FORMS
from hvpade.inference.coverage_table import SCENARIOS, measured, pointer, title_of
from hvpade.inference.envelopes.result import envelope
from hvpade.inference.fitting import fit
from hvpade.io.reading import example
from hvpade.physics.truths import PUBLISHED_TRUTHS
from hvpade.studies.coverage_study.simulation import coverage

TABLE = measured()
PAGE = (Path(__file__).parents[3] / "docs/coverage.md").read_text("utf-8")


def headline_of(data, x_max=1.0, **options):
    return fit(data, "P1/1", replicas=0, **options).headline(x_max)


def test_the_table_is_whole():
    assert list(TABLE.cells)[:-2] == [*DEFAULT_FORMS, "recipe pade", "recipe dlog"]
    assert all(tuple(cells) == SCENARIOS for cells in TABLE.cells.values())
    assert (len(SCENARIOS), TABLE.toys) == (12, 1000)


def test_the_headline_is_the_narrowest_interval_that_holds_everywhere():
    held = [name for name, row in TABLE.cells.items() if min(c.held for c in row.values()) >= 0.65]
    narrowest = {min(held, key=lambda name: TABLE.cells[name][s].width) for s in SCENARIOS}
    assert narrowest == {TABLE.recommended}
    result = headline_of(example())
    assert result.title == f"{title_of(TABLE.recommended)}, assuming R ≥ 0"
    assert (result.estimate.low, result.estimate.high) == pytest.approx((6857.8, 7112.1), abs=0.1)
    least, most = (round(100 * share) for share in TABLE.held_range(TABLE.recommended))
    assert f"{least}% to {most}%" in result.coverage
    assert f"**{title_of(TABLE.recommended)}**" in PAGE


def test_the_docs_show_the_shipped_table():
    rows = [line.split("|")[1:-1] for line in PAGE.replace("−", "-").splitlines() if "× |" in line]
    assert len(rows) == 3 * len(TABLE.cells)
    for i, (name, cells) in enumerate(TABLE.cells.items()):
        assert rows[3 * i][0].strip() == title_of(name)
        for _, factor, *texts in rows[3 * i : 3 * i + 3]:
            for truth, text in zip(PUBLISHED_TRUTHS, texts, strict=True):
                cell = cells[truth, float(factor.strip(" ×"))]
                shown = [float(number) for number in re.findall(r"-?[\d.]+", text)]
                shares = 100 * cell.held, 100 * cell.held_error
                assert shown[:2] == pytest.approx(shares, abs=0.051)
                assert shown[2:] == pytest.approx((cell.width, cell.bias), abs=0.51)
                assert ("**" in text) == (cell.held >= 0.65)


def test_a_cell_recomputes():
    sizes = {"toys": TABLE.toys, "replicas": TABLE.replicas, "seed": TABLE.seed}
    result = coverage(Experiment(luminosity=1.5e6), "P2/1", truth="nsk", delta_chi2=1, **sizes)
    for name, found in result.intervals().items():
        cell = TABLE.cells[name]["nsk", 0.1]
        assert found.held == pytest.approx(cell.held, abs=0.0021)
        assert (found.width, found.bias) == pytest.approx((cell.width, cell.bias), abs=0.1)


@pytest.mark.parametrize("constraints", ["paper", "free"])
def test_it_needs_no_form_and_no_replicas(constraints):
    data = example()
    assert headline_of(data, constraints=constraints) == fit(data, replicas=20).headline()


def test_it_follows_a_physical_threshold():
    result = headline_of(example(), constraints=Constraints(threshold=0.2))
    assert result.estimate == envelope(example(), threshold=0.2).a_mu()
    assert "has another threshold." in result.coverage


@pytest.mark.parametrize(
    "data", [example(), Experiment(luminosity=1.5e6).toy(1), Experiment(luminosity=1.5e8).toy(1)]
)
def test_data_like_the_tables_get_one_sentence(data):
    assert headline_of(data).coverage == pointer(TABLE.recommended)


@pytest.mark.parametrize(
    ("changes", "x_max", "words"),
    [
        ({}, 0.99, "x_max below 1"),
        ({"outside": [(1, 0.001)]}, 1, "outside points"),
        ({"window": (0.2, 0.8)}, 1, "another window"),
        ({"luminosity": 1e5}, 1, "larger errors"),
        ({"luminosity": 1e9}, 1, "smaller errors"),
        ({"normalisation": 1e-7}, 1, "correlated errors"),
    ],
)
def test_other_cases_are_named(changes, x_max, words):
    assert f"case has {words}." in headline_of(Experiment(**changes).toy(0), x_max).coverage


def test_a_form_outside_the_table_gets_no_figure():
    assert "%" not in pointer("P4/4")
    assert "0% to 59%" in pointer("P1/1")


def test_the_pages_examples_run(capsys):
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)), {})
    assert "held the truth" in capsys.readouterr().out


def test_coverage_is_not_claimed_for_data_that_do_not_scatter_as_their_errors_say():
    data, exact = example(), Experiment().exact()
    compilation = read({"x": exact.x, "dalpha_had": exact.dalpha_had, "err": exact.err})
    assert "too narrow" in headline_of(compilation).estimate.note
    assert "placeholders" in headline_of(data.unweighted()).estimate.note
    falling, shared = replace(data, dalpha_had=-data.dalpha_had), Experiment(normalisation=1e-5)
    for doubtful in (compilation, falling, exact, shared.exact(), data.unweighted()):
        assert "%" not in repr(fit(doubtful, "P1/1", replicas=20))


@pytest.mark.parametrize("constraints", ["physical", "paper", "free"])
def test_a_forms_coverage_is_shown_only_under_the_constraints_it_was_measured_for(constraints):
    fits = fit(example(), "P1/1", constraints=constraints, replicas=20)
    for shown in (fits, fits["P1/1"]):
        assert ("0% to 59%" in " ".join(repr(shown).split())) == (constraints == "physical")
