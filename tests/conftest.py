import os
from pathlib import Path

import pytest


def pytest_collection_modifyitems(items):
    """An installed copy compiles its own solver, so let it while the checkout's compiles too."""
    items.sort(key=lambda item: item.path.name != "test_installation.py")


@pytest.fixture(scope="session")
def outside_data():
    """The folder of other people's tables, which the repository does not hold."""
    folder = os.environ.get("HVPADE_TEST_DATA")
    if not folder:
        pytest.skip("set HVPADE_TEST_DATA to the folder that holds tables/ and hepdata/")
    return Path(folder).resolve()
