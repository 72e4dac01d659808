"""Which unit a tracker is on."""

from dataclasses import dataclass

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.region.models import Unit, UnknownTracker


@dataclass(frozen=True)
class Trackers:
    units: dict[str, int]  # by the tracker, in capitals

    def unit_with(self, tracker: str) -> int | None:
        """A spreadsheet saves 0042 as 42, so that finds it too."""
        saved = tracker.lstrip("0") if tracker.isdigit() else tracker
        return self.units.get(tracker.upper()) or self.units.get(saved)


@cached_until_edit
def trackers() -> Trackers:
    rows = Unit.objects.filter(retired=False).exclude(tracker="").values_list("tracker", "pk")
    return Trackers({tracker.upper(): key for tracker, key in rows})


def unknown_trackers() -> list[UnknownTracker]:
    """The latest first, less those that a unit has been given since."""
    known = trackers()
    return [each for each in UnknownTracker.objects.all() if not known.unit_with(each.tracker)]
