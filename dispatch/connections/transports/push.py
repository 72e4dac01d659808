"""Web push: encrypted for the phone (RFC 8291), and signed as this center's (RFC 8292)."""

import json
import math
from dataclasses import dataclass, field
from datetime import timedelta
from http import HTTPStatus

from django.utils import timezone
from py_vapid import Vapid
from pywebpush import WebPusher

from dispatch.connections.transports import network
from dispatch.connections.transports.base import PAGE_RETRY_SECONDS, Moot, Rejected, Transport
from dispatch.incidents.models import Delivery
from dispatch.region.models import PushSubscription, WebPush
from dispatch.region.models.web_push import web_push
from dispatch.region.web_push import PUSH_SERVICES, allowed_endpoint
from dispatch.region.webhooks import USUAL_PORTS

# Services refuse more than a day, by their own clocks.
SIGNED_FOR = timedelta(hours=12)


@dataclass(frozen=True)
class Prepared:
    center: WebPush
    phone: PushSubscription
    message: bytes = field(repr=False)
    seconds_to_live: int


class PushToPhone(Transport[Prepared]):
    retry_seconds = PAGE_RETRY_SECONDS

    def prepare(self, delivery: Delivery) -> Prepared:
        if (center := web_push()) is None:
            raise Moot("Web push has been turned off.")
        phone = PushSubscription.objects.standing().filter(pk=delivery.receiver_id).first()
        if phone is None:
            raise Moot("That phone no longer asks to ring.")
        message = json.dumps({"id": str(delivery.key), **delivery.payload}, ensure_ascii=False)
        # The service holds it for a phone that is out of reach, but not past its usefulness.
        assert delivery.expires_at
        left = (delivery.expires_at - timezone.now()).total_seconds()
        return Prepared(center, phone, message.encode(), max(0, math.floor(left)))

    def send(self, prepared: Prepared) -> None:
        """The library only encrypts: its own request would follow redirects and proxies."""
        phone = prepared.phone
        keys = {"p256dh": phone.p256dh, "auth": phone.auth}
        pusher = WebPusher({"endpoint": phone.endpoint, "keys": keys})
        body = pusher.encode(prepared.message)["body"]
        headers = {
            **_signature(prepared.center, phone.endpoint),
            "Content-Type": "application/octet-stream",
            "Content-Encoding": "aes128gcm",
            "TTL": str(prepared.seconds_to_live),
            "Urgency": "high",
        }
        answer = network.request(
            "POST", phone.endpoint, body, headers, read=False, also=PUSH_SERVICES
        )
        if answer.status in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
            raise Rejected("Its push service no longer knows the phone.", {"gone": True})
        answer.require_success()

    def abandoned(self, delivery: Delivery) -> None:
        if delivery.result.get("gone"):
            PushSubscription.objects.filter(pk=delivery.receiver_id).delete()


def _signature(center: WebPush, endpoint: str) -> dict[str, str]:
    url = allowed_endpoint(endpoint)
    origin = f"{url.scheme}://{url.netloc.lower()}".removesuffix(f":{USUAL_PORTS[url.scheme]}")
    expiry = int((timezone.now() + SIGNED_FOR).timestamp())
    claims = {"aud": origin, "sub": f"mailto:{center.contact}", "exp": expiry}
    return dict(Vapid.from_raw(center.private_key.encode()).sign(claims))
