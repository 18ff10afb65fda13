"""A user's own formula and kernel reach the tables, files and figures of every result."""

import json

import numpy as np
import pytest

import hvpade

MINE = hvpade.Formula(
    lambda q2, a, b: a * np.log1p(b * q2), {"a": 1e-3, "b": 3}, name="my_log", colour="#123456"
)
KERNEL = hvpade.Kernel(lambda q2: 1e6 * np.exp(-10 * q2), name="my_sum")
FORMS = [MINE, "CL3", "P2/2"]
MAKERS = {
    "fits": lambda: hvpade.fit(hvpade.Experiment().toy(1), FORMS, replicas=10),
    "study": lambda: hvpade.study(None, FORMS, toys=10),
    "coverage": lambda: hvpade.coverage(None, FORMS, toys=2, replicas=10),
}


@pytest.mark.parametrize("kind", MAKERS)
@pytest.mark.slow
def test_they_are_printed_written_and_drawn(kind, tmp_path):
    result = MAKERS[kind]()
    assert "my_log" in repr(result)
    assert "my_sum" in repr(result.summary(KERNEL))
    folder = hvpade.write(result, tmp_path)
    assert "my_log" in json.dumps(json.loads((folder / "results.json").read_text("utf-8")))
    assert r"my\_log" in (folder / "results.tex").read_text("utf-8")
    assert "#123456" in result.plot(observable=KERNEL, backend="plotly").to_json()
