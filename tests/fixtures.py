from datetime import UTC, datetime

import pytest
import time_machine
from django.core.management import call_command
from django.test import Client

from dispatch.region.accounts import create_account
from dispatch.region.models import Jurisdiction
from tests import builders, snapshots
from tests.desk import Desk


@pytest.fixture
def town(db):
    """A small region whose distances are easy to reason about. See `builders.build_town`."""
    snapshots.restored("town", builders.build_town)
    return Jurisdiction.objects.get(code="CTY")


@pytest.fixture
def phoenix(db):
    snapshots.restored("phoenix", lambda: call_command("import_region", "phoenix", verbosity=0))


@pytest.fixture
def sign_in(db):
    """`sign_in("planner", jurisdiction="CTY")` is a client with `.user` and an API `.token`."""

    def client_for(role, name=None, **scope):
        client = Client()
        client.user, _password, client.token = create_account(name or role, role, **scope)
        client.force_login(client.user)
        return client

    return client_for


@pytest.fixture
def clock():
    with time_machine.travel(datetime(2026, 6, 1, 19, 0, tzinfo=UTC), tick=False) as traveller:
        yield traveller


@pytest.fixture
def cad(town, clock):
    """A supervisor's desk in the town, with the clock stopped."""
    return Desk(clock)
