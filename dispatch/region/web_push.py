"""Turning web push on, and which phones may ask to ring."""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from importlib import import_module
from types import ModuleType
from urllib.parse import SplitResult

from django.db import transaction
from django.db.models import Q

from dispatch.region.actors import Actor
from dispatch.region.models import PushSubscription, User, WebPush
from dispatch.region.roles import Right
from dispatch.region.webhooks import allowed_webhook
from dispatch.rules.errors import Conflict, NotUnderstood

# Google's, Mozilla's, Apple's and Microsoft's. A leading dot stands for any name below.
PUSH_SERVICES = (
    "fcm.googleapis.com",
    "updates.push.services.mozilla.com",
    ".push.apple.com",
    ".notify.windows.com",
)
MOST_PHONES = 20  # of one account, since each is written to in a dispatch's own transaction
AUTH_BYTES, POINT_BYTES = 16, 65


def allowed_endpoint(address: str) -> SplitResult:
    return allowed_webhook(address, also=PUSH_SERVICES)


@transaction.atomic
def set_up(actor: Actor, *, enabled: bool, contact: str, new_keys: bool = False) -> None:
    actor.require(Right.ADMINISTER)
    push, made = WebPush.objects.select_for_update().get_or_create(pk=WebPush.ONLY)
    if made or new_keys:
        push.public_key, push.private_key = _new_keys()
        PushSubscription.objects.all().delete()  # Each is bound to the key that it was made with.
    push.enabled, push.contact, push.changed_by = enabled, contact, actor.name
    push.save()


@transaction.atomic
def subscribe(account: User, session_key: str, *, endpoint: str, p256dh: str, auth: str) -> None:
    """A sign-in has one phone, and a phone one account."""
    allowed_endpoint(endpoint)
    _check_keys(p256dh, auth)
    User.objects.select_for_update(no_key=True).get(pk=account.pk)
    others = PushSubscription.objects.exclude(session=session_key)
    lapsed = Q(account=account) & ~Q(pk__in=PushSubscription.objects.standing())
    others.filter(Q(endpoint=endpoint) | lapsed).delete()
    if others.filter(account=account).count() >= MOST_PHONES:
        raise Conflict(f"{account} rings {MOST_PHONES} phones already. Sign out on one of them.")
    phone = {"account": account, "endpoint": endpoint, "p256dh": p256dh, "auth": auth}
    PushSubscription.objects.update_or_create(session_id=session_key, defaults=phone)


def _curves() -> ModuleType:
    """By name, so that only a center that uses web push loads it."""
    return import_module("cryptography.hazmat.primitives.asymmetric.ec")


def _new_keys() -> tuple[str, str]:
    """The public point and the private number, as RFC 8292 and browsers write them."""
    secret = _curves().generate_private_key(_curves().SECP256R1()).private_numbers()
    point = b"\x04" + secret.public_numbers.x.to_bytes(32) + secret.public_numbers.y.to_bytes(32)
    return _encoded(point), _encoded(secret.private_value.to_bytes(32))


def _encoded(raw: bytes) -> str:
    return urlsafe_b64encode(raw).decode().rstrip("=")


def _check_keys(p256dh: str, auth: str) -> None:
    """Now, and not when a dispatch cannot be encrypted."""
    malformed = NotUnderstood("The browser's keys for web push are malformed.")
    try:
        point, secret = (urlsafe_b64decode(f"{each}==") for each in (p256dh, auth))
        _curves().EllipticCurvePublicKey.from_encoded_point(_curves().SECP256R1(), point)
    except ValueError:
        raise malformed from None
    if (len(point), len(secret)) != (POINT_BYTES, AUTH_BYTES):
        raise malformed
