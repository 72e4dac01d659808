"""The columns that reports and exports read: as entries carry them, and checked against those."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, Self

from dispatch.incidents.models import Assignment, Entry, Incident
from dispatch.incidents.models.history import EntryData
from dispatch.incidents.record.chain.seals import current_key_id, fingerprint
from dispatch.rules.run_times import FIELDS

# What people typed may be personal, so an entry holds only its fingerprint.
TYPED = frozenset(
    {"address", "location_flag", "business", "cross_streets", "map_page", "determinant"}
    | {"callback", "comments", "patient", "disposition"}
)
OF_A_CALL = TYPED | {
    *("number", "report_number", "state", "origin", "merged_into", "withheld", "channel"),
    *("nature", "priority", "alarm", "als", "freeway", "school", "calltaker_code"),
    *("latitude", "longitude", "location_verified", "jurisdiction", "zone"),
    *("received_at", "received_known", "answered_at", "entered_at", "due_at", "closed_at"),
}
OF_A_RUN = frozenset(
    {"unit", "station", "destination", "ending", "officer_code", "stands_in", "staffed"}
    | set(FIELDS.values())
)

Values = dict[str, Any]


@dataclass
class Facts:
    """Some columns of an incident and, by key, of its assignments. None is one that has left it."""

    call: Values = field(default_factory=dict)
    runs: dict[str, Values | None] = field(default_factory=dict)

    @classmethod
    def sealed_in(cls, history: Iterable[Entry]) -> Self:
        facts = cls()
        for entry in history:
            facts.add(**entry.data.get("facts", {}))
        return facts

    def add(self, call: Values | None = None, runs: Mapping[str, Values | None] = {}) -> None:
        self.call |= call or {}
        for key, values in runs.items():
            self.runs[key] = None if values is None else (self.runs.get(key) or {}) | values

    def as_data(self) -> EntryData:
        return {"facts": {part: values for part, values in vars(self).items() if values}}


def columns(row: Incident | Assignment) -> frozenset[str]:
    return OF_A_CALL if isinstance(row, Incident) else OF_A_RUN


def values_of(row: Incident | Assignment, names: Iterable[str]) -> Values:
    """As an entry that is written now carries them."""
    return {name: _carried(name, row.serializable_value(name), current_key_id()) for name in names}


def _carried(name: str, value: Any, key_id: bytes) -> Any:
    if name in TYPED:
        return value and f"{key_id.hex()}:{fingerprint(key_id, value)}"
    if name == "state":  # Pending or active is the floor's business, and changes with no entry.
        return "closed" if value == Incident.State.CLOSED else "open"
    return value.astimezone(UTC).isoformat() if isinstance(value, datetime) else value


def is_whole(history: Sequence[Entry]) -> bool:
    """Whether it began with every fact. One from an earlier release has only later changes."""
    return bool(history) and "number" in Facts.sealed_in(history[:1]).call


def differences(
    incident: Incident, runs: Sequence[Assignment], history: Sequence[Entry]
) -> Iterator[str]:
    """Each names a field. The history must have been found sound."""
    facts, whole = Facts.sealed_in(history), is_whole(history)
    yield from _changed("Its", incident, {"due_at": None} | facts.call)
    if whole and incident.status_id not in _statuses(history):
        yield differs("Its", "status", incident.status_id)
    for run in runs:
        sealed = facts.runs.pop(str(run.pk), None if whole else {})
        if sealed is None:
            yield f"{run.unit}'s assignment was inserted, or its incident was changed."
        else:
            yield from _changed(f"{run.unit}'s", run, sealed)
    for key in (key for key, sealed in facts.runs.items() if sealed is not None):
        yield f"Assignment {key} is gone: it was removed, or its incident was changed."


def _statuses(history: Sequence[Entry]) -> set[int | None]:
    """Its status follows from the entries that stand. A paper call's is told only there."""
    struck = {entry.strikes_id for entry in history}
    reopened = max((each.seq for each in history if each.kind == Entry.Kind.REOPENED), default=0)
    declared = [
        entry
        for entry in history
        if entry.kind == Entry.Kind.STATUS and entry.seq > reopened and entry.pk not in struck
    ]
    last = max(declared, key=lambda entry: (entry.at, entry.seq), default=None)
    on_paper = Facts.sealed_in(history[:1]).call["state"] == "closed" and not reopened
    return {last.status_id if last else None, *([None] if on_paper else [])}


def _changed(whose: str, row: Incident | Assignment, sealed: Values) -> Iterator[str]:
    for name, expected in sorted(sealed.items()):
        stored, key_id = row.serializable_value(name), current_key_id()
        if name in TYPED and expected:
            key_id = bytes.fromhex(expected.partition(":")[0])
        if _carried(name, stored, key_id) != expected:
            yield differs(whose, name, stored)


def differs(whose: str, name: str, stored: object) -> str:
    """Only a time is shown: any role may read this, and a row's key would tell nobody anything."""
    if not name.endswith("_at"):
        return f"{whose} {name} is not what its history gives."
    shown = stored.isoformat(timespec="seconds") if isinstance(stored, datetime) else "empty"
    return f"{whose} {name} is {shown}, which is not what its history gives."
