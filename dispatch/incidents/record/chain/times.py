"""For a history that began without its facts: the times, against the entries that gave them."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from dispatch.incidents.models import Assignment, Entry, Incident
from dispatch.incidents.models.history import EntryData
from dispatch.incidents.record.chain.facts import differs

CALL_TIMES = ("received_at", "answered_at", "entered_at")
SIMULATED = "This call is simulated."
# An action may read the clock twice.
_SLACK = timedelta(seconds=1)


def sealed_times(incident: Incident, runs: Sequence[Assignment] = ()) -> EntryData:
    """For an entry that sets the call's times, or brings runs that have theirs already."""
    data: EntryData = {"call_times": {name: _text(getattr(incident, name)) for name in CALL_TIMES}}
    if runs:
        data["runs"] = {
            str(run.pk): {name: _text(at) for name, at in run.times.items()} for run in runs
        }
    return data


def differences(
    incident: Incident, runs: Sequence[Assignment], history: Sequence[Entry]
) -> Iterator[str]:
    """Each names a field. The history must have been found sound."""
    if not history or history[0].kind != Entry.Kind.ENTERED:
        return
    if incident.is_simulated:  # No report counts it.
        if SIMULATED not in history[0].text:
            yield "Its origin is simulated, but it was entered as a real call."
        return
    if incident.origin == Incident.Origin.IMPORTED:
        yield "Its origin is imported, but it was entered here."
    struck = {entry.strikes_id for entry in history}
    standing = [entry for entry in history if entry.pk not in struck]
    sealed = [entry.data["call_times"] for entry in history if "call_times" in entry.data]
    for name in CALL_TIMES if sealed else ():
        if not _among(getattr(incident, name), [_time(sealed[-1][name])]):
            yield differs("Its", name, getattr(incident, name))
    closings = [entry.at for entry in history if entry.kind == Entry.Kind.CLOSED]
    if incident.closed_at and not incident.merged_into_id:
        cleared = [run.cleared_at for run in runs if run.cleared_at]
        if not _among(incident.closed_at, [*closings, *cleared]):
            yield differs("Its", "closed_at", incident.closed_at)
    for run in runs:
        for name, at in run.times.items():
            if not _among(at, _expected(run, name, history, standing)):
                yield differs(f"{run.unit}'s", name, at)
    if not any(
        entry.kind == Entry.Kind.MERGED or "Duplicate of" in entry.text for entry in history
    ):
        reported = {each.data["assignment"] for each in history if "assignment" in each.data}
        if reported - {run.pk for run in runs}:
            yield "An assignment that its history tells of is gone."


def _expected(
    run: Assignment, name: str, history: Sequence[Entry], standing: Sequence[Entry]
) -> list[datetime | None]:
    """The values that the history allows."""
    own = [entry for entry in standing if entry.data.get("assignment") == run.pk]
    given: list[datetime | None]
    if name == "dispatched_at":
        reports = [entry for entry in standing if entry.kind == Entry.Kind.DISPATCH]
        given = [entry.at for entry in reports]
    elif name == "cleared_at":
        reports = [
            entry
            for entry in standing
            if (entry.kind, entry.unit_id) == (Entry.Kind.UNIT_STATUS, run.unit_id)
            and "assignment" not in entry.data
        ]
        if not run.ending:
            return [None]
        given = [entry.at for entry in reports] or [None]
    else:
        reports = [e for e in own if (f"{e.code}_at", e.unit_id) == (name, run.unit_id)]
        given = [reports[0].at if reports else None]
    came_with = [e.data["runs"].get(str(run.pk)) for e in history if "runs" in e.data]
    if before := next((times[name] for times in reversed(came_with) if times), None):
        given = [_time(before)]
    corrections = [entry for entry in own if entry.data.get("field") == name]
    if not corrections:
        return given
    # A status that was undone since took its correction with it.
    undone = any(
        later.strikes and later.strikes.unit_id == run.unit_id
        for later in history[corrections[-1].seq :]
    )
    return [_time(corrections[-1].data["now"]), *(given if undone else ())]


def _among(at: datetime | None, allowed: Sequence[datetime | None]) -> bool:
    return at in allowed or any(at and each and abs(at - each) <= _SLACK for each in allowed)


def _text(at: datetime | None) -> str | None:
    return at.isoformat() if at else None


def _time(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None
