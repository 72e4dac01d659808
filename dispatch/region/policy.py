"""A jurisdiction's policy: its own values, else its parents', else the defaults here."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from zoneinfo import ZoneInfo


@dataclass(frozen=True)
class Policy:
    """Each field is also a column of `Jurisdiction`, where a blank inherits."""

    timezone: str = "UTC"
    ack_seconds: int = 60
    ack_attempts: int = 1
    cover_seconds: int = 120
    cover_mode: str = "dispatch"
    cover_from: str = "any"
    no_contact_seconds: int = 180
    dispatched: bool = True
    live_count_seconds: int = 12 * 3600
    aoi_seconds: int = 600
    elapsed_from: str = "status"
    elapsed_first_seconds: int = 300
    elapsed_every_seconds: int = 300
    elapsed_last_seconds: int = 0
    position_fresh_seconds: int = 120
    tactical_channels: tuple[str, ...] = ("TAC1", "TAC2", "TAC3", "TAC4")
    aid_group: str = ""
    working_first_alarm: str = "WF1A"
    waiting_seconds: str = "30 45 60 120 180"
    hospital_seconds: int = 1800
    duplicate_feet: int = 1000
    closer_seconds: int = 120
    all_call_companies: int = 0
    company_types: tuple[str, ...] = ("ENG", "LAD")
    outlying_units: int = 3
    area_miles: int = 3
    coverage_seconds: int = 240
    coverage_type: str = "ENG"
    compromised_percent: int = 50
    uncovered_seconds: int = 1800
    routine_reasons: tuple[str, ...] = ("TRAINING", "DRILL", "MAINTENANCE")
    processing_seconds: int = 60
    fire_turnout_seconds: int = 80
    ems_turnout_seconds: int = 60
    first_engine_seconds: int = 240
    full_assignment_seconds: int = 480
    career_force: int = 16
    career_force_seconds: int = 480
    volunteer_force: int = 6
    volunteer_force_seconds: int = 840
    volunteer_force_percent: int = 80
    report_pattern: str = ""
    ems_words: tuple[str, ...] = ("MEDICAL", "EMS", "ALS", "BLS")

    @classmethod
    def inherited(cls, lineage: Iterable[object]) -> "Policy":
        """Resolve a chain of jurisdictions, nearest first."""
        values = {}
        for jurisdiction in reversed(list(lineage)):
            for field in fields(cls):
                value = getattr(jurisdiction, field.name)
                if value not in (None, "", []):
                    values[field.name] = tuple(value) if isinstance(value, list) else value
        return cls(**values)  # type: ignore[arg-type]

    @property
    def tzinfo(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    def with_timers(
        self, ack_seconds: int = 0, cover_seconds: int = 0, no_contact_seconds: int = 0
    ) -> "Policy":
        """With a station's own chase. A step that an edit here has overtaken keeps its interval."""
        ack = ack_seconds or self.ack_seconds
        if (cover := cover_seconds or self.cover_seconds) <= ack:
            cover = ack + abs(self.cover_seconds - self.ack_seconds)
        if (no_contact := no_contact_seconds or self.no_contact_seconds) <= cover:
            no_contact = cover + abs(self.no_contact_seconds - self.cover_seconds)
        return replace(self, ack_seconds=ack, cover_seconds=cover, no_contact_seconds=no_contact)

    def longest_wait(self, priority: int) -> int:
        """Seconds that a call may wait undispatched. The last limit holds for lower priorities."""
        limits = self.waiting_seconds.split()
        return int(limits[min(priority, len(limits)) - 1])
