"""The next closest units that could go in place of recommended ones, or beside them."""

from dataclasses import dataclass, field

from dispatch.incidents.models import Incident, Recommendation
from dispatch.incidents.recommend.covers import from_other_stations
from dispatch.incidents.recommend.fleet import Scene, candidates
from dispatch.incidents.recommend.reservations import claimant, stored_reservations
from dispatch.rules.candidates import Candidate, closeness
from dispatch.rules.notation import read
from dispatch.rules.station_crews import can_go_with

FOR_EACH = 2


@dataclass
class Alternate:
    candidate: Candidate
    replaces: list[str] = field(default_factory=list)


def alternates(incident: Incident, recommendation: Recommendation) -> list[Alternate]:
    """Closest first. Each can fill all that the units it `replaces` were picked for."""
    free = stored_reservations(incident.priority).applied(
        candidates(Scene.of(incident)), claimant(incident)
    )
    allowed = from_other_stations(free, incident, recommendation.requests.all())
    fleet = sorted(allowed, key=lambda u: (closeness(u), u.rank, u.unit))
    picked = set(recommendation.call_signs)
    going = [unit for unit in fleet if unit.unit in picked]
    spare = [
        unit for unit in fleet if not (unit.barred or unit.unit in picked or unit.crews_left == 0)
    ]
    found: dict[str, Alternate] = {}
    for pick in recommendation.units:
        items, wanted = read(", ".join(pick["fills"])), FOR_EACH
        if any(item.if_closer for item in items):  # No farther unit would go in its place.
            continue
        others = [each for each in going if each.unit != pick["unit"]]
        for unit in spare:
            # Another vehicle of a picked crew can replace only that crew's own.
            if all(map(unit.fits, items)) and can_go_with(unit, others):
                found.setdefault(unit.unit, Alternate(unit)).replaces.append(pick["unit"])
                if not (wanted := wanted - 1):
                    break
    return [found[unit.unit] for unit in spare if unit.unit in found]
