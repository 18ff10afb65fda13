"""The cache of machine code, and the process that fills it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import hvpade.solver
from hvpade.solver import cache
from hvpade.solver.background import ENTRY_POINTS
from hvpade.solver.fingerprint import fingerprint
from servers import COMPILER, PATIENCE, is_at_work, wait_until, words_of

NAMES = {function.__name__: fingerprint(function) for function in ENTRY_POINTS}
IS_COMPILED = "import hvpade.solver as s; print(s.is_compiled())"
ENVELOPE = "import hvpade; print(hvpade.envelope(hvpade.Experiment().toy(seed=1)).a_mu().high)"
FINGERPRINTS = (
    "from hvpade.solver.background import *; print(*map(fingerprint, ENTRY_POINTS), entry.__file__)"
)


def start(program, **environment):
    return subprocess.Popen(
        [sys.executable, "-c", program],
        env=os.environ | {name: str(value) for name, value in environment.items()},
        stdout=subprocess.PIPE,
        text=True,
    )


def printed(process):
    output, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0
    return output.strip()


def python(program, **environment):
    return printed(start(program, **environment))


@pytest.fixture
def full(tmp_path):
    """A cache of its own, as the compiler leaves it."""
    hvpade.solver.warm_up()
    folder = tmp_path / "caché of mine"
    folder.mkdir()
    for name in NAMES.values():
        shutil.copy(cache.cache_folder() / f"{name}.code", folder)
    return folder


@pytest.fixture
def empty(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_folders", lambda: [tmp_path])
    return tmp_path


def compilers_for(folder):
    found = [each for each in psutil.process_iter() if COMPILER in words_of(each)]
    return [each for each in found if folder.samefile(each.cwd())]


def test_importing_the_library_loads_no_compiler_and_no_plotting():
    heavy = "{'numba', 'llvmlite', 'matplotlib', 'plotly', 'ipywidgets', 'hvpade_app'}"
    assert python(f"import sys; from hvpade import *; print({heavy} & set(sys.modules))") == "set()"


@pytest.mark.slow
def test_the_key_follows_content_and_processor_but_not_place_or_time(tmp_path):
    copy = tmp_path / "hvpade"
    shutil.copytree(Path(hvpade.__file__).parent, copy, copy_function=shutil.copy)

    def changed(**environment):
        *names, source = python(FINGERPRINTS, PYTHONPATH=tmp_path, **environment).split(
            maxsplit=len(NAMES)
        )
        assert Path(source).is_relative_to(copy)
        return {name for name, key in NAMES.items() if key not in names}

    assert changed() == set()
    assert changed(NUMBA_CPU_NAME="generic") == set(NAMES)
    with (copy / "solver" / "layout.py").open("a", encoding="utf-8") as layout:
        layout.write("LOOP_SERIES = 2 * LOOP_SERIES\n")
    assert changed() == {"fit_rows"}


@pytest.mark.slow
def test_a_damaged_file_a_kill_and_a_rush_cost_one_compilation_and_no_number(full):
    damaged = full / f"{NAMES['optimise']}.code"
    content = bytearray(damaged.read_bytes())
    content[len(content) // 2] ^= 1
    damaged.write_bytes(content)
    cold = {"HVPADE_CACHE": full, "HVPADE_COMPILER": "background"}
    try:
        answers = [python(ENVELOPE, **cold)]
        (killed,) = compilers_for(full)
        wait_until(lambda: is_at_work(killed), "the compiler to begin")
        killed.kill()
        assert damaged.read_bytes() == content
        waiting = (
            f"{ENVELOPE}; import hvpade.solver.backend as b; b.wait_for_compiler(); {ENVELOPE}"
        )
        for process in [start(waiting, **cold) for _ in range(2)]:
            answers += printed(process).split()
        wait_until(lambda: not compilers_for(full), "the compiler to end")
    finally:
        for stray in compilers_for(full):
            stray.kill()
    assert python(IS_COMPILED, **cold) == "True"
    assert answers == [str(hvpade.envelope(hvpade.Experiment().toy(seed=1)).a_mu().high)] * 5


@pytest.mark.parametrize("length", [0, 10, 35])
def test_a_file_that_is_cut_short_is_ignored(empty, length):
    name = NAMES["optimise"]
    cache.write(name, b"machine code")
    assert cache.read(name) == b"machine code"
    os.truncate(empty / f"{name}.code", length)
    assert cache.read(name) is None


def test_what_goes_unused_is_dropped_and_nothing_of_anyone_elses(empty):
    names = [f"old-{number:020}" for number in range(cache.MAX_FILES)]
    for age, name in enumerate(names):
        cache.write(name, b"code")
        os.utime(empty / f"{name}.code", (1000 - age, 1000 - age))
    litter, foreign = empty / f"{names[0]}.abc.part", empty / "thesis.code"
    for path in (litter, foreign):
        path.touch()
        os.utime(path, (0, 0))
    assert cache.read(names[-1])
    cache.write(NAMES["optimise"], b"code")
    assert [name for name in names if not cache.read(name)] == [names[-2]]
    assert (litter.exists(), foreign.exists()) == (False, True)


def test_with_no_writable_home_a_private_temporary_folder_lasts(tmp_path):
    (tmp_path / "file").touch()
    blocked = tmp_path / "file" / "below"
    homeless = {"HVPADE_CACHE": blocked, "XDG_CACHE_HOME": blocked, "TMPDIR": tmp_path}
    program = "from hvpade.solver.cache import *; print(cache_folder())"
    folder = Path(python(program, **homeless))
    assert folder.parent == tmp_path and folder == Path(python(program, **homeless))
    if sys.platform != "win32":
        folder.chmod(0o777)
        assert Path(python(program, **homeless)) != folder
