"""Pin the release that is checked out. In `tests/`, run `python -m release.record COMMIT`."""

import ast
import json
import shutil
import sys
import warnings
from pathlib import Path

import numpy as np

import hvpade
import hvpade_app
from release import interface, results

HERE = Path(__file__).parent
ROOT = HERE.parent.parent


def write_inputs(folder):
    """The files that a user of this release could have kept."""
    shutil.copy(next((ROOT / "core").rglob(results.EXAMPLE)), folder)
    experiment = hvpade.Experiment(bins=8, averaged=True, normalisation=1e-5, outside=[(1, 0.01)])
    toy = experiment.toy(seed=3, truth="nsk")
    kept = {name: getattr(toy, name) for name in ("x", "dalpha_had", "cov", "bins", "outside")}
    data = hvpade.DataSet(
        **kept, averaged=True, normalisation=0.002, name="run 7", notes=("Blinded, 2 runs.",)
    )
    hvpade.write(data, folder / "data.csv")
    lattice = hvpade.DataSet([0.9963], hvpade.Truth.named("nsk").dalpha_had([0.9963]), [1e-4])
    sqrt_s = np.array([0.3, 0.6, 0.77, 0.9, 1.2, 2.0, 5.0])
    truth = hvpade.Truth.from_r_table(sqrt_s, [0.02, 1.5, 9.0, 1.5, 1.0, 2.2, 3.5], name="my R")
    small = {"approximants": ("P1/1", "P2/2", "D1/2", "QED"), "replicas": 100}
    analyses = {
        "toy": {"seed": 7, "truth": "knt18", "luminosity": 1.5e8, "bins": 20, "averaged": True}
        | {"normalisation": 1e-5, "outside": "point", "outside_q2": 3, "threshold": 0.06}
        | {"x_max": 0.99, "tail": 65.6, "tail_error": 0.5, "delta_chi2": 4, "view": "toys"},
        "upload": {"source": "file", "data": data, "x_range": (0.3, 0.95), "seed": 2}
        | {"outside": "file", "outside_data": lattice},
        "truth": {"truth": "table", "truth_table": truth, "constraints": "paper", "seed": 4},
    }
    for name, values in analyses.items():
        settings = hvpade_app.Settings(**small, **values)
        hvpade_app.save_analysis(settings, folder / f"analysis_{name}.json")


def excerpts():
    """Each `Excerpt(…)` of the notebooks, of which users have copies."""
    found = {}
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        cells = json.loads(path.read_text("utf-8"))["cells"]
        code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
        found[path.stem] = [
            ast.unparse(node)
            for node in ast.walk(ast.parse(code))
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "Excerpt"
        ]
    return found


def save(path, pinned):
    """One line for each entry, so that a difference can be read."""
    lines = [
        f"{json.dumps(key)}:{json.dumps(value, separators=(',', ':'), allow_nan=False)}"
        for key, value in pinned.items()
    ]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def record(commit):
    folder = HERE / commit
    # A pinned release is never recorded again, so an existing folder is an error.
    folder.mkdir()
    write_inputs(folder)
    for part in ("names", "members", "commands", "settings", "links"):
        save(folder / f"{part}.json", getattr(interface, part)())
    save(folder / "excerpts.json", excerpts())
    save(folder / "outputs.json", results.outputs(folder))
    measured = {each.__name__: results.numbers(each, folder) for each in results.NUMBERS}
    save(folder / "numbers.json", measured)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    record(sys.argv[1])
