import asyncio
import ipaddress
import socket

import pytest
from django.utils import timezone

from dispatch.connections.positions import listener
from dispatch.connections.positions.listener import Receiver
from dispatch.rules.errors import Refused
from dispatch.rules.fixes import Dropped
from dispatch.runtime import children
from dispatch.runtime.folder import DataFolder
from tests.connections.positions.modem import pv


class Heard(asyncio.Queue):
    def add(self, arrivals):
        for each in arrivals:
            self.put_nowait(getattr(each, "tracker", each))


def fix(tracker):
    return pv(tracker, timezone.now(), 33.5, -112)


def play(scene, **limits):
    async def run():
        heard, tcp = Heard(), socket.create_server(("127.0.0.1", 0))
        udp = socket.socket(type=socket.SOCK_DGRAM)
        udp.bind(("127.0.0.1", 0))
        with tcp, udp, socket.socket(type=socket.SOCK_DGRAM) as modem:
            modem.connect(udp.getsockname())
            await Receiver(heard, **limits).listen([tcp, udp])
            async with asyncio.timeout(30):
                await scene(heard, modem.send, lambda: asyncio.open_connection(*tcp.getsockname()))

    asyncio.run(run())


def test_udp_and_tcp_from_listed_networks_only(settings):
    async def scene(heard, send, connect):
        send(fix("A") + fix("B"))
        assert [await heard.get(), await heard.get()] == ["A", "B"]
        _, line = await connect()
        split = fix("D")
        line.write(fix("C") + split[:20])
        assert await heard.get() == "C"
        line.write(split[20:])
        assert await heard.get() == "D"
        line.close()

        settings.AVL_SOURCES = [ipaddress.ip_network("192.0.2.0/24")]
        send(fix("E"))
        stream, line = await connect()
        assert await stream.read() == b""
        assert [await heard.get(), await heard.get()] == [Dropped.UNLISTED] * 2
        line.close()

    play(scene)


def test_the_idlest_connection_makes_room_and_a_silent_one_is_closed(monkeypatch):
    async def scene(heard, send, connect):
        first, one = await connect()
        one.write(fix("A"))
        assert await heard.get() == "A"
        monkeypatch.setattr(listener, "IDLE_SECONDS", 0.05)
        second, other = await connect()
        assert [await first.read(), await second.read()] == [b"", b""]
        one.close()
        other.close()

    play(scene, most_connections=1)


def test_a_port_in_use_is_refused_by_name(settings, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        settings.AVL_LISTEN = [("tcp", *taken.getsockname())]
        with pytest.raises(Refused, match="Cannot listen for positions on TCP port"):
            children.positions(DataFolder(tmp_path))
