"""Sealing entries as they are written."""

from collections.abc import Iterable, Sequence

from django.db import connection

from dispatch.incidents.models import Entry
from dispatch.incidents.record.chain.seals import Seal

# Plain SQL, since either row may be missing. The number passes any forged entry, which must not
# stop the incident from being worked.
_END = """
    SELECT greatest(head.seq, last.seq, 0), coalesce(head.seal, '')
    FROM (SELECT max(seq) AS seq FROM incidents_entry WHERE incident_id = %(incident)s) last
    LEFT JOIN incidents_head head ON head.incident_id = %(incident)s
"""


def append(entry: Entry) -> Entry:
    """Number, seal and store the next entry of a locked incident.

    It links to the stored head, not to the last entry found: writing on never hides a removal.
    """
    [stored] = append_all([entry])
    return stored


def append_all(entries: Sequence[Entry]) -> list[Entry]:
    """The same for several entries of one incident, with one read and one insert."""
    if not entries:
        return []
    with connection.cursor() as cursor:
        cursor.execute(_END, {"incident": entries[0].incident_id})
        last, head = cursor.fetchone()
    for entry in entries:
        entry.seq = last = last + 1
        _seal(entry, bytes(head))
        head = entry.new_head
    return Entry.objects.bulk_create(entries)


def seal(entries: Iterable[Entry]) -> list[Entry]:
    """Whole histories, numbered and not yet stored, made ready for `bulk_create`. No query."""
    ordered = sorted(entries, key=lambda entry: (entry.incident_id, entry.seq))
    before = None
    for entry in ordered:
        head = b""
        if before and before.incident_id == entry.incident_id:
            head, before.new_head = bytes(before.new_head or b""), None
        elif entry.seq != 1:
            raise ValueError(f"A history starts with entry 1, not {entry.seq}. Use append().")
        _seal(entry, head)
        before = entry
    return ordered


def _seal(entry: Entry, head: bytes) -> None:
    made = Seal.make(entry, head)
    entry.seal, entry.new_head = bytes(made), made.head
