import pytest


@pytest.fixture
def editor(client, people):
    """A client signed in as the reference editor."""
    client.force_login(people.editor)
    return client
