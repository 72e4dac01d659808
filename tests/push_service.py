"""A push service on loopback that is also its phones: it checks the signature, and decrypts.

It is written from RFC 8188, 8291 and 8292, and shares no code with the sender's libraries.
"""

import json
import re
import secrets
import time
from base64 import urlsafe_b64decode, urlsafe_b64encode
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.asymmetric.utils import encode_dss_signature
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat


def _encoded(raw):
    return urlsafe_b64encode(raw).decode().rstrip("=")


def _decoded(text):
    return urlsafe_b64decode(f"{text}==")


def _public_key(point):
    return ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), point)


def key_offered(terminal_page):
    """The center's public key, as the page gives it to a browser."""
    found = re.search(r'data-key-of-center="([\w-]+)"', terminal_page)
    return found and found[1]


class Phone:
    """Post `subscription` to /terminal/phone/ring/. Set `status` to make its service refuse."""

    def __init__(self, origin, center_key):
        self.origin, self.center_key = origin, center_key
        self.path = f"/push/{secrets.token_urlsafe()}"
        self.status, self.messages, self.headers = 201, [], []
        self._key, self._auth = ec.generate_private_key(ec.SECP256R1()), secrets.token_bytes(16)
        public = self._key.public_key()
        self._point = public.public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        self.subscription = {
            "endpoint": origin + self.path,
            "p256dh": _encoded(self._point),
            "auth": _encoded(self._auth),
        }

    def receive(self, headers, body):
        assert headers["Content-Type"] == "application/octet-stream"
        assert headers["Content-Encoding"] == "aes128gcm"
        assert headers["TTL"].isdigit()
        assert len(body) <= 4096
        self._verify(headers["Authorization"])
        message = json.loads(self._decrypt(body))
        self.headers.append(headers)
        self.messages.append(message)

    def _verify(self, authorization):
        signed, signature, key = re.fullmatch(
            r"vapid t=(.+)\.(.+), ?k=(.+)", authorization
        ).groups()
        assert key == self.center_key
        raw = _decoded(signature)
        der = encode_dss_signature(int.from_bytes(raw[:32]), int.from_bytes(raw[32:]))
        _public_key(_decoded(key)).verify(der, signed.encode(), ec.ECDSA(SHA256()))
        header, claims = (json.loads(_decoded(part)) for part in signed.split("."))
        assert (header["alg"], claims["aud"]) == ("ES256", self.origin)
        assert 0 < claims["exp"] - time.time() <= 24 * 3600
        assert claims["sub"].startswith(("mailto:", "https://"))

    def _decrypt(self, body):
        salt, sender, record = body[:16], body[21 : 21 + body[20]], body[21 + body[20] :]
        shared = self._key.exchange(ec.ECDH(), _public_key(sender))
        both = b"WebPush: info\0" + self._point + sender
        seed = HKDF(SHA256(), 32, self._auth, both).derive(shared)
        key = HKDF(SHA256(), 16, salt, b"Content-Encoding: aes128gcm\0").derive(seed)
        nonce = HKDF(SHA256(), 12, salt, b"Content-Encoding: nonce\0").derive(seed)
        padded = AESGCM(key).decrypt(nonce, record, None).rstrip(b"\0")
        assert padded.endswith(b"\x02")
        return padded[:-1]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        phone = self.server.phones.get(self.path)
        status = phone.status if phone else 404
        if status == 201:
            try:
                phone.receive(self.headers, body)
            except Exception as fault:
                self.server.faults.append(fault)
                status = 400
        self.send_response(status)
        self.end_headers()

    def log_message(self, *arguments):
        pass


class PushService(ThreadingHTTPServer):
    """List its `host` in ALARMROOM_WEBHOOK_HOSTS."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.host, self.phones, self.faults = f"127.0.0.1:{self.server_port}", {}, []

    def new_phone(self, center_key):
        phone = Phone(f"http://{self.host}", center_key)
        self.phones[phone.path] = phone
        return phone


@contextmanager
def push_service():
    """On leaving, it raises the first fault that it found in a push."""
    with PushService() as service:
        Thread(target=service.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield service
        finally:
            service.shutdown()
    if service.faults:
        raise service.faults[0]
