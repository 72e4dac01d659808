import pytest

from tests.drafts.pages import Drafter


@pytest.fixture
def chief(town, sign_in):
    return Drafter(sign_in("admin", "chief"))


@pytest.fixture
def planner(town, sign_in):
    return Drafter(sign_in("planner", jurisdiction="SUB"), "Suburb")


@pytest.fixture
def other(town, sign_in):
    """An administrator who edits directly."""
    return sign_in("admin", "other")
