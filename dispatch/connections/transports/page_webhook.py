"""A page as signed JSON."""

import hmac
import json

from django.utils import timezone

from dispatch.connections.transports import network
from dispatch.connections.transports.page import Page, PageTransport


class PageByWebhook(PageTransport):
    def send(self, prepared: Page) -> None:
        body = json.dumps({"id": prepared.id, **prepared.payload}).encode()
        # The time is signed too, so that a receiver can refuse a recording played back.
        sent = str(int(timezone.now().timestamp()))
        signature = hmac.new(prepared.signing_key.encode(), f"{sent}.".encode() + body, "sha256")
        headers = {
            "Content-Type": "application/json",
            "Idempotency-Key": prepared.id,
            "Alarmroom-Timestamp": sent,
            "Alarmroom-Signature": f"sha256={signature.hexdigest()}",
        }
        network.post(prepared.url, body, headers)
