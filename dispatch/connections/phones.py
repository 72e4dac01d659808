"""The phones that ring, for the Connections page."""

from collections.abc import Iterator
from functools import partial

from django.urls import reverse
from django.utils import timezone

from dispatch.connections.health import Connection, of_lane
from dispatch.incidents.models import Delivery
from dispatch.incidents.steps.crew_news import PAGE_LIFE
from dispatch.incidents.steps.delivering import queue
from dispatch.incidents.steps.ringing import MEANS
from dispatch.region.models import PushSubscription
from dispatch.region.models.web_push import web_push


def connections() -> Iterator[Connection]:
    if web_push() is None:
        return
    phones = PushSubscription.objects.standing().select_related("account")
    for phone in phones.order_by("account__username", "pk"):
        test = partial(send_test, phone)
        url = reverse("admin:web_push")
        yield of_lane(phone.lane, "Web push", str(phone), url=url, send_test=test)


def send_test(phone: PushSubscription) -> None:
    now = timezone.now()
    notification = {
        "kind": Delivery.Topic.TEST,
        "at": now,
        "title": "Test from the dispatch center",
        "body": "This phone rings. There is no call.",
        "url": "/terminal/",
    }
    queue(
        MEANS,
        lane=phone.lane,
        receiver=str(phone),
        topic=Delivery.Topic.TEST,
        payload=notification,
        expires_at=now + PAGE_LIFE,
    )
