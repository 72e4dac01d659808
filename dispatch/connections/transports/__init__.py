"""One transport for each `Delivery.means`. Each is imported when it is first used."""

from functools import cache
from typing import Any

from django.utils.module_loading import import_string

from dispatch.connections.transports.base import Transport

TRANSPORTS = {
    "page_apprise": "page_apprise.PageByApprise",
    "page_email": "page_email.PageByMail",
    "page_printer": "page_printer.PageByPrinter",
    "page_webhook": "page_webhook.PageByWebhook",
    "email": "notices.NoticeByMail",
    "neris": "neris.Neris",
    "push": "push.PushToPhone",
    "webhook": "notices.NoticeByWebhook",
}


@cache
def transport_for(means: str) -> Transport[Any]:
    transport: Transport[Any] = import_string(f"{__name__}.{TRANSPORTS[means]}")()
    return transport
