"""The manual, the packaging and the layout say the same as the code."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
import yaml

import hvpade
import hvpade_app

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SCRIPTS = ["tests", "benchmarks", "docs"]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def test_the_conda_environment_is_in_step_with_pyproject():
    python, *packages, pip, local = yaml.safe_load((ROOT / "environment.yml").read_text())[
        "dependencies"
    ]
    assert python == "python" + PROJECT["requires-python"]
    # conda-forge spells some names with an underscore, and its whole matplotlib brings Qt.
    packages = [name.replace("_", "-").replace("-base", "") for name in packages]
    assert packages == PROJECT["dependencies"]
    assert (pip, local) == ("pip", {"pip": ["--editable ."]})


def plain(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def imported_in(*folders):
    """The distributions that the files import, at any depth. Each is a set of names for it."""
    files = [file for folder in folders for file in (ROOT / folder).rglob("*.py")]
    modules = set()
    for node in (node for file in files for node in ast.walk(ast.parse(file.read_bytes()))):
        if isinstance(node, ast.Import):
            modules |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            modules.add(node.module.partition(".")[0])
    scripts = {path.stem for folder in SCRIPTS for path in (ROOT / folder).glob("*")}
    modules -= {*sys.stdlib_module_names, *scripts, "hvpade", "hvpade_app"}
    providers = packages_distributions()
    return {name: set(map(plain, [name, *providers.get(name, [])])) for name in modules}


@pytest.mark.parametrize(
    ("folders", "extras"), [(["core", "app"], ["dask", "root"]), (SCRIPTS, ["test", "mutation"])]
)
@pytest.mark.slow
def test_all_that_is_imported_is_declared(folders, extras):
    optional = [each for extra in extras for each in PROJECT["optional-dependencies"][extra]]
    declared = set(map(plain, PROJECT["dependencies"] + optional))
    assert [module for module, names in imported_in(*folders).items() if not names & declared] == []


@pytest.mark.slow
def test_all_that_is_declared_is_used_and_has_a_floor():
    used = set().union(*imported_in("core", "app").values())
    # The page reads plotly.js from that package.
    assert set(map(plain, PROJECT["dependencies"])) - used <= {"plotly"}
    assert [each for each in PROJECT["dependencies"] if ">=" not in each] == []


def test_the_citation_has_this_version_and_licence():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert citation["version"] == PROJECT["version"]
    assert citation["license"] == PROJECT["license"] == "BSD-3-Clause"


def test_ci_runs_the_readmes_test_command():
    lines = [line.split("#")[0].strip() for line in blocks("README.md", "sh")[0].splitlines()]
    (command,) = (line for line in lines if "pytest" in line)
    assert command in (ROOT / ".ci" / "run").read_text().splitlines()


def test_the_readmes_example_prints_what_it_shows(capsys):
    example, shown = blocks("README.md", "python")[0], blocks("README.md", "text")[0]
    assert len([line for line in example.splitlines() if line]) <= 4
    exec(example, {})
    printed = capsys.readouterr().out
    assert all(line in printed for line in shown.splitlines() if line != "…")


def test_the_api_pages_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in blocks("docs/api.md", "python"):
        exec(example, names)
    assert names["again"] == names["data"]


@pytest.mark.parametrize("package", [hvpade, hvpade_app], ids=lambda p: p.__name__)
def test_every_exported_name_exists_and_is_in_the_manual(package):
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    for name in package.__all__:
        assert getattr(package, name).__doc__
        assert f"`{name}" in page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


@pytest.mark.parametrize("package", ["core/hvpade", "app/hvpade_app"])
def test_a_package_has_at_most_ten_parts(package):
    parts = [p.name for p in (ROOT / package).iterdir() if p.is_dir() or p.suffix == ".py"]
    assert len(set(parts) - {"__pycache__", "__init__.py"}) <= 10


def test_no_module_is_named_after_what_its_package_exports():
    """Importing the module would put it in the function's place."""
    for stub in (*ROOT.glob("core/**/__init__.pyi"), *ROOT.glob("app/**/__init__.pyi")):
        lines = [node for node in ast.parse(stub.read_text("ascii")).body if node.module]
        exported = {alias.name for line in lines for alias in line.names}
        assert not exported & {path.stem for path in stub.parent.iterdir()}
