"""A page as plain-text e-mail, through the center's own mail server."""

from dispatch.connections.transports import network
from dispatch.connections.transports.page import Page, PageTransport
from dispatch.region.pager_urls import mail_address


class PageByMail(PageTransport):
    def send(self, prepared: Page) -> None:
        title, text = prepared.payload["title"], prepared.payload["text"]
        network.mail(mail_address(prepared.url), title, f"{text}\n", prepared.id)
