import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real speech and text."""
    folder = os.environ.get("CORPUSDB_TEST_DATA")
    if not folder:
        pytest.skip("set CORPUSDB_TEST_DATA to run the tests on real data")
    return Path(folder).resolve()
