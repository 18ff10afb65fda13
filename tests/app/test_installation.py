"""hvpade as a user gets it: in a new environment, with only what it declares."""

import json
import os
import shutil
import stat
import subprocess
import sys
import sysconfig
from contextlib import contextmanager
from pathlib import Path

import pytest
from uv import find_uv_bin

import hvpade.solver
from hvpade_app.text.lessons import LESSONS
from installations import (
    APART,
    CHECKOUT,
    copy_sources,
    from_git_url,
    from_wheel,
    path_in,
    readme_commands,
    run,
)
from servers import running
from visitor import channel, request, visit

pytestmark = pytest.mark.slow

EXAMPLE = CHECKOUT / "core/hvpade/tables/muone_like_nsk.csv"
STATIC_FILES = (
    "/voila/static/voila.js",
    "/voila/templates/lab/static/index.css",
    "/voila/labextensions/anywidget/package.json",
    "/voila/api/themes/@jupyterlab/theme-dark-extension/index.css",
)


@pytest.fixture
def place(tmp_path):
    folder = tmp_path / "Zoë's études"
    folder.mkdir()
    hvpade.solver.warm_up()
    return folder


@contextmanager
def read_only(*packages):
    """Root may write regardless, so afterwards check that nothing but bytecode was added."""

    def contents():
        return {p for top in packages for p in (top, *top.rglob("*")) if p.suffix != ".pyc"}

    before = contents()
    folders = [path for path in before if path.is_dir()]
    for folder in folders:
        folder.chmod(folder.stat().st_mode & ~0o222)
    try:
        yield
        assert {path.name for path in contents() - before} <= {"__pycache__"}
    finally:
        for folder in folders:
            folder.chmod(folder.stat().st_mode | stat.S_IWUSR)


def expect_dashboard(server):
    with visit(server) as page, channel(server, page.kernel) as socket:
        server.wait_for(lambda: "hvpade-result" in str(socket.widgets()), "the result")
    assert {path: request(server, path).status for path in STATIC_FILES} == dict.fromkeys(
        STATIC_FILES, 200
    )


def expect_fit(environment, place):
    shutil.copy(EXAMPLE, place / "mes données.csv")
    command = path_in(environment, "scripts") / "hvpade"
    printed = run(command, "fit", "mes données.csv", "--json", cwd=place)
    assert json.loads(printed)["fits"]["P2/2"]["a_mu"] == pytest.approx(6911.8, abs=0.05)


@pytest.mark.skipif(sys.platform == "win32", reason="symbolic links need a privilege")
def test_a_wheel_installed_as_read_only_links_serves_and_fits(place):
    environment = from_wheel(place, "--link-mode=symlink")
    library, command = path_in(environment, "purelib"), path_in(environment, "scripts") / "hvpade"
    assert (library / "hvpade" / "__init__.py").is_symlink()
    with read_only(library / "hvpade", library / "hvpade_app"):
        with running("--port", "0", command=[command], folder=place, env=APART) as server:
            expect_dashboard(server)
            with visit(server, f"/{LESSONS[0].file}") as lesson:
                assert "extrapolate" in lesson.text
            assert request(server, "/voila/static/../../../../../../../pyvenv.cfg").status >= 400
        expect_fit(environment, place)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_git_url_gives_a_whole_copy_that_fits(place):
    environment = from_git_url(place)
    notebooks = path_in(environment, "purelib") / "hvpade_app" / "notebooks"
    assert all((notebooks / lesson.file).is_file() for lesson in LESSONS)
    expect_fit(environment, place)


def managed_python(prefix):
    """The environment for a `python3` that has pip, and the marker of PEP 668."""
    library = Path(sysconfig.get_path("stdlib"))
    own = prefix / library.parent.name / library.name
    own.mkdir(parents=True)
    for entry in library.iterdir():
        if entry.name not in ("site-packages", "EXTERNALLY-MANAGED"):
            (own / entry.name).symlink_to(entry)
    for shared in library.parent.glob("libpython*"):
        (own.parent / shared.name).symlink_to(shared)
    (own / "EXTERNALLY-MANAGED").write_text("[externally-managed]\n", "ascii")
    (prefix / "bin").mkdir()
    shutil.copy(Path(sys.executable).resolve(), prefix / "bin" / "python3")
    run(find_uv_bin(), "pip", "install", "-p", sys.executable, "--target", prefix / "pip", "pip")
    return APART | {"PATH": f"{prefix / 'bin'}:{os.defpath}", "PYTHONPATH": str(prefix / "pip")}


@pytest.mark.skipif(sys.platform != "linux", reason="copies a Python as Linux lays it out")
def test_the_readmes_commands_work_where_pip_may_not_install(place):
    env, clone = managed_python(place / "system"), copy_sources(place)
    plain = ("python3", "-m", "pip", "install", "--no-index", "uv")
    refused = subprocess.run(plain, env=os.environ | env, capture_output=True, text=True)
    assert "externally-managed-environment" in refused.stderr

    (get_uv, start), (get_uv_again, test) = readme_commands()
    run(*get_uv, cwd=clone, env=env)
    with running("--port", "0", command=start, folder=clone, env=env) as server:
        expect_dashboard(server)
    run(*get_uv_again, cwd=clone, env=env)
    one_test = {"PYTEST_ADDOPTS": "-n0 core/hvpade/_base/encoding.py"}
    assert " passed" in run(*test, cwd=clone, env=env | one_test)
