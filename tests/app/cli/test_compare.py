import pandas as pd
import pytest

import hvpade
from commands import result, run, saved

SMALL = "compare", "--toys", 20, "--replicas", 10, "--approximants", "P1/1", "C3"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hvpade.ResultWarning")
def test_the_comparison_is_the_librarys(tmp_path):
    flags = "--truth", "paper", "knt18", "--bounds", "none,rho-free", "--bins", 12, "--seed", 2
    record = result(*SMALL, *flags, "--observable", "a_e", "--out", tmp_path)
    expected = hvpade.compare(
        hvpade.Experiment(bins=12),
        "P1/1 C3",
        truths="paper knt18",
        bounds="none rho-free",
        observable="a_e",
        toys=20,
        replicas=10,
        seed=2,
    )
    assert list(record["methods"]) == ["P1/1", "C3", "envelope none", "envelope rho-free"]
    for name, method in record["methods"].items():
        for truth in method["truths"]:
            own = expected[name, truth["name"]]
            assert (truth["bias"], truth["width"], truth["held"]) == (own.bias, own.width, own.held)
    paper, knt18 = record["methods"]["envelope rho-free"]["truths"]
    assert (paper["outside_bounds"], knt18["outside_bounds"]) == (True, False)
    assert knt18["value"] == pytest.approx(185.994, abs=1e-3) and record["unit"] == "1e-14"
    assert len(pd.read_csv(tmp_path / "results.csv", comment="#")) == 8
    assert (tmp_path / "comparison.pdf").read_bytes().startswith(b"%PDF")
    assert (
        hvpade.write(expected, tmp_path / "own.json").read_text()
        == (tmp_path / "results.json").read_text()
    )


def test_a_truth_from_a_file_and_refusals(tmp_path):
    table = saved(tmp_path / "my r, v2.csv", "sqrt_s,R\n0.3,0\n0.77,8\n1.1,1\n2,2.2\n100,3.5")
    done = run(*SMALL, "--truth", "nsk", table, "--bounds", "none")
    assert done.exit_code == 0 and "my r, v2" in " ".join(done.stdout.split())
    for flags in (["--truth", "nks"], ["--bounds", "rho"], ["--observable", "mass"]):
        assert run(*SMALL, *flags).exit_code == 2
