"""How Alarmroom is registered with its provider. The settings read this, so it imports little."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from dispatch.rules.errors import Refused

VARIABLES = ("ALARMROOM_OIDC_ISSUER", "ALARMROOM_OIDC_CLIENT_ID", "ALARMROOM_OIDC_CLIENT_SECRET")
DISCOVERY = "/.well-known/openid-configuration"


@dataclass(frozen=True)
class Registration:
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)


def read_registration(environment: Mapping[str, str]) -> Registration | None:
    given = {name: environment.get(name, "").strip() for name in VARIABLES}
    if not any(given.values()):
        return None
    if missing := [name for name, value in given.items() if not value]:
        raise Refused(f"Single sign-on is only partly set up. Set {' and '.join(missing)} too.")
    issuer, client_id, client_secret = given.values()
    if not is_protected(issuer) or {"?", "#"} & {*issuer}:
        raise Refused("ALARMROOM_OIDC_ISSUER must look like https://login.example.org/realms/fire")
    return Registration(issuer.removesuffix(DISCOVERY), client_id, client_secret)


def is_protected(url: object) -> bool:
    """Whether it is an address that nobody on the way can read or answer."""
    try:
        parts = urlsplit(str(url))
    except ValueError:
        return False
    if parts.scheme == "http":
        return parts.hostname in ("localhost", "127.0.0.1", "::1")
    return parts.scheme == "https" and bool(parts.hostname)
