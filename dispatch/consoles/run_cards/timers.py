"""A jurisdiction's timers, as instructions for someone with a watch."""

from dispatch.region.models import Jurisdiction
from dispatch.region.policy import Policy
from dispatch.rules.schedules import ack_offsets, duration


def timers(policy: Policy) -> list[tuple[str, str]]:
    asks = ack_offsets(policy.ack_seconds, policy.ack_attempts, policy.cover_seconds)
    start = Jurisdiction.ElapsedFrom(policy.elapsed_from).label.lower()
    end = f", up to {duration(policy.elapsed_last_seconds)}" if policy.elapsed_last_seconds else ""
    *higher, lowest = [
        f"priority {priority}: {duration(int(limit))}"
        for priority, limit in enumerate(policy.waiting_seconds.split(), 1)
    ]
    return [
        ("Dispatch a waiting call within", "; ".join([*higher, lowest.replace(":", " or lower:")])),
        ("Ask a silent unit to acknowledge", f"{', '.join(map(duration, asks))} after dispatch"),
        ("Cover it with another unit", f"{duration(policy.cover_seconds)} after dispatch"),
        (
            "Mark it unavailable, and tell its battalion chief",
            f"{duration(policy.no_contact_seconds)} after dispatch",
        ),
        ("Available on incident (AOI) ends", f"{duration(policy.aoi_seconds)} after dispatch"),
        (
            "Give Command the elapsed time",
            f"{duration(policy.elapsed_first_seconds)} after {start}, "
            f"then every {duration(policy.elapsed_every_seconds)}{end}",
        ),
        (
            "Ask about an extended transfer",
            f"after {duration(policy.hospital_seconds)} at hospital",
        ),
    ]
