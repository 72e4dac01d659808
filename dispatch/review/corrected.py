from collections.abc import Sequence

from dispatch.incidents.models import Entry


def corrected_by(entries: Sequence[Entry]) -> list[tuple[Entry, Entry]]:
    """Each entry whose time was corrected, with the correction."""
    found = []
    for correction in (each for each in entries if "field" in each.data and each.unit):
        earlier = (each for each in reversed(entries) if each.seq < correction.seq)
        if gave := next((each for each in earlier if _gave_it(each, correction)), None):
            found.append((gave, correction))
    return found


def _gave_it(entry: Entry, correction: Entry) -> bool:
    field = correction.data["field"]
    if field == "dispatched_at":
        sent = entry.data.get("units", ())
        return entry.kind == Entry.Kind.DISPATCH and str(correction.unit) in sent
    if (entry.kind, entry.unit_id) != (Entry.Kind.UNIT_STATUS, correction.unit_id):
        return False
    return "assignment" not in entry.data if field == "cleared_at" else field == f"{entry.code}_at"
