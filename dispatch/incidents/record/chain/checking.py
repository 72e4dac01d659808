"""Finding the entries that were changed, removed or inserted."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from django.db.models import QuerySet

from dispatch.incidents.models import Assignment, Entry, Incident
from dispatch.incidents.record.chain import facts, times
from dispatch.incidents.record.chain.seals import Seal

BATCH = 200  # incidents


class Fault(NamedTuple):
    seq: int
    text: str
    # With the id of a key that the center lacks, this is no finding: nothing could be checked.
    missing_key: str = ""


def verify(incident: Incident) -> list[Fault]:
    """Nothing, if its history is as it was written."""
    return next(verify_all(Incident.objects.filter(pk=incident.pk)))[1]


def verify_all(incidents: QuerySet[Incident]) -> Iterator[tuple[Incident, list[Fault]]]:
    """A batch at a time. It takes no lock, and calls may be worked meanwhile."""
    incidents = incidents.select_related("head").order_by("pk")
    batch = list(incidents[:BATCH])
    while batch:
        histories, runs = defaultdict(list), defaultdict(list)
        # Heads are read before entries, so that every entry a head vouches for is seen.
        for entry in Entry.objects.filter(incident__in=batch).select_related("strikes"):
            histories[entry.incident_id].append(entry)
        for run in Assignment.objects.filter(incident__in=batch).select_related("unit"):
            runs[run.incident_id].append(run)
        for incident in batch:
            yield incident, _settled(incident, histories[incident.pk], runs[incident.pk])
        batch = list(incidents.filter(pk__gt=batch[-1].pk)[:BATCH]) if batch[BATCH - 1 :] else []


def unchecked(incident: Incident, history: Sequence[Entry]) -> str:
    """What a sound history cannot vouch for, in words. Nothing, for most."""
    if incident.is_simulated or facts.is_whole(history):
        return ""
    if incident.origin == Incident.Origin.IMPORTED:
        return "It was imported, so what its file gave cannot be checked."
    timed = any("call_times" in entry.data for entry in history)
    return (
        "An earlier release entered it, so these cannot be checked unless they were set since the "
        f"upgrade: {'' if timed else 'the times of the call itself, '}its numbers, nature, "
        "priority, place, jurisdiction, response code, personal details, disposition, whether it "
        "is closed or merged, and its units' stations, destinations and endings. Its units' times "
        "were checked."
    )


def key_warning() -> str:
    """For a starting machine, whose key may be lost or differ from the other machines'."""
    newest = Entry.objects.order_by("pk").last()
    seal = Seal.of(newest) if newest else None
    if seal is None or seal.has_key:
        return ""
    return (
        "The history key is missing or wrong: the newest entry was sealed with key "
        f"{seal.key_id.hex()}, which this machine lacks. See docs/supervisor/records.md."
    )


def _settled(incident: Incident, entries: list[Entry], runs: list[Assignment]) -> list[Fault]:
    """Entries beyond the head may just have been written: then the head has moved as well."""
    while (faults := _faults(incident, entries) or _altered(incident, entries, runs)) and entries:
        fresh = Incident.objects.select_related("head").get(pk=incident.pk)
        if _end(fresh) == _end(incident):
            break
        incident, entries = fresh, list(fresh.entries.select_related("strikes"))
        runs = list(fresh.assignments.select_related("unit"))
    return faults


def _altered(incident: Incident, entries: list[Entry], runs: list[Assignment]) -> list[Fault]:
    found = list(facts.differences(incident, runs, entries))
    if not facts.is_whole(entries):
        found += times.differences(incident, runs, entries)
    return [Fault(0, text) for text in dict.fromkeys(found)]


def _end(incident: Incident) -> tuple[int, bytes]:
    head = getattr(incident, "head", None)
    return (head.seq, bytes(head.seal)) if head else (0, b"")


def _faults(incident: Incident, entries: Sequence[Entry]) -> list[Fault]:
    last_seq, stored_head = _end(incident)
    if not entries and not last_seq and incident.origin != Incident.Origin.IMPORTED:
        return [Fault(1, "The whole history was removed.")]

    faults: list[Fault] = []
    # The last sound entry's number, the head that it left, and the unsound entries since.
    seq, head = 0, b""
    unsound: list[Entry] = []
    for entry in entries:
        seal = Seal.of(entry)
        if not (seal and seal.seq > seq and seal.fits(entry)):
            unsound.append(entry)
            continue
        faults += _between(seq, seal.seq, unsound, linked=seal.follows(head))
        if entry.seq != seal.seq:
            faults.append(Fault(entry.seq, f"Entry {entry.seq} was written as entry {seal.seq}."))
        seq, head, unsound = seal.seq, seal.head, []
    if not last_seq and unsound:
        last_seq = unsound[-1].seq
    faults += _between(seq, last_seq + 1, unsound, linked=(seq, head) == (last_seq, stored_head))

    first_of_each = {fault.missing_key or fault: fault for fault in reversed(faults)}
    return sorted(first_of_each.values())


def _between(after: int, before: int, unsound: Sequence[Entry], *, linked: bool) -> list[Fault]:
    """What is wrong between two sound points. If they are linked, nothing belongs there."""
    own = [] if linked else [entry for entry in unsound if after < entry.seq < before]
    faults = [_changed(entry) for entry in own]
    if not linked:
        places = [after, *(entry.seq for entry in own), before]
        faults += [_removed(low + 1, high - 1) for low, high in pairwise(places) if high > low + 1]
        if not faults:
            text = f"The chain is broken after entry {after}: what followed it may be gone."
            faults.append(Fault(after + 1, text))
    strangers = {entry.seq for entry in unsound} - {entry.seq for entry in own}
    return faults + [Fault(seq, f"Entry {seq} was inserted.") for seq in strangers]


def _changed(entry: Entry) -> Fault:
    seal = Seal.of(entry)
    if seal is None:
        return Fault(entry.seq, f"Entry {entry.seq} has no seal: it was inserted or changed.")
    if seal.has_key:
        return Fault(entry.seq, f"Entry {entry.seq} was changed.")
    key = seal.key_id.hex()
    text = f"The history key is missing or wrong: what key {key} sealed, from entry {entry.seq},"
    return Fault(entry.seq, f"{text} cannot be checked.", key)


def _removed(first: int, last: int) -> Fault:
    which = f"Entry {first} was" if first == last else f"Entries {first} to {last} were"
    return Fault(first, f"{which} removed.")
