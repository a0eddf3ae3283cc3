import pytest
from hypothesis import settings

import weaklink

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def registry():
    """The built-in plugins alone, whatever else is installed."""
    return weaklink.Registry.load(allow=())
