"""A mail server, a webhook server and a printer on loopback, for messages to arrive at."""

import asyncio
import json
import socket
import ssl
from contextlib import contextmanager
from datetime import datetime
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_address
from socketserver import StreamRequestHandler, TCPServer
from threading import Event, Thread

from aiosmtpd.controller import Controller
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec


class Mailbox:
    def __init__(self):
        self.envelopes = []
        self.answer = "250 OK"
        self.called, self.may_answer = Event(), Event()
        self.may_answer.set()

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        """While `may_answer` is clear it hangs here, before it has any of the message."""
        self.called.set()
        await asyncio.to_thread(self.may_answer.wait, 60)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.envelopes.append(envelope)
        return self.answer

    @property
    def messages(self):
        return [message_from_bytes(each.content, policy=policy.default) for each in self.envelopes]


def self_signed(folder):
    """A certificate for 127.0.0.1, to trust by SSL_CERT_FILE, and a server's context with it."""
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=test")
    valid = datetime.fromisoformat("2020-01-01"), datetime.fromisoformat("2099-01-01")
    loopback = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    unsigned = x509.CertificateBuilder(name, name, key.public_key(), 1, *valid)
    certificate = unsigned.add_extension(loopback, critical=False).sign(key, hashes.SHA256())
    pem, file = serialization.Encoding.PEM, folder / "certificate.pem"
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    file.write_bytes(certificate.public_bytes(pem) + secret)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(file)
    return file, context


@contextmanager
def mail_server(tls=None):
    """With a context for `tls`, it takes mail only after STARTTLS."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    mailbox = Mailbox()
    mailbox.port, mailbox.url = port, f"{'smtp+starttls' if tls else 'smtp'}://127.0.0.1:{port}"
    controller = Controller(
        mailbox,
        hostname="127.0.0.1",
        port=port,
        server_hostname="mail.test",
        tls_context=tls,
        require_starttls=bool(tls),
    )
    controller.start()
    try:
        yield mailbox
    finally:
        mailbox.may_answer.set()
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


class _PrintJob(StreamRequestHandler):
    def handle(self):
        self.server.sheets.append(self.rfile.read())


@contextmanager
def printer_server():
    with TCPServer(("127.0.0.1", 0), _PrintJob) as server:
        server.sheets, server.host = [], f"127.0.0.1:{server.server_address[1]}"
        server.url = f"printer://{server.host}"
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
