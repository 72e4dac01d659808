"""The radio reference: channels, radio codes, unit designations and clear-text terms."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Q

from dispatch.plans.models import RadioTerm
from dispatch.region.models import Channel, Jurisdiction

KINDS = {"channel": "Channel", **dict(RadioTerm.Kind.choices)}


@dataclass(frozen=True)
class Listing:
    kind: str
    term: str
    meaning: str
    jurisdiction: str | None
    tx_mhz: str | None = None
    rx_mhz: str | None = None
    tone_hz: str | None = None

    @property
    def heading(self) -> str:
        return KINDS[self.kind]

    def __str__(self) -> str:
        owner = f" ({self.jurisdiction})" if self.jurisdiction else ""
        parts = (
            self.meaning,
            self.tx_mhz and f"TX {self.tx_mhz}",
            self.rx_mhz and f"RX {self.rx_mhz}",
            self.tone_hz and f"tone {self.tone_hz}",
        )
        return f"{self.heading} {self.term}{owner}: {', '.join(filter(None, parts))}".rstrip(": ")


def look_up(q: str = "", jurisdiction: Jurisdiction | None = None) -> list[Listing]:
    """What holds every word of `q`: as one jurisdiction has it, or else as each one does."""
    words = q.casefold().split()
    listings = [*_channels(jurisdiction), *_terms(jurisdiction)]
    found = [each for each in listings if all(word in str(each).casefold() for word in words)]
    return sorted(found, key=lambda each: list(KINDS).index(each.kind))


def _used_in(jurisdiction: Jurisdiction | None) -> Q:
    return Q(jurisdiction=None) | Q(jurisdiction__in=jurisdiction.lineage) if jurisdiction else Q()


def _channels(jurisdiction: Jurisdiction | None) -> list[Listing]:
    rows = Channel.objects.filter(_used_in(jurisdiction), retired=False)
    return [
        Listing(
            "channel",
            row.code,
            row.name,
            row.jurisdiction.code if row.jurisdiction else None,
            _megahertz(row.tx_mhz),
            _megahertz(row.rx_mhz),
            None if row.tone_hz is None else str(row.tone_hz),
        )
        for row in rows.select_related("jurisdiction")
    ]


def _megahertz(value: Decimal | None) -> str | None:
    """Three decimals, as radios show them, and a fourth only where it counts."""
    return None if value is None else f"{value:.4f}".removesuffix("0")


def _terms(jurisdiction: Jurisdiction | None) -> list[Listing]:
    rows = list(RadioTerm.objects.filter(_used_in(jurisdiction)).select_related("jurisdiction"))
    if jurisdiction:
        farthest_first = [None, *reversed(jurisdiction.lineage)]
        rows.sort(key=lambda row: farthest_first.index(row.jurisdiction))
        rows = list({(row.kind, row.term.casefold()): row for row in rows}.values())
    return [
        Listing(
            row.kind, row.term, row.meaning, row.jurisdiction.code if row.jurisdiction else None
        )
        for row in rows
        if not row.retired
    ]
