import pytest

from tests.web.api.client import Api


@pytest.fixture
def api(sample):
    """`api(CLERK)` is a client with a token of that role's user."""
    return lambda who: Api(sample.user(who) if isinstance(who, str) else who)
