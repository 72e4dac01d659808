"""A notification, to a recipient's e-mail address or webhook."""

import json
from dataclasses import asdict

from django.core.serializers.json import DjangoJSONEncoder

from dispatch.connections.message import Message
from dispatch.connections.transports import network
from dispatch.connections.transports.base import Transport
from dispatch.incidents.models import Delivery
from dispatch.rules.errors import Refused

Addressed = tuple[str, Message]


class Notice(Transport[Addressed]):
    def prepare(self, delivery: Delivery) -> Addressed:
        recipient = delivery.recipient
        if not recipient or recipient.retired or not getattr(recipient, delivery.means):
            raise Refused("That address is no longer in use.")
        return getattr(recipient, delivery.means), Message.of(delivery)


class NoticeByMail(Notice):
    def send(self, prepared: Addressed) -> None:
        address, message = prepared
        network.mail(address, message.subject, message.body, message.id)


class NoticeByWebhook(Notice):
    def send(self, prepared: Addressed) -> None:
        address, message = prepared
        body = json.dumps(asdict(message), cls=DjangoJSONEncoder).encode()
        headers = {"Content-Type": "application/json", "Idempotency-Key": message.id}
        network.post(address, body, headers)
