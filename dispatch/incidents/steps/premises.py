"""The steps that put on record what is known of a call's place."""

from dispatch.incidents.duplicates import likely_duplicates
from dispatch.incidents.models import Alert, Entry, Incident
from dispatch.incidents.placing import Location, Whereabouts
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.record.entries import new_entry, record_all
from dispatch.incidents.steps.locking import lock_if_free
from dispatch.region.actors import Actor
from dispatch.region.models import PremiseNote

MOST_NAMED = 3


def remarks(told: Whereabouts, location: Location) -> str:
    """For the history: what was typed, if the address is now spelled otherwise, and any doubt."""
    typed = told.address.strip()
    respelled = typed and location.address.upper() not in (
        typed.upper(),
        typed.upper().rpartition(",")[0],
    )
    said = [respelled and f'Typed as "{typed}".', location.location_flag]
    return "".join(f" {remark}" for remark in said if remark)


def is_school(notes: list[PremiseNote]) -> bool:
    return any(note.kind == PremiseNote.Kind.SCHOOL for note in notes)


def record_notes(incident: Incident, actor: Actor, notes: list[PremiseNote]) -> None:
    """The history keeps what crews were told."""
    told = (new_entry(incident, actor, Entry.Kind.PREMISE, f"{n}.", personal=n.text) for n in notes)
    record_all(incident, list(told))


def flag_duplicates(incident: Incident) -> str:
    """Point out open calls at its place. Returns words to add to the answer."""
    if not (others := likely_duplicates(incident)[:MOST_NAMED]):
        return ""
    text = _may_be(others)
    raise_alert(Alert.Kind.DUPLICATE, text, incident)
    if incident.immediate:
        # Units go before anyone has looked, so the TRO of the first call must know as well.
        for other in others:
            if other.state == Incident.State.ACTIVE and (locked := lock_if_free(other.pk)):
                raise_alert(Alert.Kind.DUPLICATE, _may_be([incident]), locked)
    return f" {text}"


def _may_be(others: list[Incident]) -> str:
    named = "; ".join(f"{other} {other.nature.code} at {other.location}" for other in others)
    return f"This may be the same event as {named}."
