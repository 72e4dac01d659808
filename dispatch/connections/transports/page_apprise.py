"""A page through one of Apprise's services."""

from dispatch.connections.transports.page import Page, PageTransport
from dispatch.region.apprise_urls import allowed_service
from dispatch.rules.errors import Refused


class PageByApprise(PageTransport):
    def send(self, prepared: Page) -> None:
        from apprise import Apprise, NotifyFormat  # Heavy, and most centers have no use for it.

        service = allowed_service(prepared.url)
        title, text = prepared.payload["title"], prepared.payload["text"]
        # Declared as text, it is escaped for a service that reads HTML or Markdown.
        if not Apprise(service).notify(text or title, title, body_format=NotifyFormat.TEXT):
            # Apprise's own account of it may quote the URL.
            name = service.service_name
            raise Refused(f"The {name} service could not be reached, or refused the page.")
