import asyncio
import itertools
import json
import threading
from contextlib import aclosing

import pytest

from dispatch.live import renderers, screens, streams
from dispatch.live.changes import Change
from dispatch.live.fragments import Fragment, FragmentsResponse
from dispatch.live.hub import Hub
from dispatch.live.memory import changes_only_with, remembered
from dispatch.live.sign_ins import SignIn
from dispatch.live.viewers import Viewer
from dispatch.region.models import User


@pytest.fixture
def hub(monkeypatch):
    """One that hears only what the test publishes."""
    hub = Hub()
    hub.listening.set()
    monkeypatch.setattr(hub, "_run", asyncio.Event().wait)
    for module in (streams, renderers):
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
        changes_only_with(notices=[f"_page{address}"])
        return FragmentsResponse({"region": Fragment("region", [f"drawing {len(changes)}"])})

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
        changes.extend([Change("_page1"), Change("_page1"), Change("_other")])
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


def test_a_change_that_comes_during_a_drawing_brings_another(hub, monkeypatch):
    began, changed, count = threading.Event(), threading.Event(), itertools.count()

    @remembered
    def reading():
        changes_only_with(notices=["_page"])
        began.set()
        assert changed.wait(20)
        return next(count)

    async def scenario():
        user = User(role="tro")
        stream = screens.BrowserStream(signed_in(user), Viewer(user, {}, {}), {"/queue/"})
        async with aclosing(stream.chunks()) as chunks:
            await anext(chunks)
            await asyncio.to_thread(began.wait, 20)
            hub.publish([Change("_page")])
            await asyncio.sleep(0)
            changed.set()
            while b"drawing 1" not in (chunk := await anext(chunks)):
                pass
            return chunk

    def draw(viewer, address):
        return FragmentsResponse({"region": Fragment("region", [f"drawing {reading()}"])})

    monkeypatch.setattr(Viewer, "draw", draw)
    assert b"/queue/" in asyncio.run(asyncio.wait_for(scenario(), 10))


def test_drawing_rests_only_after_a_burst_and_then_keeps_to_its_share(monkeypatch):
    now, share = 0.0, 0.2
    monkeypatch.setattr(renderers.time, "monotonic", lambda: now)
    budget = renderers.Budget(share)
    assert budget.spend(renderers.BURST_SECONDS) == 0
    for _ in range(100):
        now += budget.spend(0.01)
    assert now == pytest.approx(100 * 0.01 / share)
