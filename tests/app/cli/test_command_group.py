import os
import subprocess
import sys
from importlib.metadata import version

import pytest
from click.testing import CliRunner

import hvpade
from hvpade import InputError
from hvpade_app.cli import main


@pytest.fixture
def served(monkeypatch):
    calls = []
    monkeypatch.setattr(
        "hvpade_app.serving.server.serve", lambda *place, **options: calls.append((place, options))
    )
    return calls


@pytest.mark.parametrize("command", [[], ["dashboard"]])
def test_the_dashboard_is_the_default_command(served, command):
    assert CliRunner().invoke(main, command).exit_code == 0
    assert CliRunner().invoke(main, [*command, "--no-browser", "--port=9"]).exit_code == 0
    assert [(place, options["open_browser"]) for place, options in served] == [
        (("127.0.0.1", None), True),
        (("127.0.0.1", 9), False),
    ]


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (InputError("Give a number."), "Give a number."),
        (PermissionError(13, "Permission denied", "out.csv"), "out.csv: Permission denied"),
    ],
)
def test_bad_input_is_a_message_and_exit_2(monkeypatch, error, message):
    def fail(*place, **options):
        raise error

    monkeypatch.setattr("hvpade_app.serving.server.serve", fail)
    result = CliRunner().invoke(main, [])
    assert (result.exit_code, result.stdout, result.stderr) == (2, "", f"Error: {message}\n")


@pytest.mark.parametrize("arguments", [["fits"], ["--colour"], ["--port", "70000"], ["--host", ""]])
def test_a_mistyped_command_exits_2(arguments):
    result = CliRunner().invoke(main, arguments)
    assert result.exit_code == 2
    assert arguments[0] in result.stderr


def test_version():
    assert CliRunner().invoke(main, ["--version"]).stdout.split()[-1] == version("hvpade")


def test_help_lists_every_command_and_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "hvpade_app", "--help"]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    listed = [line.split()[0] for line in run.stdout.split("Commands:\n")[1].splitlines()]
    assert listed == ["dashboard", "lab", "fit", "taylor", "study", "compare", "paper"]
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"ipywidgets", "numba", "numpy", "voila"}


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "latin-1", "shift_jis", "ascii"])
def test_help_and_errors_survive_any_encoding(encoding):
    runner = CliRunner(charset=encoding)
    for command in ([], *([name] for name in main.list_commands(None))):
        assert runner.invoke(main, [*command, "--help"]).exit_code == 0
    refused = runner.invoke(main, ["fit", "Δα.csv"])
    assert refused.exit_code == 2
    assert b".csv" in refused.stderr_bytes and b"\\u" not in refused.stderr_bytes


@pytest.mark.slow
def test_a_pipe_and_files_need_no_unicode_locale(tmp_path):
    """It is an error here for hvpade to open any file in the locale's encoding."""
    folder = tmp_path / "données de l'été"
    folder.mkdir()
    hvpade.write(hvpade.Experiment().toy(seed=1), folder / "Δα.csv")
    strict = "import warnings; warnings.filterwarnings('error', '', EncodingWarning, 'hvpade')"
    arguments = ["fit", "Δα.csv", "--replicas=100", "--out=résumé", "--save=é.json"]
    for program in (
        "from hvpade_app.cli import main; main()",
        "import hvpade; print(hvpade.fit(hvpade.read('Δα.csv'), replicas=0))",
    ):
        done = subprocess.run(
            [sys.executable, "-Xwarn_default_encoding", "-c", f"{strict}; {program}", *arguments],
            cwd=folder,
            env=os.environ | {"PYTHONIOENCODING": "cp1252"},
            capture_output=True,
            encoding="cp1252",
        )
        assert done.returncode == 0, done.stderr
        assert "a_mu" in done.stdout and "\\u" not in done.stdout
    assert (folder / "résumé" / "results.json").is_file()


@pytest.mark.slow
def test_a_fit_loads_nothing_that_only_pages_figures_and_other_formats_need(tmp_path):
    table = tmp_path / "toy.csv"
    hvpade.write(hvpade.Experiment().toy(seed=1), table)
    command = [sys.executable, "-Ximporttime", "-m", "hvpade_app", "fit", table, "--replicas=0"]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "scipy.linalg._basic" in imported
    assert not imported & {"IPython", "matplotlib", "openpyxl", "pandas", "plotly", "tornado"}
