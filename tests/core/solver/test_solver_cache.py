import os
import subprocess
import sys

import hvpade.solver


def python(program, **environment):
    done = subprocess.run(
        [sys.executable, "-c", program],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=True,
    )
    return done.stdout.strip()


def test_a_second_process_loads_the_solver_instead_of_compiling_it():
    hvpade.solver.warm_up()
    assert hvpade.solver.is_compiled()
    assert python("import hvpade.solver as s; print(s.is_compiled())") == "True"


def test_importing_the_library_loads_no_compiler_and_no_plotting():
    heavy = "{'numba', 'matplotlib', 'plotly', 'ipywidgets', 'hvpade_app'}"
    assert python(f"import sys; from hvpade import *; print({heavy} & set(sys.modules))") == "set()"


def test_with_no_writable_home_the_cache_goes_to_a_temporary_folder(tmp_path):
    (tmp_path / "file").touch()
    blocked = str(tmp_path / "file" / "below")
    program = "from hvpade.solver.cache import *; print(cache_folder())"
    printed = python(program, HVPADE_CACHE=blocked, XDG_CACHE_HOME=blocked, TMPDIR=str(tmp_path))
    assert printed.startswith(str(tmp_path / "hvpade-"))
