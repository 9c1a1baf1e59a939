import numpy as np
import pytest

from support import serving


@pytest.fixture(scope="session")
def server():
    with serving() as running:
        yield running
        assert '"level":"error"' not in running.log()


@pytest.fixture
def client(server):
    return server.client


@pytest.fixture
def random():
    return np.random.default_rng(2022)
