"""What the transports of pagers share."""

from dataclasses import dataclass, field
from typing import Any

from dispatch.connections.transports.base import PAGE_RETRY_SECONDS, Rejected, Transport
from dispatch.incidents.models import Delivery
from dispatch.incidents.steps.paging import pagers


@dataclass(frozen=True)
class Page:
    id: str
    payload: dict[str, Any] = field(repr=False)
    url: str = field(repr=False)
    signing_key: str = field(repr=False)


class PageTransport(Transport[Page]):
    retry_seconds = PAGE_RETRY_SECONDS

    def prepare(self, delivery: Delivery) -> Page:
        pager = next((each for each in pagers() if each.pk == delivery.receiver_id), None)
        if pager is None:
            raise Rejected("That pager is no longer in use.")
        if pager.means != delivery.means:
            raise Rejected("That pager has been given another kind of URL.")
        return Page(str(delivery.key), delivery.payload, pager.url, pager.signing_key or pager.url)
