"""Where a patient can be taken."""

from dataclasses import dataclass

from django.utils import timezone

from dispatch.incidents.models import Diversion
from dispatch.region.models import Hospital
from dispatch.rules.distance import miles_between


@dataclass(frozen=True)
class Destination:
    hospital: Hospital
    miles: float | None
    diverting: str

    def __str__(self) -> str:
        miles = "" if self.miles is None else f"{self.miles:.1f} mi"
        details = (miles, " ".join(self.hospital.capabilities), self.diverting)
        return " · ".join(filter(None, (self.hospital.name, *details)))


def destinations(point: tuple[float, float] | None) -> list[Destination]:
    """Closest first."""
    hospitals, diverted = Hospital.objects.filter(retired=False), diversions()
    listed = [
        Destination(
            each,
            point and miles_between(*point, each.latitude, each.longitude),
            diverted.get(each.pk, ""),
        )
        for each in hospitals
    ]
    return sorted(listed, key=lambda each: each.miles or 0)


def diversions() -> dict[int, str]:
    """Those in force, in words, by hospital."""
    newest = Diversion.objects.order_by("hospital_id", "-id").distinct("hospital_id")
    words = {}
    for each in newest.select_related("hospital__jurisdiction"):
        if each.until > timezone.now():
            until = each.until.astimezone(each.hospital.jurisdiction.policy.tzinfo)
            words[each.hospital_id] = f"ON DIVERSION until {until:%H:%M}: {each.reason}"
    return words
