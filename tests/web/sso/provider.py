"""An OpenID Connect provider on loopback that can be told to answer wrongly."""

import base64
import json
import secrets
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from authlib.oauth2.rfc7636 import create_s256_code_challenge
from joserfc import jwt
from joserfc.jwk import ECKey

CLIENT, SECRET = "alarmroom", "the-secret"


class Provider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Endpoints)
        self.issuer = f"http://127.0.0.1:{self.server_port}"
        self.key = ECKey.generate_key("P-256", {"kid": "1"})
        self.sign = lambda claims: jwt.encode({"alg": "ES256", "kid": "1"}, claims, self.key)
        self.claims, self.discovery = {}, {}  # laid over the right ones; None leaves one out
        self.answers = {}  # by path, a status and a body in place of the right ones
        self.awake = threading.Event()
        self.awake.set()
        self.codes = {}
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        self.awake.set()
        self.shutdown()
        self.server_close()

    def authorize(self, url):
        """The person signs in. Returns the query that their browser takes back."""
        asked, code = dict(parse_qsl(urlsplit(url).query)), secrets.token_hex(8)
        self.codes[code] = asked
        return {"code": code, "state": asked["state"]}

    def describe(self):
        paths = {"authorization_endpoint": "/auth", "token_endpoint": "/token", "jwks_uri": "/keys"}
        endpoints = {name: self.issuer + path for name, path in paths.items()}
        algorithms = {"id_token_signing_alg_values_supported": ["ES256", "HS256", "none"]}
        return {"issuer": self.issuer, **endpoints, **algorithms, **self.discovery}

    def exchange(self, form, authorization):
        if "token_endpoint_auth_methods_supported" in self.discovery:
            known = (form.get("client_id"), form.get("client_secret")) == (CLIENT, SECRET)
        else:
            known = base64.b64decode(authorization.split()[1]).decode() == f"{CLIENT}:{SECRET}"
        asked = self.codes.pop(form["code"], None)
        if not (
            known
            and asked
            and asked["redirect_uri"] == form["redirect_uri"]
            and asked["code_challenge"] == create_s256_code_challenge(form["code_verifier"])
        ):
            return 400, {"error": "invalid_grant"}
        now = int(time.time())
        claims = {"iss": self.issuer, "sub": "1001", "aud": CLIENT, "nonce": asked["nonce"]}
        claims |= {"iat": now, "exp": now + 300, **self.claims}
        token = self.sign({name: value for name, value in claims.items() if value is not None})
        return 200, {"access_token": "unused", "token_type": "Bearer", "id_token": token}


class Endpoints(BaseHTTPRequestHandler):
    def do_GET(self):
        keys = {"keys": [self.server.key.as_dict(private=False)]}
        self.answer(200, keys if self.path == "/keys" else self.server.describe())

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        self.answer(*self.server.exchange(form, self.headers["Authorization"]))

    def answer(self, status, body):
        if not self.server.awake.is_set():
            self.server.awake.wait(10)
            return
        status, body = self.server.answers.get(self.path, (status, body))
        self.send_response(status)
        self.end_headers()
        self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

    def log_message(self, *arguments):
        pass
