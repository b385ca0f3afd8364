import pytest


@pytest.fixture(params=["sqlite", "postgres"])
def databases(request):
    return request.getfixturevalue(request.param)
