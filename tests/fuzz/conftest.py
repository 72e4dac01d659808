import socket

import pytest

from dispatch.geo.addresses import replace_intersections, store_addresses
from tests import builders
from tests.backoffice.test_admin_pages import filled  # noqa: F401
from tests.fuzz.effort import SEED
from tests.fuzz.trials import Trials


@pytest.fixture(autouse=True)
def nothing_is_sent(monkeypatch):
    """Generated settings name hosts at random. PostgreSQL's driver does not use these sockets."""
    tried = []

    def look_up(*_arguments, **_options):
        raise socket.gaierror(socket.EAI_NONAME, "No name is known while fuzzing")

    def connect(_socket, address):
        tried.append(address)
        raise ConnectionRefusedError

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    monkeypatch.setattr(socket.socket, "connect", connect)
    yield
    assert not tried


@pytest.fixture
def streets(db):
    near, far = builders.north(1).values(), builders.north(2).values()
    store_addresses(
        [(100, "North 7th Street", *near, "", "City"), (300, "North 7th Street", *far, "2", "City")]
    )
    replace_intersections([("North 7th Street", "East Main Street", *near)])


@pytest.fixture
def incidents(cad, filled, streets):  # noqa: F811
    """A working fire, a lockout under way, a call that waits and a closed one."""
    closed = cad.respond("TREE", 9)
    cad(f"CLOSE {closed}")
    fire = cad.respond("HOUSE", 1, callback="555-0100", comments="Smoke showing")
    for line in ("ONS E1 L1", "CMD E1 Elm", f"WF {fire}", "SECTO L1 ROOF", f"NOTE {fire} Dog"):
        cad(line)
    lockout = cad.respond("LOCK", 8)
    cad("EMER E9")
    return [fire, lockout, cad.enter("FALL", 5), closed]


@pytest.fixture
def trials(cad, incidents):
    trials = Trials(cad)
    yield trials
    print(f"\n{trials.answers.total()} tries with FUZZ_SEED={SEED}: {dict(trials.answers)}")
