import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def mirror():
    """The folder of real public data that SEMURA_MIRROR names."""
    if not os.environ.get("SEMURA_MIRROR"):
        pytest.skip("SEMURA_MIRROR is not set")
    return Path(os.environ["SEMURA_MIRROR"]).resolve()
