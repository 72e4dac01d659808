"""The calls of the past: when they came, what they were and where. All of it is illustrative."""

import random
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

from dispatch.incidents.models import Incident
from dispatch.incidents.placing import Location, Whereabouts, locate
from dispatch.plans.lookup import Response, response_for
from dispatch.plans.models import Nature, Plan
from dispatch.region.models import Place, Station
from dispatch.training.callers import CALLERS, SCATTER_DEGREES, STREETS, Caller

CALLS_PER_DAY = 20
# How busy each hour is, from midnight.
HOURS = (3, 2, 2, 2, 2, 2, 3, 4, 5, 6, 6, 6, 6, 6, 6, 6, 7, 7, 7, 6, 6, 5, 4, 3)
UNVERIFIED_SHARE = 0.02
# Near an outside agency's station, where there is no automatic aid, so that it falls short.
OUTLYING_FIRE = Caller(1, "^house fire$", "", "working fire", "The garage is alight.")
MIX = (*CALLERS, OUTLYING_FIRE)


class MadeUp(NamedTuple):
    incident: Incident
    response: Response
    story: str


def arrivals(dice: random.Random, midnight: datetime, until: datetime) -> Iterator[datetime]:
    while midnight < until:
        hours = dice.choices(range(24), HOURS, k=CALLS_PER_DAY + dice.randint(-6, 6))
        times = (midnight + timedelta(hours=hour + dice.random()) for hour in hours)
        yield from sorted(time for time in times if time < until)
        midnight += timedelta(days=1)


class Callers:
    """Asks the database about each place and each plan only once."""

    def __init__(self) -> None:
        self._natures = list(Nature.objects.filter(retired=False, stage=False).order_by("code"))
        self._places = list(Place.objects.filter(retired=False).order_by("name"))
        stations = Station.objects.filter(retired=False).order_by("code")
        outside = stations.exclude(jurisdiction__parent=None).exclude(jurisdiction__aid_group="")
        self._outposts = list(outside)
        self._locate = cache(locate)
        self._response_for = cache(response_for)
        self._by_the_hour = Plan.objects.exclude(schedule=None).exists()

    def make_up(self, dice: random.Random, received_at: datetime) -> MadeUp | None:
        """A closed incident with no number yet, or None if the region has no such call."""
        [caller] = dice.choices(MIX, [caller.weight for caller in MIX])
        natures = [n for n in self._natures if re.search(caller.nature, n.description, re.I)]
        if not (location := self._somewhere(dice, caller)):
            return None
        where, moment = location.jurisdiction, received_at if self._by_the_hour else None
        for nature in dice.sample(natures, len(natures)):
            response = self._response_for(
                nature, where, location.zone, point=location.point, moment=moment
            )
            if response and response.response_type.requirements:
                answered_at = received_at + timedelta(seconds=dice.uniform(2, 9))
                incident = Incident(
                    state=Incident.State.CLOSED,
                    origin=Incident.Origin.SIMULATED,
                    nature=nature,
                    priority=nature.priority,
                    freeway=caller.place == "^freeway",
                    callback=f"555-01{dice.randrange(100):02d}",  # reserved for fiction
                    comments=caller.says,
                    received_at=received_at,
                    answered_at=answered_at,
                    entered_at=answered_at + timedelta(seconds=dice.lognormvariate(3.2, 0.4)),
                    **location.columns,
                )
                return MadeUp(incident, response, caller.story)
        return None

    def _somewhere(self, dice: random.Random, caller: Caller) -> Location | None:
        if caller is OUTLYING_FIRE:
            return _near(dice, dice.choice(self._outposts)) if self._outposts else None
        places = [place for place in self._places if re.search(caller.place, place.name, re.I)]
        if not places:
            return None
        place = dice.choice(places)
        if dice.random() < UNVERIFIED_SHARE:
            return _near(dice, place)
        return self._locate(Whereabouts(place.name))


def _near(dice: random.Random, known: Place | Station) -> Location:
    """A point that was placed by hand, as its address is not on file."""
    north = known.latitude + dice.uniform(-SCATTER_DEGREES, SCATTER_DEGREES)
    east = known.longitude + dice.uniform(-SCATTER_DEGREES, SCATTER_DEGREES)
    address = f"{dice.randrange(100, 5000)} {dice.choice(STREETS)} ST"
    location = locate(Whereabouts(address, north, east, jurisdiction=known.jurisdiction))
    return replace(location, location_verified=False)
