"""Where a phone system says that a caller is, and how far that can be believed."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from dispatch.rules.distance import meters_between

# Assumed. A wider circle holds several blocks, so its middle is no place to send a crew.
WIDE_METERS = 300
# A smaller move is a receiver's jitter.
MOVED_METERS = 25
# Words of the methods that give a tower or its sector: IANA's tokens, and ALI's classes of service.
_TOWER_WORDS = {"cell", "cellid", "cid", "sector", "tower", "ta", "rtt", "wph1", "wrls"}
_TOWER_WARNING = "This is a cell tower's position or sector, not the caller's."
_ROUGH_WARNING = "This is not the caller's exact position"


def warns_of_rough_fix(location_flag: str) -> bool:
    """Whether an incident's point is a tower's, or only the middle of a wide circle."""
    return _TOWER_WARNING in location_flag or _ROUGH_WARNING in location_flag


@dataclass(frozen=True)
class Fix:
    address: str = ""
    latitude: float | None = None
    longitude: float | None = None
    radius_meters: float | None = None
    method: str = ""

    @classmethod
    def of(cls, stored: Mapping[str, Any] | None) -> Self:
        return cls(**stored or {})

    def __bool__(self) -> bool:
        return bool(self.address or self.point)

    def __str__(self) -> str:
        return self.address or (f"{self.latitude:.5f}, {self.longitude:.5f}" if self else "")

    @property
    def point(self) -> tuple[float, float] | None:
        if self.latitude is None or self.longitude is None:
            return None
        return self.latitude, self.longitude

    @property
    def is_tower(self) -> bool:
        return not _TOWER_WORDS.isdisjoint(re.findall(r"[a-z0-9]+", self.method.lower()))

    @property
    def is_rough(self) -> bool:
        return self.is_tower or (self.radius_meters or 0) > WIDE_METERS

    @property
    def within(self) -> str:
        return f"within {math.ceil(self.radius_meters):,} m" if self.radius_meters else ""

    @property
    def warning(self) -> str:
        if self.is_tower:
            reach = f" The caller may be anywhere {self.within}." if self.within else ""
            return _TOWER_WARNING + reach
        if self.is_rough:
            return f"{_ROUGH_WARNING}: they may be anywhere {self.within}."
        return ""

    def improves_on(self, old: "Fix") -> bool:
        """It is surer or, being sure enough, says that the caller is somewhere else."""
        if not self or not old:
            return bool(self)
        tighter = (self.radius_meters or math.inf) < 0.8 * (old.radius_meters or math.inf)
        if self.is_rough:
            return old.is_rough and (tighter or bool(self.point and not old.point))
        if old.is_rough or self.address not in ("", old.address):
            return True
        if not self.point or not old.point:
            return bool(self.point)
        moved = meters_between(self.point, old.point)
        return tighter or moved > max(MOVED_METERS, self.radius_meters or 0)

    def after(self, earlier: Sequence["Fix"]) -> "Fix":
        """With what it leaves out taken from the last, but never mixed with a tower's."""
        if not earlier:
            return self
        new, last = self, earlier[-1]
        if not new.point and new.address in ("", last.address):  # Only more about the same place.
            radius = new.radius_meters or last.radius_meters
            return replace(last, radius_meters=radius, method=new.method or last.method)
        if new.point and new.point == last.point and not (new.method or new.radius_meters):
            new = replace(new, radius_meters=last.radius_meters, method=last.method)
        # A carrier goes on sending its tower's address beside the caller's own point.
        towers = {each.address for each in earlier if each.is_tower}
        if new.point and not new.is_tower and new.address in towers:
            new = replace(new, address="")
        if last.is_rough:
            return new
        if new.point:
            return replace(new, address=new.address or last.address)
        return new if new.is_rough else replace(last, address=new.address)
