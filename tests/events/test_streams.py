import asyncio
import json
from contextlib import aclosing

import pytest

from dispatch.consoles import screens
from dispatch.consoles.live import Regions
from dispatch.consoles.viewers import Viewer
from dispatch.events import streams
from dispatch.events.changes import Change
from dispatch.events.hub import Hub
from dispatch.events.sign_ins import SignIn
from dispatch.region.models import User


@pytest.fixture
def hub(monkeypatch):
    """One that hears only what the test publishes."""
    hub = Hub()
    hub.listening.set()
    monkeypatch.setattr(hub, "_run", asyncio.Event().wait)
    for module in (streams, screens):
        monkeypatch.setattr(module, "hub", hub)
    return hub


def signed_in(user):
    return SignIn(user, lambda: user)


def test_a_client_that_falls_behind_is_told_to_resync(hub):
    async def scenario():
        async with aclosing(streams.Stream(signed_in(User(role="viewer"))).chunks()) as chunks:
            await anext(chunks)
            hub.publish([Change("note", "1")] * (streams.BACKLOG + 1))
            return await anext(chunks)

    assert json.loads(asyncio.run(scenario()).removeprefix(b"data:"))["kind"] == "resync"


def test_a_page_is_drawn_once_for_each_role_and_only_when_concerned(hub, monkeypatch):
    drawn, changes = [], []

    def draw(viewer, address):
        drawn.append((viewer.user.role, address))
        return Regions({"region": f"drawing {len(changes)}"}, {"incident": address})

    async def next_drawing(chunks):
        while b"drawing" not in await anext(chunks):
            pass

    def browser(role, address):
        user = User(role=role)
        return screens.BrowserStream(signed_in(user), Viewer(user, {}, {}), {address}).chunks()

    async def scenario():
        concerned = [browser(role, "1") for role in ("tro", "tro", "tro", "viewer")]
        browsers = [*concerned, browser("tro", "2"), browser("tro", "3")]
        for each in browsers:
            await next_drawing(each)
        await browsers.pop().aclose()  # One browser's leaving must not silence the others.
        drawn.clear()
        changes.extend([Change("note", "1"), Change("alert", "1")])
        hub.publish(changes)
        await asyncio.gather(*map(next_drawing, concerned))
        for each in browsers:
            await each.aclose()

    monkeypatch.setattr(Viewer, "draw", draw)
    asyncio.run(asyncio.wait_for(scenario(), 20))
    assert sorted(drawn) == [("tro", "1"), ("viewer", "1")]
    assert not screens._screens


@pytest.mark.parametrize("address", ["/queue/", "/tactical/", "/incidents/"])
def test_a_shared_page_is_the_same_for_everyone_in_the_role(town, address):
    one, two = (Viewer(User(username=name, role="tro"), {}, {}) for name in ("one", "two"))
    assert one.draw(address).by_name == two.draw(address).by_name


@pytest.mark.parametrize("address", ["/queue/", "/admin/", "/logout/", "/nowhere", "/incidents/9/"])
def test_a_stream_draws_only_consoles_that_its_role_may_open(town, address):
    assert Viewer(User(username="mct", role="unit"), {}, {}).draw(address) is None
