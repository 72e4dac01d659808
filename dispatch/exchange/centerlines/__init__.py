"""Importing street centerlines, and taking them back."""

import hashlib
import json
import zlib
from dataclasses import dataclass
from functools import partial
from typing import Any

from dispatch.exchange.addresses import DEMO
from dispatch.exchange.centerlines import storing
from dispatch.exchange.centerlines.fields import FIELDS
from dispatch.exchange.centerlines.reading import MOST_NAMED, Reader
from dispatch.exchange.imports.job import Job
from dispatch.exchange.models import Import
from dispatch.exchange.problems import Remark, StillNeeded
from dispatch.exchange.report import Report
from dispatch.exchange.schematic.ground import withdraw_addresses
from dispatch.exchange.sources.mapping import recogniser
from dispatch.exchange.sources.opening import opened
from dispatch.geo.addresses.storing import forget_unused_streets, lock_addresses, restore_addresses
from dispatch.geo.models import RoadNetwork
from dispatch.geo.segments import Segment, superseded
from dispatch.region.roles import Right
from dispatch.rules.errors import Forbidden

REMNANT = "centerlines"


@dataclass
class CenterlineReport(Report):
    added: int = 0
    replaced: int = 0
    same: int = 0
    kept: int = 0  # stored earlier, and not in this file
    skipped: int = 0
    intersections: int = 0
    digest: str = ""

    @property
    def fingerprint(self) -> str:
        return self.digest

    @property
    def summary(self) -> list[str]:
        named = f" (the first {MOST_NAMED} are named)" if self.skipped > MOST_NAMED else ""
        lines = [
            f"centerlines: {self.added} added, {self.replaced} replaced, {self.same} unchanged, "
            f"{self.skipped} skipped{named}"
        ]
        if self.kept:
            lines.append(f"Earlier segments that are not in this file, and stay: {self.kept}")
        if self.added or self.replaced:
            lines.append(f"Intersections along all centerlines: {self.intersections}")
        return lines


def load(job: Job) -> CenterlineReport:
    if job.user and not job.user.may(Right.ADMINISTER):
        raise Forbidden("Centerlines serve the whole region, so an administrator imports them.")
    report = CenterlineReport(job.dry_run)

    def note(text: str) -> None:
        report.notes.append(Remark(job.name, text))

    with opened(job, recogniser(FIELDS), note) as source:
        reader = Reader(job, source)
        given = {_digest(segment): segment for segment in reader.segments()}
    report.notes += reader.faults
    report.skipped = reader.skipped
    loaded = RoadNetwork.objects.exists()
    note(
        f"Travel times still go by {'the roads loaded earlier' if loaded else 'straight line'}."
        " To route along these streets, import this file as roads too (import_data roads FILE)."
    )
    _store(job, given, report)
    return report


def _store(job: Job, given: dict[bytes, Segment], report: CenterlineReport) -> None:
    job.progress("Comparing", 0, 1)
    lock_addresses()
    stored = storing.stored()
    known = {_digest(segment): key for key, segment in stored.items()}
    same = {known[digest] for digest in given if digest in known}
    new = [segment for digest, segment in given.items() if digest not in known]
    others = [key for key in stored if key not in same]
    gone = superseded([stored[key] for key in others], list(given.values()))
    removed = {others[at]: stored.pop(others[at]) for at in sorted(gone)}

    report.added, report.replaced, report.same = len(new), len(removed), len(same)
    report.kept = len(others) - len(removed)
    report.digest = _digest((list(given), list(removed), sorted(same))).hex()
    if not (new or removed):
        return
    job.progress("Saving", 0, 1)
    if withdraw_addresses(partial(job.keep, DEMO)):
        report.notes.append(Remark(job.name, "The demo's made-up addresses are removed."))
    added = dict(zip(storing.new_keys(len(new)), new, strict=True))
    storing.exchange(removed, added)
    progress = partial(job.progress, "Finding intersections")
    report.intersections = storing.redo_intersections((stored | added).values(), progress)
    forget_unused_streets()
    changes = {"added": list(added), "same": list(same), "removed": list(removed.items())}
    job.keep(REMNANT, zlib.compress(json.dumps(changes).encode()))


def undo(record: Import) -> None:
    """Calls that were placed by these centerlines keep their points."""
    lock_addresses()
    changes = _changes(record)
    added = set(changes["added"])
    others = Import.objects.filter(kind=record.kind, status=Import.Status.APPLIED)
    if later := [
        f"{other} repeats or replaces its segments."
        for other in others.exclude(pk=record.pk)
        if added & _segments_met(other)
    ]:
        raise StillNeeded(record, later)
    storing.exchange(added, {key: Segment(*row) for key, row in changes["removed"]})
    storing.redo_intersections(storing.stored().values(), lambda done, total: None)
    _give_back_the_demo(record)
    forget_unused_streets()


def _give_back_the_demo(record: Import) -> None:
    """Its made-up addresses stay away for as long as any real ones are here."""
    kept = record.remnants.filter(label=DEMO)
    real = Import.objects.filter(kind__in=("addresses", record.kind), status=Import.Status.APPLIED)
    if heir := real.exclude(pk=record.pk).order_by("applied_at").first():
        kept.update(record=heir)
    else:
        restore_addresses(bytes(remnant.content) for remnant in kept)


def _segments_met(record: Import) -> set[int]:
    changes = _changes(record)
    return {*changes["same"], *(key for key, _ in changes["removed"])}


def _changes(record: Import) -> Any:
    return json.loads(zlib.decompress(record.remnants.get(label=REMNANT).content))


def _digest(value: object) -> bytes:
    return hashlib.sha256(repr(value).encode()).digest()
