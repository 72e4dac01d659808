"""Those that all ask at once take turns."""

import asyncio
import threading

import pytest
from django.http import HttpResponse
from django.urls import reverse

from dispatch.web import admission, handler

LEFT = {"type": "http.disconnect"}
pytestmark = pytest.mark.django_db  # Django looks at its connections as each request begins.


class Server:
    """The real handler, around a view that answers when the test lets it."""

    def __init__(self, monkeypatch):
        self.inside, self.go_on, self.handler = [], asyncio.Event(), handler.Handler()
        monkeypatch.setattr(self.handler, "get_response_async", self._view)

    async def _view(self, request):
        self.inside.append(request.body.decode())
        await self.go_on.wait()
        return HttpResponse()

    def ask(self, body="", path="/api/v1/incidents/", method="POST", headers=(), **manner):
        scope = {"type": "http", "path": path, "method": method, "headers": list(headers)}
        return Client(self.handler, scope, body, **manner)

    async def until_inside(self, count):
        while len(self.inside) < count:
            await asyncio.sleep(0.01)


class Client:
    def __init__(self, handler, scope, body, *, more=False, reads=True):
        self.sending, self.reading = asyncio.Queue(), asyncio.Event()
        self.write(body, more=more)
        if reads:
            self.reading.set()
        self.done = asyncio.create_task(handler(scope, self.sending.get, self._read))

    def write(self, body, *, more=False):
        self.sending.put_nowait({"type": "http.request", "body": body.encode(), "more_body": more})

    async def _read(self, message):
        await self.reading.wait()


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(admission, "HEAD_START_SECONDS", 3600)
    return Server(monkeypatch)


def play(scenario):
    asyncio.run(asyncio.wait_for(scenario(), 60))


async def finish(server, clients):
    server.go_on.set()
    await asyncio.gather(*(client.done for client in clients))


@pytest.mark.parametrize(
    ("asked", "line"),
    [
        ({"path": reverse("live"), "method": "GET"}, "stream"),
        ({"path": "/api/v1/events/", "method": "GET"}, "stream"),
        ({"path": "/queue/", "method": "GET", "headers": [(b"console-seen", b"")]}, "poll"),
        ({"method": "GET"}, "API read"),
        ({"method": "PUT"}, "API write"),
    ],
)
def test_slow_ones_fill_their_own_line_and_hold_up_no_console(server, asked, line, monkeypatch):
    monkeypatch.setattr(admission, "HEAD_START_SECONDS", 0.01)

    async def scenario():
        clients = [server.ask(**asked) for _ in range(30)]
        await server.until_inside(admission.AT_ONCE[line])
        clients.append(server.ask("console", path="/"))
        await server.until_inside(admission.AT_ONCE[line] + 1)
        await asyncio.sleep(3 * admission.HEAD_START_SECONDS)
        assert server.inside == [""] * admission.AT_ONCE[line] + ["console"]
        await finish(server, clients)

    play(scenario)
    assert len(server.inside) == 31


def test_a_backlog_takes_no_threads(server):
    async def scenario():
        before = set(threading.enumerate())
        clients = [server.ask() for _ in range(100)]
        await server.until_inside(admission.SIDE_BY_SIDE)
        started = set(threading.enumerate()) - before
        assert sum(each.name.startswith("request") for each in started) == admission.SIDE_BY_SIDE
        assert len(server.inside) == admission.SIDE_BY_SIDE
        await finish(server, clients)

    play(scenario)


def test_one_whose_client_leaves_the_line_is_not_done_and_frees_its_place(server):
    async def scenario():
        first = [server.ask("first") for _ in range(admission.SIDE_BY_SIDE)]
        await server.until_inside(len(first))
        impatient = [server.ask("impatient") for _ in range(20)]
        last = server.ask("last")
        await asyncio.sleep(0.01)
        for client in impatient:
            client.sending.put_nowait(LEFT)
            await client.done
        await finish(server, [*first, last])

    play(scenario)
    assert server.inside == ["first"] * admission.SIDE_BY_SIDE + ["last"]


def test_slow_senders_and_readers_hold_no_place(server):
    async def scenario():
        server.go_on.set()
        senders = [server.ask("half", more=True) for _ in range(10)]
        readers = [server.ask("unread", reads=False) for _ in range(10)]
        await server.until_inside(len(readers))
        senders[0].write(" and half")
        for client in senders[1:]:
            client.sending.put_nowait(LEFT)
        for client in readers:
            client.reading.set()
        await finish(server, senders + readers)

    play(scenario)
    assert server.inside == ["unread"] * 10 + ["half and half"]
