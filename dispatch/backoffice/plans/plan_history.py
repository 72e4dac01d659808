"""A plan's history includes what happened to its response types while it sent them."""

from dataclasses import replace
from itertools import pairwise

from django.db.models import Q

from dispatch.audit.changes import AuditEntry, Difference, HistoryRow, newest_first
from dispatch.plans.models import Plan, ResponseType

LINKS = {"response_type_id": "Requirements", "als_response_type_id": "Requirements as ALS"}


def plan_records(key: int) -> list[HistoryRow]:
    own = list(Plan.history.filter(id=key).order_by("history_id"))
    while_sent = Q(pk__in=[])
    for record, successor in pairwise([*own, None]):
        if record.history_type != "-":
            types = [getattr(record, link) for link in LINKS]
            span = Q(id__in=types, history_date__gt=record.history_date)
            while_sent |= span & Q(history_date__lte=successor.history_date) if successor else span
    return newest_first([*own, *ResponseType.history.filter(while_sent).exclude(history_type="+")])


def with_requirements(entries: list[AuditEntry]) -> list[AuditEntry]:
    """Where a plan changed its response type, add what that meant in units at the time."""
    plans = [entry for entry in entries if entry.record.instance_type is Plan]
    keys = {getattr(r, link, None) for e in plans for r in (e.previous, e.record) for link in LINKS}
    versions = list(ResponseType.history.filter(id__in=keys))

    def sent(key: int | None, change: HistoryRow) -> str:
        then = (v for v in versions if v.id == key and v.history_date <= change.history_date)
        return next((version.requirements for version in then), "")

    def extended(entry: AuditEntry) -> AuditEntry:
        added = [
            Difference(label, sent(before, entry.record), sent(after, entry.record))
            for link, label in LINKS.items()
            if (before := getattr(entry.before, link, None))
            != (after := getattr(entry.after, link, None))
        ]
        return replace(entry, differences=[*added, *entry.differences])

    return [extended(entry) if entry.record.instance_type is Plan else entry for entry in entries]
