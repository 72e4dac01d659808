"""Takes an import of calls back, a batch to a statement. It locks only imported rows."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from django.apps import apps
from django.db.models import Model
from django.utils.text import capfirst

from dispatch.exchange.calls import bulk, remnants
from dispatch.exchange.calls.remnants import kept
from dispatch.exchange.models import Import
from dispatch.exchange.problems import StillNeeded
from dispatch.incidents.models import Assignment, Entry, Head, Incident
from dispatch.plans.models import Nature
from dispatch.region.models import Capability, Jurisdiction, Station, Unit


def undo(record: Import) -> None:
    with bulk.taking_turns():
        if uses := [*_later_imports(record), *_later_work(record)]:
            raise StillNeeded(record, uses)
        for model, label in (Incident, remnants.CALLS_BEFORE), (Assignment, remnants.RUNS_BEFORE):
            for rows in kept(label, record):
                bulk.update(model, rows)
        for runs in kept(remnants.JOINED, record):
            bulk.delete(Assignment, "id", [run for run, _ in runs])
        for keys in kept(remnants.ADDED, record):
            bulk.delete(Assignment, "incident_id", keys)
            bulk.delete(Incident, "id", keys)
    _hand_on_names(record)


def _altered(record: Import) -> Iterator[list[int]]:
    """The calls that were here already, and that it replaced or added units to."""
    yield from ([row["id"] for row in rows] for rows in kept(remnants.CALLS_BEFORE, record))
    yield from ([call for _, call in runs] for runs in kept(remnants.JOINED, record))


def _later_imports(record: Import) -> Iterator[str]:
    later = remnants.imports_in_force().filter(applied_at__gt=record.applied_at)
    own = set(chain(*kept(remnants.ADDED, record), *_altered(record))) if later else set()
    for other in later:
        if shared := len(own.intersection(chain(*kept(remnants.FOUND, other)))):
            yield f"{other} also holds {shared} of its calls. Take that back first."


def _later_work(record: Import) -> Iterator[str]:
    links = [
        link
        for link in Incident._meta.get_fields(include_hidden=True)
        if link.auto_created and link.is_relation and link.related_model not in (Assignment, Head)
    ]
    for keys in kept(remnants.ADDED, record):
        _lock(keys)
        for link in links:
            model: Any = link.related_model
            name = link.remote_field.name  # type: ignore[union-attr]
            # A batch's keys are all but consecutive, and a range is far cheaper than a list.
            rows = model._base_manager.filter(
                **{f"{name}__gte": min(keys), f"{name}__lte": max(keys)}
            )
            yield from _named(model, set(rows.values_list(name, flat=True)).intersection(keys))
    for keys in _altered(record):
        _lock(keys)
        entries = Entry.objects.filter(incident__in=keys, at__gte=record.sent_at)
        yield from _named(Entry, set(entries.values_list("incident", flat=True)))


def _lock(keys: list[int]) -> None:
    """So that nobody's note or correction arrives between the check and the deletion."""
    list(Incident.objects.filter(pk__in=keys).select_for_update().values_list("pk"))


def _named(model: type[Model], keys: set[int]) -> Iterator[str]:
    what = "correction or note in its history" if model is Entry else model._meta.verbose_name
    numbers = Incident.objects.filter(pk__in=keys).values_list("number", flat=True)
    return (f"#{number}: {capfirst(str(what))}." for number in sorted(numbers))


def _hand_on_names(record: Import) -> None:
    """The historical rows that others use stay, and go with another import when it is undone."""
    rows = [
        apps.get_model(table).objects.filter(pk=key).first() for table, key, *_ in record.written
    ]
    staying: set[Model] = {row for row in rows if isinstance(row, Nature | Unit) and _is_used(row)}
    going = [row.pk for row in rows if isinstance(row, Unit) and row not in staying]
    units = Unit.objects.exclude(pk__in=going)
    for row in rows:
        if isinstance(row, Capability) and units.filter(capabilities__contains=[row.code]).exists():
            staying.add(row)
        if isinstance(row, Station) and (units.filter(station=row) or row.assignments.exists()):
            staying.add(row)
    stations = Station.objects.exclude(
        pk__in=[row.pk for row in rows if isinstance(row, Station) and row not in staying]
    )
    for row in rows:
        if isinstance(row, Jurisdiction) and (
            row.incidents.exists() or stations.filter(jurisdiction=row)
        ):
            staying.add(row)
    pairs = list(zip(rows, record.written, strict=True))
    record.written = [entry for row, entry in pairs if row not in staying]
    handed = [entry for row, entry in pairs if row and row in staying and row.retired]
    if handed and (heir := remnants.imports_in_force().exclude(pk=record.pk).first()):
        heir.written = [*handed, *heir.written]
        heir.save(update_fields=["written"])


def _is_used(row: Nature | Unit) -> bool:
    return (
        not row.retired or (row.incidents if isinstance(row, Nature) else row.assignments).exists()
    )
