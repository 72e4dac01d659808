"""The pagers' rows of the Connections page, and their test page."""

from collections.abc import Iterator
from functools import partial

from django.urls import reverse
from django.utils import timezone

from dispatch.connections.health import Connection, of_lane
from dispatch.incidents.steps.crew_news import PAGE_LIFE
from dispatch.incidents.steps.delivering import queue
from dispatch.incidents.steps.paging import pagers
from dispatch.region.models import Pager
from dispatch.rules.pages import Facts, Kind, example


def example_for(pager: Pager, kind: Kind) -> Facts:
    zone = pager.jurisdiction.policy.tzinfo if pager.jurisdiction_id else None
    at = timezone.localtime(timezone=zone).isoformat(timespec="seconds")
    return example(kind, at, personal=pager.personal)


def send_test(pager: Pager) -> None:
    queue(
        pager.means.value,
        lane=pager.lane,
        receiver=f"pager {pager}",
        topic=Kind.TEST,
        payload=pager.payload(example_for(pager, Kind.TEST)),
        expires_at=timezone.now() + PAGE_LIFE,
    )


def connections() -> Iterator[Connection]:
    for pager in pagers():
        url = reverse("admin:region_pager_change", args=[pager.pk])
        yield of_lane(pager.lane, "Pager", pager.name, url=url, send_test=partial(send_test, pager))
