"""The center while its past is played: its configuration, read once, and what each unit does."""

from collections import Counter
from datetime import datetime
from functools import cache

from dispatch.incidents.models import Assignment, Incident, UnitLog
from dispatch.incidents.recommend.fleet import Scene, candidates
from dispatch.incidents.recommend.proposals import Proposal, propose
from dispatch.plans.models import IncidentStatus, Milestone
from dispatch.plans.status_names import StatusNames
from dispatch.region.models import Channel, Unit
from dispatch.rules.notation import read
from dispatch.rules.selection import Candidate
from dispatch.rules.statuses import AVAILABLE, ON_CALL, UnitStatus
from dispatch.training.history.clock import Clock
from dispatch.training.history.ledger import Ledger
from dispatch.training.stories import SIMULATOR


class Center:
    def __init__(self, start: datetime) -> None:
        self.clock = Clock(start)
        self.ledger = Ledger(self.clock)
        self.units = Unit.objects.select_related("station").in_bulk(field_name="code")
        self.names = StatusNames()
        self.milestones = cache(Milestone.used_in)
        self.statuses = cache(IncidentStatus.used_in)
        self.traffic: Counter[Channel | None] = Counter()
        self.last_run: dict[str, Assignment] = {}
        self._channels = Channel.objects.filter(retired=False).in_bulk(field_name="code")
        self._fleets: dict[object, list[Candidate]] = {}
        self._busy: dict[str, str] = {}

    def propose(self, incident: Incident, requirements: str, without: str = "") -> Proposal:
        """The real selection, among the units that are free at this moment of the past."""
        barred = self._barred()
        fleet = [
            unit._replace(barred=barred[unit.unit]) if unit.unit in barred else unit
            for unit in self._fleet_at(incident)
            if unit.unit != without
        ]
        return propose(fleet, [read(requirements)])

    def _fleet_at(self, incident: Incident) -> list[Candidate]:
        key = (incident.point, incident.jurisdiction_id, incident.zone_id)
        if key not in self._fleets:
            self._fleets[key] = candidates(Scene.of(incident))
        return self._fleets[key]

    def are_free(self, call_signs: list[str]) -> bool:
        return self._barred().keys().isdisjoint(call_signs)

    def _barred(self) -> dict[str, str]:
        crews_out = {self.units[code].crew: code for code in self._busy if self.units[code].crew}
        crewless = {
            code: f"without its crew, who are on {crews_out[unit.crew]}"
            for code, unit in self.units.items()
            if unit.crew in crews_out
        }
        return crewless | self._busy

    def move(self, run: Assignment, status: UnitStatus, text: str, *, home: bool = False) -> None:
        """Change the status of a run's unit, and log it. The way `home` is off the incident."""
        unit, name = run.unit, self.names.of(run.unit, status)
        self.last_run[unit.code] = run
        if status in AVAILABLE:
            self._busy.pop(unit.code, None)
        else:
            self._busy[unit.code] = f"{name} on {run.incident}" if status in ON_CALL else name
        self.ledger.add(
            UnitLog(
                unit=unit,
                at=self.clock.now,
                status=status.value,
                station_id=unit.station_id,
                incident=None if home else run.incident,
                actor=SIMULATOR.name,
                text=text,
            )
        )

    def quietest_channel(self, incident: Incident) -> Channel | None:
        pool = map(self._channels.get, incident.jurisdiction.policy.tactical_channels)
        return min(filter(None, pool), key=lambda channel: self.traffic[channel], default=None)
