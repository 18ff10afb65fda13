import os
from pathlib import Path

import pytest

# No test leaves a compiler running behind it, and none depends on how far one has come.
os.environ.setdefault("HVPADE_COMPILER", "wait")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """In CI, a browser test that would be skipped fails instead."""
    report = yield
    if report.skipped and os.environ.get("CI") and item.get_closest_marker("browser"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def outside_data():
    """The folder of other people's tables, which the repository does not hold."""
    folder = os.environ.get("HVPADE_TEST_DATA")
    if not folder:
        pytest.skip("set HVPADE_TEST_DATA to the folder that holds tables/ and hepdata/")
    return Path(folder).resolve()
