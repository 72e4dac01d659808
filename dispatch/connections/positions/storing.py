"""Writing reports in batches, out of a dispatch's way."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from django.db import connection, transaction
from django.utils import timezone

from dispatch.audit.cache.editions import one_edition
from dispatch.connections.positions.reports import Report
from dispatch.incidents.steps.locking import give_way
from dispatch.incidents.steps.tracking import lock_tracks, save_tracks
from dispatch.region.extent import in_region
from dispatch.region.models import UnknownTracker
from dispatch.region.roster import roster
from dispatch.region.trackers import trackers
from dispatch.rules.fixes import Dropped

# A dispatch may have to wait for one transaction, so each is kept short.
UNITS_AT_ONCE = 200
MOST_UNKNOWN = 200


@dataclass
class Outcome:
    dropped: Counter[Dropped] = field(default_factory=Counter)
    # Their units were locked by an action.
    put_off: list[Report] = field(default_factory=list)


def store(reports: Iterable[Report]) -> Outcome:
    """This asks for no pass: one runs every few seconds anyway, and a dispatch looks afresh."""
    with one_edition():
        known, posts = trackers(), roster().posts.values()
    stations = [post.point for post in posts if not post.retired]
    outcome, unknown = Outcome(), {}
    by_unit = defaultdict(list)
    for report in reports:
        if (unit := known.unit_with(report.tracker)) is None:
            unknown[report.tracker] = report
            outcome.dropped[Dropped.UNKNOWN] += 1
        elif in_region(report.fix.point, stations):
            by_unit[unit].append(report)
        else:
            outcome.dropped[Dropped.FAR] += 1
    units = list(by_unit.items())
    for start in range(0, len(units), UNITS_AT_ONCE):
        _move(dict(units[start : start + UNITS_AT_ONCE]), outcome)
    if unknown:
        _list_unknown(unknown.values())
    return outcome


@transaction.atomic
def _move(by_unit: dict[int, list[Report]], outcome: Outcome) -> None:
    give_way()
    with connection.cursor() as cursor:
        # No lock is held while a disk or a standby answers. The next fix replaces a lost one.
        cursor.execute("SET LOCAL synchronous_commit = off")
    tracks, changed, now = lock_tracks(by_unit, skip_locked=True), {}, timezone.now()
    for unit, reports in by_unit.items():
        if (track := tracks.get(unit)) is None:
            outcome.put_off += reports
            continue
        for report in reports:
            track, dropped = track.after(report.fix, now)
            if dropped:
                outcome.dropped[dropped] += 1
        if track != tracks[unit]:
            changed[unit] = track
    save_tracks(changed)


def _list_unknown(reports: Collection[Report]) -> None:
    now = timezone.now()
    rows = [
        UnknownTracker(tracker=tracker, sender=sender, latitude=north, longitude=east, heard_at=now)
        for tracker, (north, east, _at), sender in sorted(reports)[:MOST_UNKNOWN]
    ]
    UnknownTracker.objects.bulk_create(
        rows,
        update_conflicts=True,
        unique_fields=["tracker"],
        update_fields=["sender", "latitude", "longitude", "heard_at"],
    )
    UnknownTracker.objects.filter(
        pk__in=UnknownTracker.objects.values("pk")[MOST_UNKNOWN:]
    ).delete()
