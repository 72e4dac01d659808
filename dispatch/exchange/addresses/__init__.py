"""Importing address points as a stream, and taking them back."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import cast

from dispatch.exchange.addresses.fields import FIELDS
from dispatch.exchange.addresses.reading import MOST_NAMED, Reader
from dispatch.exchange.imports.job import Job
from dispatch.exchange.imports.running import run
from dispatch.exchange.models import Import, Remnant
from dispatch.exchange.problems import NoRows, Remark, StillNeeded, Unreadable
from dispatch.exchange.report import Report
from dispatch.exchange.schematic.ground import withdraw_addresses
from dispatch.exchange.sources.mapping import recogniser
from dispatch.exchange.sources.opening import opened
from dispatch.geo.addresses import AddressRow, store_addresses, storing
from dispatch.geo.models import Address
from dispatch.region.roles import Right
from dispatch.rules.errors import Forbidden

KIND = "addresses"
# What an import keeps: the points that it replaced, the demo's, and which imports it overlaps.
REPLACED, DEMO, BUILDS_ON = "replaced", "demo", "builds on"


@dataclass
class AddressReport(Report):
    stored: storing.Stored = field(init=False)
    skipped: int = 0
    digest: str = ""

    @property
    def fingerprint(self) -> str:
        return f"{self.digest[:32]}{'-'.join(map(str, self.stored))}"

    @property
    def summary(self) -> list[str]:
        added, removed, unchanged = self.stored
        named = f" (the first {MOST_NAMED} are named)" if self.skipped > MOST_NAMED else ""
        return [
            f"addresses: {added} added, {removed} replaced, {unchanged} unchanged, "
            f"{self.skipped} skipped{named}"
        ]


def import_addresses(path: Path, *, dry_run: bool = False) -> AddressReport:
    return cast(AddressReport, run(Job.of(KIND, path, dry_run=dry_run), load))


def load(job: Job) -> AddressReport:
    if job.user and not job.user.may(Right.ADMINISTER):
        raise Forbidden("Addresses serve the whole region, so an administrator imports them.")
    try:
        return _store(job)
    except NoRows:
        raise Unreadable("The file holds no addresses.") from None


def _store(job: Job) -> AddressReport:
    report = AddressReport(job.dry_run)
    earlier: list[int] = []

    def note(text: str) -> None:
        report.notes.append(Remark(job.name, text))

    def rows(reader: Reader) -> Iterator[AddressRow]:
        yield from reader.rows()
        job.progress("Saving", 0, 1)

    with opened(job, recogniser(FIELDS), note) as source:
        reader = Reader(job, source)
        storing.lock_addresses()
        if demo := withdraw_addresses(partial(job.keep, DEMO)):
            note("The demo's made-up addresses are removed.")
        keep = partial(job.keep, REPLACED)
        report.stored = store_addresses(rows(reader), job.record.pk or 0, keep, earlier.extend)
    job.progress("Saving", 1, 1)
    if demo or report.stored.added or report.stored.removed:
        job.keep(BUILDS_ON, json.dumps(earlier).encode())
    report.notes += reader.faults
    report.skipped, report.digest = reader.skipped, reader.digest.hexdigest()
    return report


def undo(record: Import) -> None:
    storing.lock_addresses()
    others = Import.objects.filter(kind=KIND, status=Import.Status.APPLIED).exclude(pk=record.pk)
    own = set(json.loads(bytes(record.remnants.get(label=BUILDS_ON).content)))
    later = Remnant.objects.filter(record__in=others, label=BUILDS_ON).select_related("record")
    # Taking back an import that only removed points brings them back beside a later one's.
    watched = {record.pk} if Address.objects.filter(batch=record.pk).exists() else own
    if uses := [
        f"{each.record} lists some of the same addresses."
        for each in later.filter(record__applied_at__gt=record.applied_at)
        if watched.intersection(json.loads(bytes(each.content)))
    ]:
        raise StillNeeded(record, uses)
    Address.objects.filter(batch=record.pk).delete()
    # Made-up points stay away for as long as any real ones are here.
    if heir := others.order_by("applied_at").first():
        record.remnants.filter(label=DEMO).update(record=heir)
    kept = record.remnants.filter(label__in=(REPLACED, DEMO)).values_list("content", flat=True)
    storing.restore_addresses(map(bytes, kept))
    storing.forget_unused_streets()
