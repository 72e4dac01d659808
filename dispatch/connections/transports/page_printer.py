"""A run sheet, as raw text to a station's printer."""

import re
import socket
import textwrap
import unicodedata
from contextlib import suppress

from dispatch.connections.transports.page import Page, PageTransport
from dispatch.region.pager_urls import allowed_printer

COLUMNS = 72
FORM_FEED = b"\f"
CLOSING_SECONDS = 1.0


class PageByPrinter(PageTransport):
    def send(self, prepared: Page) -> None:
        address = allowed_printer(prepared.url)
        with socket.create_connection(address, self.timeout_seconds) as printer:
            printer.sendall(run_sheet(prepared.payload["text"]))
            printer.shutdown(socket.SHUT_WR)
            # Closing with a printer's status unread would reset the connection, and lose the job.
            printer.settimeout(CLOSING_SECONDS)
            with suppress(TimeoutError):
                printer.recv(65536)


def run_sheet(text: str) -> bytes:
    """Printable ASCII. Every line is indented, since PJL, PostScript and PDF start at the edge."""
    lines = ["Alarmroom run sheet", ""]
    for line in text.splitlines():
        indented = textwrap.wrap(
            _plain(line), COLUMNS, initial_indent="  ", subsequent_indent=" " * 6
        )
        lines += indented or [""]
    return "".join(f"{line}\r\n" for line in lines).encode("ascii") + FORM_FEED


def _plain(line: str) -> str:
    line = re.sub("(?<=[0-9])(?=[¼-¾])", " ", line)  # 12½ is not 121/2
    letters = (c for c in unicodedata.normalize("NFKD", line) if not unicodedata.combining(c))
    text = "".join(letters).replace("\u2019", "'").replace("\u2044", "/")
    return "".join(char if " " <= char <= "~" else "?" for char in text)
