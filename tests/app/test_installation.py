"""hvpade as a user gets it: in a new environment, with only what it declares, and read-only."""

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

from hvpade_app.text.lessons import LESSONS
from servers import running
from visitor import channel, request, visit

CHECKOUT = Path(__file__).parents[2]
SOURCES = ("app", "core", "notebooks", "README.md", "pyproject.toml", ".gitignore")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    """A folder with an empty environment, and the sources as a git repository."""
    place = tmp_path_factory.mktemp("install")
    source = place / "source"
    source.mkdir()
    for name in SOURCES:
        copy = shutil.copytree if (CHECKOUT / name).is_dir() else shutil.copy
        copy(CHECKOUT / name, source / name)
    run(find_uv_bin(), "venv", "--python", sys.executable, place / "env")
    return place


def wheel(place):
    run(find_uv_bin(), "build", "--python", sys.executable, "-o", place / "dist", place / "source")
    (built,) = (place / "dist").glob("*.whl")
    return built


def git_url(place):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    git = ("git", "-C", place / "source", "-c", "user.name=test", "-c", "user.email=test@localhost")
    for step in ("init", "add .", "commit --no-gpg-sign --no-verify --message=Test"):
        run(*git, *step.split())
    return f"hvpade @ git+{(place / 'source').as_uri()}"


@contextmanager
def read_only(*packages):
    """Root may write regardless, so afterwards check that nothing but bytecode was added."""

    def contents():
        return {p for top in packages for p in (top, *top.rglob("*")) if p.suffix != ".pyc"}

    before = contents()
    for path in before:
        path.chmod(path.stat().st_mode & ~0o222)
        os.utime(path, (0, 0))  # so that both installations can use one compiled solver
    try:
        yield
        assert {path.name for path in contents() - before} <= {"__pycache__"}
    finally:
        for path in before:
            path.chmod(path.stat().st_mode | stat.S_IWUSR)


@pytest.mark.parametrize("origin", [wheel, git_url])
def test_an_installed_copy_serves_and_fits(place, origin, tmp_path):
    install = ("pip", "install", "--python", place / "env", "--reinstall-package", "hvpade")
    run(find_uv_bin(), *install, origin(place))
    bases = dict.fromkeys(("base", "platbase"), str(place / "env"))
    paths = sysconfig.get_paths("venv", vars=bases)
    command, library = Path(paths["scripts"], "hvpade"), Path(paths["purelib"])
    env = {"HVPADE_CACHE": str(place / "cache"), "PYTHONPATH": ""}
    shutil.copy(CHECKOUT / "core/hvpade/tables/muone_like_nsk.csv", tmp_path / "data.csv")

    with read_only(library / "hvpade", library / "hvpade_app"):
        with running("--port", "0", command=[command], folder=tmp_path, env=env) as server:
            server.wait_for_solver()
            with visit(server) as page, channel(server, page.kernel) as socket:
                assert "hvpade-result" in str(socket.widgets())
                assert Path(server.kernels()[0].cwd()).is_relative_to(library.resolve())
            assert request(server, "/voila/static/voila.js").status == 200
        assert all((library / "hvpade_app/notebooks" / each.file).is_file() for each in LESSONS)
        printed = run(command, "fit", "data.csv", "--json", cwd=tmp_path, env=os.environ | env)

    assert json.loads(printed)["fits"]["P2/2"]["a_mu"] == pytest.approx(6911.8, abs=0.5)
