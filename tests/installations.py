"""hvpade installed as a user would: from a clone, a wheel or a git URL, in a new environment.

Each function takes an empty folder, and returns the environment's own folder.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from uv import find_uv_bin

CHECKOUT = Path(__file__).parents[1]
SOURCES = ("app", "core", "notebooks", "LICENSE", "README.md", "pyproject.toml", ".gitignore")
# What would lead a new Python, or uv, back to the environment that runs this one.
APART = {"PYTHONPATH": "", "VIRTUAL_ENV": "", "UV_PROJECT_ENVIRONMENT": ".venv"}


def run(*command, env=None, **options):
    env = os.environ | APART | (env or {})
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=env, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def path_in(environment, name):
    """Its `scripts` or its `purelib`."""
    bases = dict.fromkeys(("base", "platbase"), str(environment))
    return Path(sysconfig.get_path(name, "venv", vars=bases))


def readme_commands():
    """To start and to test: each is a command that installs uv, and one that runs it."""
    block = re.search(r"```sh\n(.*?)```", (CHECKOUT / "README.md").read_text("utf-8"), re.DOTALL)
    return [
        [shlex.split(step, comments=True) for step in line.split("&&")]
        for line in block[1].splitlines()
    ]


def copy_sources(place):
    """The files as they are now, committed or not."""
    source = place / "source"
    source.mkdir(parents=True)
    for name in SOURCES:
        if (CHECKOUT / name).is_dir():
            shutil.copytree(CHECKOUT / name, source / name, ignore=lambda *_: ["__pycache__"])
        else:
            shutil.copy(CHECKOUT / name, source / name)
    return source


def from_clone(place):
    """As the README's `uv run` does."""
    source = copy_sources(place)
    run(find_uv_bin(), "sync", "--python", sys.executable, cwd=source)
    return source / ".venv"


def from_wheel(place, *options):
    """The wheel is built from the source archive, so both are whole."""
    build = ("build", "--python", sys.executable, "-o", place / "dist")
    run(find_uv_bin(), *build, copy_sources(place))
    (wheel,) = (place / "dist").glob("*.whl")
    return _install(place, wheel, *options)


def from_git_url(place):
    source = copy_sources(place)
    git = ("git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost")
    for step in ("init", "add .", "commit --no-gpg-sign --no-verify --message=Test"):
        run(*git, *step.split())
    return _install(place, f"hvpade @ git+{source.as_uri()}")


def _install(place, *arguments):
    run(find_uv_bin(), "venv", "--python", sys.executable, place / "env")
    run(find_uv_bin(), "pip", "install", "--python", place / "env", *arguments)
    return place / "env"
