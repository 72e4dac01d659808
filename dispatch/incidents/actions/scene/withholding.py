"""Making words personal after they were typed. No entry changes, so the seals hold."""

import re

from dispatch.incidents.models import Alert, Entry, Incident
from dispatch.incidents.models.history import WITHHELD
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps.locking import lock_incident
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood

# What the center writes before a person's words.
_LEAD = re.compile(
    r"^(?:From #\S+, by [^:]*: |Another call: |#\S+ closed: |Relay to [^:]*: "
    r"|Struck out entry \d+(?: \(\"|: )|[^:]* Situation found: )+"
)
# A quotation may have been cut short.
_ENOUGH = 100


@action
def withhold(actor: Actor, incident: Incident, seq: int) -> str:
    """Also wherever its words are quoted, here or on a call that was merged with this one."""
    actor.require(Right.WORK)
    head = incident.merged_into or incident
    family = sorted([head, *head.duplicates.all()], key=lambda each: each.pk)
    locked = {each: lock_incident(each, closed_too=True) for each in family}
    incident = locked[incident]
    if (entry := incident.entries.filter(seq=seq).first()) is None:
        raise NotUnderstood(f"{incident} has no entry {seq}.")
    if entry.is_withheld:
        raise Conflict(f"Entry {seq} is already withheld.")
    words = _LEAD.sub("", entry.text).rstrip(".")[:_ENOUGH]
    for each in locked.values():
        _hide(each, actor, words, also=entry)
    return f"Entry {seq} of {incident} is withheld, wherever it is quoted."


def _hide(incident: Incident, actor: Actor, words: str, also: Entry) -> None:
    whole = re.compile(rf"(?<!\w){re.escape(words)}" + r"(?!\w)" * (len(words) < _ENOUGH))
    typed = incident.disposition
    in_disposition = bool(words and whole.search(typed)) or (
        also.kind in (Entry.Kind.HOLD, Entry.Kind.REFERRED) and bool(typed) and typed in also.text
    )

    def quotes(text: str) -> bool:
        return bool(words and whole.search(text)) or (in_disposition and typed in text)

    quoting = incident.entries.filter(kind__in=[*Entry.TYPED, Entry.Kind.CONFIRMED, *Alert.Kind])
    found = {each.seq for each in quoting if quotes(each.text)}
    found |= {also.seq} if also.incident_id == incident.pk else set()
    # The reason for striking one out may well repeat what it gave away.
    found |= {each.seq for each in quoting.filter(strikes__seq__in=found)}
    if not (found := found - set(incident.withheld)):
        return
    incident.change(
        withheld=sorted({*incident.withheld, *found}),
        disposition=WITHHELD.rstrip(".") if in_disposition else typed,
    )
    relays = incident.alerts.filter(kind=Alert.Kind.UPDATE)
    relays.filter(pk__in=[each.pk for each in relays if quotes(each.text)]).update(
        text=f"Relay entry {also.seq} of {also.incident}, which is withheld."
    )
    listed = ", ".join(map(str, sorted(found)))
    text = f"Withheld as personal: {'entries' if len(found) > 1 else 'entry'} {listed}."
    record(incident, actor, Entry.Kind.WITHHELD, text)
