"""All that a notification says. A caller's or patient's details have no place in it."""

from dataclasses import dataclass
from datetime import datetime

from dispatch.incidents.models import Delivery

SUBJECT_LIMIT = 120


@dataclass(frozen=True)
class Message:
    id: str
    role: str
    to: str
    text: str
    at: datetime
    jurisdiction: str
    urgent: bool
    incident: str | None
    nature: str | None
    location: str | None
    unit: str | None

    @classmethod
    def of(cls, delivery: Delivery) -> "Message":
        notice = delivery.notification
        assert notice is not None
        incident = notice.incident
        return cls(
            id=str(delivery.key),
            role=notice.role,
            to=notice.addressee,
            text=notice.text,
            at=notice.at.astimezone(notice.jurisdiction.policy.tzinfo).replace(microsecond=0),
            jurisdiction=notice.jurisdiction.code,
            urgent=notice.urgent,
            incident=incident.number if incident else None,
            nature=incident.nature.description if incident else None,
            location=incident.location if incident else None,
            unit=notice.unit.code if notice.unit else None,
        )

    @classmethod
    def test(cls, delivery: Delivery) -> "Message":
        recipient = delivery.recipient
        assert recipient is not None
        zone = recipient.jurisdiction.policy.tzinfo
        return cls(
            id=str(delivery.key),
            role=recipient.role,
            to=recipient.name,
            text="This is a test. There is nothing to do.",
            at=(delivery.queued_at or delivery.due_at).astimezone(zone).replace(microsecond=0),
            jurisdiction=recipient.jurisdiction.code,
            urgent=False,
            incident=None,
            nature=None,
            location=None,
            unit=None,
        )

    @property
    def subject(self) -> str:
        """One printable line, whatever was typed. "=?" would start an encoded word."""
        line = f"Alarmroom #{self.incident}" if self.incident else "Alarmroom"
        line += ": " + "".join(char if char.isprintable() else " " for char in self.text)
        return " ".join(line.replace("=?", "= ?").split())[:SUBJECT_LIMIT]

    @property
    def body(self) -> str:
        lines = [self.text, "", f"For: {self.to}", f"Time: {self.at:%Y-%m-%d %H:%M:%S %Z}"]
        if self.incident:
            lines += [f"Incident: #{self.incident} {self.nature}", f"Location: {self.location}"]
        if self.unit:
            lines.append(f"Unit: {self.unit}")
        return "\n".join(lines) + "\n"
