from contextlib import ExitStack, closing
from itertools import count

import pytest

from tests.installations import SECRET_KEY, Cluster, Installation


@pytest.fixture
def cluster():
    if not Cluster.is_installed():
        pytest.skip("PostgreSQL is not installed")
    with closing(Cluster()) as started:
        yield started


@pytest.fixture
def install(tmp_path, request):
    """A new installation, on "sqlite" or on the test's one "postgresql" cluster."""
    numbers = count()
    with ExitStack() as stack:

        def make(database="sqlite", **variables):
            if database == "postgresql":
                url = request.getfixturevalue("cluster").url
                variables = {"DATABASE_URL": url, "GRADELINE_SECRET_KEY": SECRET_KEY, **variables}
            return stack.enter_context(closing(Installation(tmp_path / str(next(numbers)), **variables)))

        yield make


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    return request.param
