"""Importing address points, as a stream."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from django.db import transaction

from dispatch.exchange.addresses.points import Point, points
from dispatch.exchange.addresses.records import records
from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import BadFile, Remark, Unreadable
from dispatch.exchange.report import Report
from dispatch.exchange.schematic.ground import withdraw_addresses
from dispatch.geo.addresses import AddressRow, store_addresses
from dispatch.geo.addresses.storing import Stored
from dispatch.region.models import Station
from dispatch.rules.errors import NotUnderstood

MOST_NAMED = 100
# A file with no good row among so many is wrong as a whole.
HOPELESS_AFTER = 5000


@dataclass
class AddressReport(Report):
    stored: Stored = field(init=False)
    skipped: int = 0

    @property
    def summary(self) -> list[str]:
        added, removed, unchanged = self.stored
        named = f" (the first {MOST_NAMED} are named)" if self.skipped > MOST_NAMED else ""
        return [
            f"addresses: {added} added, {removed} replaced, {unchanged} unchanged, "
            f"{self.skipped} skipped{named}"
        ]


def import_addresses(path: Path, *, dry_run: bool = False) -> AddressReport:
    """Bad rows are skipped and named: every city's file has some, and the rest are needed."""
    report = AddressReport(dry_run)
    station = Station.objects.filter(retired=False).values_list("latitude", "longitude").first()
    try:
        with transaction.atomic():
            if withdraw_addresses():
                report.notes.append(Remark(path.name, "The demo's made-up addresses are removed."))
            report.stored = store_addresses(_good_rows(path, station, report))
            transaction.set_rollback(dry_run)
    except Unreadable as cause:
        raise BadFile([Remark(path.name, str(cause), cause.row)]) from None
    return report


def _good_rows(path: Path, station: Point | None, report: AddressReport) -> Iterator[AddressRow]:
    faults, any_good = [], False
    for record in records(path, lambda text: report.notes.append(Remark(path.name, text))):
        try:
            yield from points(record, station)
            any_good = True
        except NotUnderstood as fault:
            report.skipped += 1
            if report.skipped <= MOST_NAMED:
                faults.append(Remark(path.name, str(fault), record.row))
            if report.skipped >= HOPELESS_AFTER and not any_good:
                break
    if not any_good:
        raise BadFile(faults[:10] or [Remark(path.name, "The file holds no addresses.")])
    report.notes += faults


def load(job: Job) -> Report:
    return import_addresses(job.path, dry_run=job.dry_run)
