"""The authorization code flow, through Authlib.

Nothing is kept between sign-ins. A provider that is down is thus found out before the browser is
sent there, and new keys count at once.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypedDict

import requests
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.django_client import DjangoOAuth2App
from joserfc.errors import JoseError

from dispatch.web.sso.registration import DISCOVERY, Registration, is_protected

TIMEOUT_SECONDS = 3
CLOCK_SKEW_SECONDS = 60
ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri")
# Only signatures that need the provider's private key, whatever else it offers.
ALGORITHMS = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)]


class Unreachable(Exception):
    """The provider did not answer. The text is for the log."""


class Untrusted(Exception):
    """The provider's answer cannot be accepted. The text is for the log."""


class Authorization(TypedDict):
    """What ties the provider's answer to the browser that asked."""

    state: str
    nonce: str
    code_verifier: str


def begin(registration: Registration, return_url: str) -> tuple[str, Authorization]:
    """Where to send the browser, and what to remember until it returns."""
    with _failures_sorted():
        # Consoles are shared: the provider's own session may be the last shift's.
        made = _client(registration).create_authorization_url(return_url, prompt="login")
    attempt = Authorization(
        state=made["state"], nonce=made["nonce"], code_verifier=made["code_verifier"]
    )
    return made["url"], attempt


def identify(registration: Registration, return_url: str, attempt: Authorization, code: str) -> str:
    """Who signed in, as ISSUER#SUBJECT: the one pair of claims that nobody else can come by."""
    with _failures_sorted():
        client = _client(registration)
        issuer = client.server_metadata["issuer"]
        tokens = client.fetch_access_token(
            return_url, code=code, code_verifier=attempt["code_verifier"]
        )
        expected = {
            "iss": {"essential": True, "value": issuer},
            "aud": {"essential": True, "value": registration.client_id},
            "sub": {"essential": True},
        }
        claims = client.parse_id_token(
            tokens, attempt["nonce"], claims_options=expected, leeway=CLOCK_SKEW_SECONDS
        )
    if claims is None:
        raise Untrusted("It sent no ID token.")
    subject = claims["sub"]
    if not (isinstance(subject, str) and subject.isprintable() and len(subject) <= 255):
        raise Untrusted("The subject is not up to 255 printable characters.")
    return f"{issuer}#{subject}"


def _client(registration: Registration) -> Any:
    found = _discover(registration.issuer)
    offered = found.get("token_endpoint_auth_methods_supported") or ["client_secret_basic"]
    method = "client_secret_basic" if "client_secret_basic" in offered else "client_secret_post"
    return DjangoOAuth2App(
        framework=None,
        client_id=registration.client_id,
        client_secret=registration.client_secret,
        client_kwargs={
            "scope": "openid",
            "code_challenge_method": "S256",
            "token_endpoint_auth_method": method,
            "default_timeout": TIMEOUT_SECONDS,
        },
        id_token_signing_alg_values_supported=ALGORITHMS,
        **{name: found[name] for name in ("issuer", *ENDPOINTS)},
    )


def _discover(issuer: str) -> dict[str, Any]:
    issuer = issuer.rstrip("/")
    response = requests.get(issuer + DISCOVERY, timeout=TIMEOUT_SECONDS, allow_redirects=False)
    response.raise_for_status()
    found = dict(response.json())
    if str(found.get("issuer")).rstrip("/") != issuer:
        raise Untrusted(f"It calls itself {found.get('issuer')}, not {issuer}.")
    for name in ENDPOINTS:
        if not is_protected(found.get(name)):
            raise Untrusted(f"Its {name} is missing, or is not https.")
    return found


@contextmanager
def _failures_sorted() -> Iterator[None]:
    try:
        yield
    # The built-in errors are how the libraries meet an answer of the wrong shape.
    except (AuthlibBaseError, JoseError, ValueError, TypeError, KeyError, AttributeError) as error:
        raise Untrusted(f"{type(error).__name__}: {error}") from error
    except requests.RequestException as error:
        raise Unreachable(str(error)) from error
