import ast
import json
import re

import nbformat
import pytest
from nbclient.exceptions import CellExecutionError

import hvpade
from hvpade_app.text.lessons import DASHBOARD_NOTEBOOK, LESSONS, lesson_list_html, notebook_folder
from lesson_runner import run_notebook

FILES = [DASHBOARD_NOTEBOOK, *(lesson.file for lesson in LESSONS)]
# It writes files, so only `hvpade lab` offers it.
WORKED_ANALYSIS = "worked-analysis.ipynb"
each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.file)


def load(name):
    return nbformat.read(notebook_folder() / name, as_version=4)


def sources(notebook, kind):
    return [cell.source for cell in notebook.cells if cell.cell_type == kind]


def test_the_catalogue_lists_every_notebook():
    assert {path.name for path in notebook_folder().glob("*.ipynb")} == {*FILES, WORKED_ANALYSIS}


@pytest.mark.parametrize("name", [*FILES, WORKED_ANALYSIS])
def test_a_notebook_is_stored_without_outputs(name):
    notebook = load(name)
    nbformat.validate(notebook)
    assert "widgets" not in notebook.metadata
    assert notebook.metadata.kernelspec.name == "python3"
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert code
    assert all(cell.outputs == [] and cell.execution_count is None for cell in code)


@each_lesson
def test_a_lesson_opens_with_a_figure_then_asks_then_explains(lesson):
    notebook = load(lesson.file)
    opening, *_ = prose = sources(notebook, "markdown")
    assert lesson.title in opening
    assert lesson.question in opening
    figure = next(at for at, cell in enumerate(notebook.cells) if cell.cell_type == "code")
    assert len("".join(prose[:figure]).split()) < 90
    assert re.search(r'controls=\[("\w+")?\]', notebook.cells[figure].source)
    assert notebook.cells[figure + 1].source.startswith("## Predict")
    _, ending = "".join(prose).split("## Things to try")
    assert ending.count("<details>") in (2, 3)
    linked = set(re.findall(r"\]\(([^):]+)\)", "".join(prose)))
    assert DASHBOARD_NOTEBOOK in linked
    assert linked <= set(FILES)

    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    hidden = ["panel" in cell.metadata.get("tags", ()) for cell in code]
    assert hidden == ["Excerpt(" in cell.source for cell in code]
    assert set(hidden) == {True, False}
    nodes = ast.walk(ast.parse("\n".join(sources(notebook, "code"))))
    assert not any(isinstance(node, ast.FunctionDef | ast.ClassDef | ast.Lambda) for node in nodes)


def test_lessons_are_linked_only_where_the_links_lead_somewhere(monkeypatch, tmp_path):
    monkeypatch.chdir(notebook_folder())
    assert re.findall('href="(.*?)"', lesson_list_html()) == FILES[1:]
    monkeypatch.chdir(tmp_path)
    assert "href" not in lesson_list_html()


@each_lesson
@pytest.mark.slow
def test_a_lesson_runs_and_so_does_every_control(lesson, tmp_path):
    assert run_notebook(load(lesson.file), tmp_path) >= 2


@pytest.mark.slow
def test_the_worked_analysis_stays_blind_and_then_gives_a_table_and_a_figure(tmp_path):
    notebook, folder = load(WORKED_ANALYSIS), tmp_path / "worked-analysis"
    run_notebook(notebook, tmp_path)
    result = json.loads((folder / "results.json").read_text("utf-8"))["headline"]
    value = f"{result['a_mu']:.1f}"
    assert abs(result["a_mu"] - hvpade.Truth.named("knt18").a_mu()) < result["high"] - result["low"]
    assert value in (folder / "table.tex").read_text("utf-8")
    assert value not in (folder / "blinded.tex").read_text("utf-8")
    assert (folder / "extrapolation.pdf").read_bytes().startswith(b"%PDF")
    unblinding = next(at for at, cell in enumerate(notebook.cells) if "Unblind" in cell.source)
    shown = [value in str(cell.get("outputs")) for cell in notebook.cells]
    assert shown.index(True) == unblinding + 1


@pytest.mark.parametrize(
    "wiring",
    [
        "shown = ipw.IntSlider(); shown.observe(lambda _: 1 / 0, 'value')",
        "shown = ipw.Button(); shown.on_click(lambda _: 1 / 0)",
        "shown = Excerpt('series', [], controls=['x_max']); shown.state.listen(lambda _: 1 / 0)",
    ],
)
@pytest.mark.slow
def test_an_error_inside_a_callback_fails_the_run(wiring, tmp_path):
    source = f"import ipywidgets as ipw\nfrom hvpade_app import Excerpt\n{wiring}\nshown"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    with pytest.raises((AssertionError, CellExecutionError), match="ZeroDivisionError"):
        run_notebook(notebook, tmp_path)
