"""A plan's history includes what happened to its response types while it sent them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from django.db.models import Q

from dispatch.audit.changes import AuditEntry, Difference, HistoryRow, entries, newest_first
from dispatch.audit.past import Past
from dispatch.audit.versions import record_at, records_since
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
    return _as_saved(own, ResponseType.history.filter(while_sent).exclude(history_type="+"))


def missed_records(plan: Plan, seen: Sequence[int]) -> list[HistoryRow]:
    """Since someone saw these versions of the plan, and of the response type that it then sent."""
    own = records_since(plan, seen[0])
    shown = (record_at(plan, seen[0]) or plan).response_type_id
    types = set(ResponseType.history.filter(id=shown, version__gt=seen[-1]))
    if own:
        first = own[-1].history_date
        listed = plan_records(plan.pk)
        types |= {r for r in listed if r.instance_type is ResponseType and r.history_date > first}
    return _as_saved(own, types)


def _as_saved(plans: list[HistoryRow], types: Iterable[HistoryRow]) -> list[HistoryRow]:
    """What one save wrote to a plan and its own response type is listed once, as the plan's."""
    saves = {(record.response_type_id, record.history_date) for record in plans}
    return newest_first([*plans, *(r for r in types if (r.id, r.history_date) not in saves)])


def requirements_to_restore(record: HistoryRow, picked: ResponseType) -> str:
    """A plan's own requirements go back with it. A shared type is not one plan's to revert."""
    plan = Past().by_key(Plan, [record.id])[record.id]
    change = Plan.history.filter(id=record.id, pk__gt=record.pk).order_by("pk").first() or record
    before = picked.history.filter(history_date__lt=change.history_date).first()
    return str((before if before and plan.is_namesake_of(picked) else picked).requirements)


def with_requirements(described: list[AuditEntry]) -> list[AuditEntry]:
    """Add what a plan's change meant in units at the time, and all else that its save wrote."""
    plans = [entry for entry in described if entry.record.instance_type is Plan]
    keys = {getattr(r, link, None) for e in plans for r in (e.previous, e.record) for link in LINKS}
    versions = list(ResponseType.history.filter(id__in=keys))
    saves = {(entry.record.response_type_id, entry.record.history_date) for entry in plans}
    rewritten = (v for v in versions if v.history_type == "~" and (v.id, v.history_date) in saves)
    alongside = {(e.record.id, e.record.history_date): e for e in entries(rewritten)}

    def sent(key: int | None, change: HistoryRow) -> str:
        then = (v for v in versions if v.id == key and v.history_date <= change.history_date)
        return next((version.requirements for version in then), "")

    def extended(entry: AuditEntry) -> AuditEntry:
        record = entry.record
        added = {
            label: Difference(label, sent(before, record), sent(after, record))
            for link, label in LINKS.items()
            if (before := getattr(entry.before, link, None))
            != (after := getattr(entry.after, link, None))
        }
        if own := alongside.get((record.response_type_id, record.history_date)):
            for each in own.differences:
                label = each.label
                if label not in LINKS.values():
                    label = f"Response type's {label.lower()}"
                added.setdefault(label, replace(each, label=label))
        return replace(entry, differences=[*added.values(), *entry.differences])

    return [extended(e) if e.record.instance_type is Plan else e for e in described]
