"""A notification, to a recipient's e-mail address or webhook."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial

from django.core.serializers.json import DjangoJSONEncoder
from django.urls import reverse

from dispatch.connections.health import Connection, of_lane
from dispatch.connections.message import Message
from dispatch.connections.transports import network
from dispatch.connections.transports.base import Transport
from dispatch.incidents.models import Delivery
from dispatch.incidents.steps.delivering import new_delivery, queue_all
from dispatch.region.models import Recipient
from dispatch.rules.errors import Refused

Addressed = tuple[str, Message]


class Notice(Transport[Addressed]):
    def prepare(self, delivery: Delivery) -> Addressed:
        recipient = delivery.recipient
        if not recipient or recipient.retired or not getattr(recipient, delivery.means):
            raise Refused("That address is no longer in use.")
        is_test = delivery.topic == Delivery.Topic.TEST
        message = Message.test(delivery) if is_test else Message.of(delivery)
        return getattr(recipient, delivery.means), message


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


def send(means: str, address: str, message: Message) -> None:
    """Send one now, past the outbox."""
    transport = NoticeByMail() if means == Delivery.Means.EMAIL else NoticeByWebhook()
    transport.send((address, message))


def connections() -> Iterator[Connection]:
    for recipient in Recipient.objects.filter(retired=False):
        url = reverse("admin:region_recipient_change", args=[recipient.pk])
        for means, label in Delivery.Means.choices:
            if getattr(recipient, means):
                lane, kind = f"{means}:{recipient.pk}", f"Notifications by {label}"
                test = partial(_queue_test, recipient, means, lane)
                yield of_lane(lane, kind, recipient.name, url=url, send_test=test)


def _queue_test(recipient: Recipient, means: str, lane: str) -> None:
    test = new_delivery(
        means, lane=lane, receiver=recipient.name, topic=Delivery.Topic.TEST, payload={}
    )
    test.recipient = recipient
    queue_all([test])
