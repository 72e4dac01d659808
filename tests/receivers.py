"""A mail server and a webhook server on loopback, for notifications to arrive at."""

import json
import socket
from contextlib import contextmanager
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread

from aiosmtpd.controller import Controller


class Mailbox:
    def __init__(self):
        self.envelopes = []
        self.answer = "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.envelopes.append(envelope)
        return self.answer

    @property
    def messages(self):
        return [message_from_bytes(each.content, policy=policy.default) for each in self.envelopes]


@contextmanager
def mail_server():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    mailbox = Mailbox()
    mailbox.port, mailbox.url = port, f"smtp://127.0.0.1:{port}"
    controller = Controller(mailbox, hostname="127.0.0.1", port=port, server_hostname="mail.test")
    controller.start()
    try:
        yield mailbox
    finally:
        controller.stop()


class _Hook(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.requests.append((self.headers, body))
        self.server.posts.append(json.loads(body))
        self.server.called.set()
        self.server.may_answer.wait(60)
        self.send_response(self.server.status)
        self.send_header("Location", self.server.redirect_to)
        self.end_headers()

    def log_message(self, *arguments):
        pass


@contextmanager
def webhook_server():
    """Clear `may_answer` to make it hang."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Hook) as server:
        server.posts, server.status, server.redirect_to = [], 204, "/"
        server.requests = []
        server.called, server.may_answer = Event(), Event()
        server.may_answer.set()
        server.host = f"127.0.0.1:{server.server_port}"
        server.url = f"http://{server.host}/hook?secret=hush"
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.may_answer.set()
            server.shutdown()
