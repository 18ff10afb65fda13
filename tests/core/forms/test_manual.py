"""The examples of the manual's pages on forms and observables run."""

import re
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[3] / "docs"


@pytest.mark.slow
@pytest.mark.parametrize("page", ["forms.md", "observables.md"])
def test_the_examples_run_and_print_results(page, capsys):
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S):
        exec(example, names)
    assert "Converged" in capsys.readouterr().out
