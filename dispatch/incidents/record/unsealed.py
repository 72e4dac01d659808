"""Facts are noted as they are written, and the incident's next entry seals them.

An entry carries what its action wrote, never the row as it was found, so that working an incident
does not put a seal on tampering.
"""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import Any

from django.dispatch import receiver

from dispatch.incidents.models import Assignment, Entry, Incident
from dispatch.incidents.models.base import changing
from dispatch.incidents.record.chain.facts import OF_A_CALL, OF_A_RUN, Facts, columns, values_of
from dispatch.incidents.record.changes import changes


@receiver(changing, sender=Incident)
@receiver(changing, sender=Assignment)
def _note_change(row: Incident | Assignment, values: Mapping[str, Any], **_: Any) -> None:
    if isinstance(row, Assignment) and (to := values.get("incident")) and to.pk != row.incident_id:
        note_moved([row], row.incident, to)
    if not (names := columns(row) & {name.removesuffix("_id") for name in values}):
        return
    after = copy(row)
    for name, value in values.items():
        setattr(after, name, value)
    new = values_of(after, names)
    if isinstance(after, Incident):
        key = after.pk
        _unsealed(key).add(call=new)
    else:
        key = after.incident_id
        _unsealed(key).add(runs={str(row.pk): new})
    if new != values_of(row, names):
        changes().need_an_entry.add(key)


def note_new(runs: Iterable[Assignment]) -> None:
    for run in runs:
        _unsealed(run.incident_id).add(runs={str(run.pk): values_of(run, OF_A_RUN)})
        changes().need_an_entry.add(run.incident_id)


def note_moved(runs: Iterable[Assignment], old: Incident, new: Incident) -> None:
    """Each takes along what its old incident's history says of it. The rest is taken as found."""
    known = Facts.sealed_in(old.entries.filter(data__has_key="facts"))
    known.add(runs=_unsealed(old.pk).runs)
    for run in runs:
        key = str(run.pk)
        _unsealed(new.pk).add(runs={key: values_of(run, OF_A_RUN) | (known.runs.get(key) or {})})
        _unsealed(old.pk).add(runs={key: None})
        changes().need_an_entry |= {old.pk, new.pk}


def carry(incident: Incident, entries: Sequence[Entry]) -> None:
    """Put what is unsealed into the first of the entries that are about to be written."""
    first, facts = entries[0], changes().unsealed.pop(incident.pk, Facts())
    changes().need_an_entry.discard(incident.pk)
    if first.kind == Entry.Kind.ENTERED:
        facts.add(call=values_of(incident, OF_A_CALL))
    if facts.call or facts.runs:
        first.data = {**first.data, **facts.as_data()}


def in_words(incident_id: int) -> str:
    """For an entry of their own, when the action wrote none after changing them."""
    facts = _unsealed(incident_id)
    names = [*sorted(facts.call), *(["assignments"] if facts.runs else [])]
    return f"Brought up to date: {', '.join(names).replace('_', ' ')}."


def _unsealed(incident_id: int) -> Facts:
    return changes().unsealed.setdefault(incident_id, Facts())
