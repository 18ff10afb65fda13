import re
from dataclasses import replace
from pathlib import Path

import pytest

from bounds_coverage import on_the_edge
from hvpade import Bounds, Constraints, Experiment, read
from hvpade.forms.names import DEFAULT_FORMS
from hvpade.inference.coverage_table import (
    LUMINOSITY_FACTORS,
    SCENARIOS,
    measured,
    measured_on_edges,
    pointer,
    title_of,
)
from hvpade.inference.envelopes.result import envelope
from hvpade.inference.fitting import fit
from hvpade.io.reading import example
from hvpade.studies import envelope_toys
from hvpade.studies.coverage_study.simulation import coverage

TABLE, EDGES = measured(), measured_on_edges()
DOCS = Path(__file__).parents[3] / "docs"
PAGE = (DOCS / "coverage.md").read_text("utf-8")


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


def test_the_docs_show_the_shipped_tables():
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in PAGE.splitlines()]
    shown = {row[0]: row[1:] for row in rows if row}
    for name in ("envelope 1", "D2/3", "P2/2", "recipe dlog", "QED"):
        least, most = (100 * share for share in TABLE.held_range(name))
        width = TABLE.cells[name]["knt18", 1].width
        assert shown[title_of(name)][:2] == [f"{least:.1f} to {most:.1f}", f"{width:.0f}"]
    for name, cells in EDGES.cells.items():
        for factor, text in zip(LUMINOSITY_FACTORS, shown[f"`{name}`"], strict=True):
            least = min(cell.held for (_, at), cell in cells.items() if at == factor)
            numbers = [float(number) for number in text.split("/")]
            assert numbers == pytest.approx(
                [100 * cells["knt18", factor].held, 100 * least], abs=0.06
            )


@pytest.mark.parametrize("name", EDGES.cells)
def test_each_preset_holds_its_edges_and_a_cell_recomputes(name):
    assert EDGES.held_range(name)[0] > 0.68
    if name == "measured":
        spectrum = on_the_edge(Bounds.named(name))["all low"]
        assert not Bounds.named(name).findings_on(spectrum)
        found = envelope_toys(
            Experiment().exact(), spectrum, name, toys=EDGES.toys, seed=EDGES.seed
        )
        assert found.held == pytest.approx(EDGES.cells[name]["all low", 1].held, abs=0.0011)


def test_only_a_preset_as_it_was_measured_gets_its_stored_coverage():
    least, most = EDGES.held_range("rho-free")
    assert f"{least:.0%} to {most:.0%}" in headline_of(example(), bounds="rho-free").coverage
    assert "has another observable." in headline_of(example(), "a_e", bounds="rho-free").coverage
    adjusted = headline_of(example(), bounds=Bounds.named("rho-free", tolerance=0.2)).coverage
    assert "%" not in adjusted
    assert "own_coverage" in adjusted


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize("page", ["coverage.md", "bounds.md"])
def test_the_pages_examples_run(capsys, page):
    text = (DOCS / page).read_text("utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
    assert "the truth in" in capsys.readouterr().out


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
