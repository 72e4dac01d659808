"""The rows that the ordinary actions would write, kept in memory and then saved in bulk."""

from collections import defaultdict
from typing import Any

from django.db import connection, models, transaction

from dispatch.incidents.models import (
    Alert,
    Assignment,
    Entry,
    Incident,
    Recommendation,
    Request,
    UnitLog,
)
from dispatch.incidents.record.chain import seal
from dispatch.region.actors import SYSTEM, Actor
from dispatch.region.models import Unit
from dispatch.training.history.clock import Clock
from dispatch.training.stories import SIMULATOR

Answer = Recommendation.requests.through
# Each table after those that it refers to.
TABLES = (Incident, Assignment, Request, Recommendation, Answer, Alert, UnitLog)


class Ledger:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._rows: dict[type[models.Model], list[Any]] = defaultdict(list)
        self._entries: dict[str, list[Entry]] = defaultdict(list)

    def add(self, row: models.Model) -> None:
        self._rows[type(row)].append(row)

    def record(
        self, incident: Incident, kind: str, text: str, by: Actor = SIMULATOR, **details: Any
    ) -> None:
        """A row in an entry's `data` stands for its key, which it does not have yet."""
        entries, now = self._entries[incident.number], self._clock.now
        details |= {"seq": len(entries) + 1, "at": now, "recorded_at": now, "actor": by.name}
        entries.append(Entry(incident=incident, kind=kind, text=text, **details))

    def alert(
        self, incident: Incident, kind: Alert.Kind, text: str, unit: Unit | None = None
    ) -> None:
        """One that was confirmed at once."""
        self.record(incident, kind.value, text, SYSTEM, unit=unit)
        alert = Alert(kind=kind.value, incident=incident, unit=unit, text=text)
        alert.due_at = alert.at = alert.confirmed_at = self._clock.now
        alert.confirmed_by = SIMULATOR.name
        self.add(alert)

    @transaction.atomic
    def save(self) -> None:
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL alarmroom.quiet = on")  # No console needs to hear of these.
            for table in TABLES:
                table._default_manager.bulk_create(self._rows[table])
            entries = [entry for history in self._entries.values() for entry in history]
            for entry in entries:
                entry.incident_id = entry.incident.pk
                entry.data = {key: getattr(value, "pk", value) for key, value in entry.data.items()}
            Entry.objects.bulk_create(seal(entries))
            cursor.execute("SET LOCAL alarmroom.quiet = off")
