import pytest

from tests.crawlers.loopback import running_site


@pytest.fixture
def site():
    with running_site() as server:
        yield server
