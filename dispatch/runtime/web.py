"""The web server. It serves a socket that `up` holds, so requests wait out a restart."""

import http.client
import ipaddress
import os
import socket
import sys
from contextlib import closing

import psutil

from dispatch.rules.errors import Refused


class Listener:
    def __init__(self, host: str, port: int) -> None:
        if not 0 <= port <= 65535:
            raise Refused(f"The port must be between 0 and 65535, not {port}.")
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            address = socket.getaddrinfo(host, port, family, socket.SOCK_STREAM)[0][4]
            self.socket = socket.create_server(address, family=family, backlog=2048)
        except (socket.gaierror, UnicodeError):
            raise Refused(f'Cannot listen on "{host}": no such host.') from None
        except OSError as error:
            reason = os.strerror(error.errno or 0).lower()
            raise Refused(
                f"Cannot listen on {host} port {port}: {reason}. Choose another --port or --host."
            ) from None
        bound, self.port = self.socket.getsockname()[:2]
        self.everywhere = ipaddress.ip_address(bound).is_unspecified
        loopback = "::1" if family == socket.AF_INET6 else "127.0.0.1"
        self.host = loopback if self.everywhere else host

    @property
    def url(self) -> str:
        return f"http://{_in_url(self.host)}:{self.port}/"

    def names(self) -> list[str]:
        """What a browser may call this server, for ALLOWED_HOSTS."""
        names = [self.host]
        if self.everywhere:
            names.append(socket.gethostname())
            for addresses in psutil.net_if_addrs().values():
                names += [each.address for each in addresses if each.family == self.socket.family]
        return [_in_url(name) for name in names]

    def is_healthy(self) -> bool:
        try:
            with closing(http.client.HTTPConnection(self.host, self.port, timeout=1)) as client:
                client.request("GET", "/healthz")
                return client.getresponse().status == 200
        except (OSError, http.client.HTTPException):
            return False


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def serve(descriptor: int) -> None:
    import uvicorn  # `up` imports this module too, and need not carry it

    # uvicorn's own --fd takes any socket for a Unix one, and so loses TCP_NODELAY.
    config = uvicorn.Config(
        "config.asgi:application",
        lifespan="off",
        http="dispatch.web.head_limit:BoundedProtocol",
        ws="none",
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,  # config.asgi reads them, from the trusted proxies only
        timeout_graceful_shutdown=2,
    )

    class Server(uvicorn.Server):
        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            """Streams never finish by themselves, so waiting for them would only delay it."""
            from dispatch.live.streams import Stream  # it needs the apps loaded

            for stream in Stream.open:
                stream.end()
            await super().shutdown(sockets)

    Server(config).run(sockets=[socket.socket(fileno=descriptor)])


if __name__ == "__main__":
    serve(int(sys.argv[1]))
