"""Makes up calls from the region's own natures and places. The mix is illustrative."""

import random
from dataclasses import dataclass

from dispatch.incidents.actions.calls.entering import Call
from dispatch.incidents.models import Incident
from dispatch.incidents.placing import Whereabouts, locate
from dispatch.plans.lookup import response_at
from dispatch.plans.models import Nature
from dispatch.region.models import Place, Station

HOMES = "^(house|apartments|mobile home|nursing home)"
BUILDINGS = "high-rise|school|shopping|hotel|warehouse|factory"
ANYWHERE = f"{HOMES}|{BUILDINGS}"
SCATTER_DEGREES = 0.012  # under a mile
STREETS = ("ELM", "OAK", "MAPLE", "CEDAR", "WALNUT", "WILLOW", "ASPEN", "JUNIPER")


@dataclass(frozen=True)
class Caller:
    """`nature` and `place` are patterns for a nature's description and a place's name."""

    weight: int
    nature: str
    place: str
    story: str
    says: str


HOUSE_FIRE = Caller(6, "^house fire$", "^house in", "working fire", "Smoke from the roof.")
CALLERS = (
    HOUSE_FIRE,
    Caller(2, "^apartment fire$", "^apartments", "working fire", "Flames in an upstairs window."),
    Caller(12, "chest pain", ANYWHERE, "transport", "Adult, pale and sweating. Awake."),
    Caller(12, "breathing", HOMES, "transport", "Cannot finish a sentence. Has asthma."),
    Caller(3, "cardiac arrest$", HOMES, "transport", "Not breathing. CPR has begun."),
    Caller(5, "^stroke", HOMES, "transport", "Slurred speech for twenty minutes."),
    Caller(14, "^fall injury|fall$", ANYWHERE, "treated", "Fell, and cannot get up. Alert."),
    Caller(12, "^ill person", HOMES, "treated", "Dizzy and vomiting since the morning."),
    Caller(6, "^(seizure|diabetic)", ANYWHERE, "treated", "Confused, and coming round."),
    Caller(9, "(accident|crash) with injuries", "^freeway", "transport", "Two cars, one hurt."),
    Caller(6, "^(car|vehicle|dumpster) fire$", BUILDINGS, "small fire", "In the parking lot."),
    Caller(8, "^fire alarm", BUILDINGS, "no emergency", "Alarm company: one smoke detector."),
    Caller(5, "^(odor check|public assist)", HOMES, "no emergency", "The caller is outside."),
)
# For a region whose natures match none of the above.
ANY_CALLER = Caller(1, ".", ANYWHERE, "no emergency", "No further details.")


def make_up(dice: random.Random, *, first: bool) -> tuple[Call, str] | None:
    """A call that has a plan, and its story. The first is a house fire, if the region has one."""
    # A weighted shuffle, so that a kind of call that the region lacks gives way to the next.
    callers = sorted(CALLERS, key=lambda caller: dice.expovariate(caller.weight))
    for caller in [HOUSE_FIRE] * first + [*callers, ANY_CALLER]:
        natures = Nature.objects.filter(description__iregex=caller.nature)
        fitting = list(natures.filter(retired=False, stage=False).order_by("code"))
        if not fitting or not (where := _somewhere(dice, caller)):
            continue
        location = locate(where)
        for nature in dice.sample(fitting, len(fitting)):
            if response_at(nature, location):
                return Call(
                    nature,
                    where,
                    callback=f"555-01{dice.randrange(100):02d}",  # reserved for fiction
                    comments=caller.says,
                    freeway=caller.place == "^freeway" and where.latitude is None,
                    origin=Incident.Origin.SIMULATED.value,
                ), caller.story
    return None


def _somewhere(dice: random.Random, caller: Caller) -> Whereabouts | None:
    """A known place that suits the call, or else a made-up address near a station."""
    places = Place.objects.filter(name__iregex=caller.place, zone=None, retired=False)
    if names := list(places.values_list("name", flat=True)):
        return Whereabouts(dice.choice(names))
    if not (stations := list(Station.objects.filter(retired=False).order_by("code"))):
        return None
    station = dice.choice(stations)
    return Whereabouts(
        f"{dice.randrange(100, 5000)} {dice.choice(STREETS)} ST",
        station.latitude + dice.uniform(-SCATTER_DEGREES, SCATTER_DEGREES),
        station.longitude + dice.uniform(-SCATTER_DEGREES, SCATTER_DEGREES),
        jurisdiction=station.jurisdiction,
    )
