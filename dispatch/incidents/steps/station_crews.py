"""A station sends no more vehicles than it has crews, however many desks ask at once."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from dispatch.incidents.advisory import lock_text
from dispatch.incidents.recommend.fleet import NOBODY_ON_BOARD, Fleet
from dispatch.region.models import Unit
from dispatch.rules.candidates import Candidate
from dispatch.rules.errors import Conflict


def lock_crews(stations: Iterable[int]) -> None:
    """After the units' own locks."""
    for key in sorted(stations):
        lock_text(f"crews of station {key}")


def held_for(units: Sequence[Unit]) -> Fleet:
    """These locked units and their stations, whose crews nobody else can take meanwhile."""
    codes = [unit.code for unit in units]
    fleet = Fleet(codes)
    if limited := fleet.crews.keys() & {unit.station_id for unit in units}:
        lock_crews(limited)
        return Fleet(codes)  # Another desk may have taken a crew while we waited.
    return fleet


def require_crew_left(unit: Unit) -> None:
    """For a locked unit that is about to be out again, or to move up."""
    crews = held_for([unit]).crews.get(unit.station_id)
    if crews and not crews.left and unit.code not in crews.out_on:
        station = unit.station.code
        remedy = _more_crews(station, len(crews.out_on) + 1)
        raise Conflict(f"{unit} is {crews.why_none(station)}. {remedy}")


def overdrawn(going: Sequence[Candidate]) -> list[str]:
    """In words, each station that has a crew for some of these, and not for all."""
    return [
        f"station {station} has a crew for only {left} of {', '.join(u.unit for u in units)}"
        for station, units in _by_station(going).items()
        if 0 < (left := units[0].crews_left or 0) < len(units)
    ]


def remedies(fleet: Fleet, units: Sequence[Unit], going: Sequence[Candidate]) -> list[str]:
    """What to type, if the counts that stand in their way are out of date."""
    homes = {unit.code: unit.station_id for unit in units}
    said = [
        f"If {each.unit} has a crew, type STAFF {each.unit} and their number."
        for each in going
        if each.barred == NOBODY_ON_BOARD
    ]
    for station, wanted in _by_station(going).items():
        if (crews := fleet.crews[homes[wanted[0].unit]]).left < len(wanted):
            said.append(_more_crews(station, len(crews.out_on) + len(wanted)))
    return said


def _more_crews(station: str, needed: int) -> str:
    return f"If it has more crews, type CREWS {station} {needed}."


def _by_station(going: Sequence[Candidate]) -> dict[str, list[Candidate]]:
    limited = defaultdict(list)
    for unit in going:
        if unit.crews_left is not None:
            limited[unit.station].append(unit)
    return limited
