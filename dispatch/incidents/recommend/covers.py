"""Where one crew has not answered a page, the station's other vehicles are no better a hope."""

from collections.abc import Iterable, Sequence

from dispatch.incidents.models import Assignment, Incident, Request
from dispatch.region.models import Jurisdiction
from dispatch.region.roster import roster
from dispatch.rules.candidates import Candidate

OTHER_STATION = Jurisdiction.CoverFrom.OTHER_STATION.value


def from_other_stations(
    fleet: Sequence[Candidate], incident: Incident, requests: Iterable[Request]
) -> Sequence[Candidate]:
    """The fleet that may answer these requests, if the call's policy or the station's says so."""
    listed, own = roster(), incident.jurisdiction.policy.cover_from == OTHER_STATION
    if not (own or any(post.policy.cover_from == OTHER_STATION for post in listed.posts.values())):
        return fleet
    covers = (each for each in requests if each.kind == Request.Kind.COVER and not each.ended)
    if not (covered := [each.replaces_id for each in covers if each.replaces_id]):
        return fleet
    silent = {}
    for run in Assignment.objects.filter(pk__in=covered).select_related("unit"):
        post = listed.posts[run.station_id]
        if (own or post.policy.cover_from == OTHER_STATION) and not run.answered:
            silent[post.code] = f"from the same station as {run.unit}, which did not answer"
    return [
        # One that is on the road, on another call, has a crew that answers.
        unit._replace(barred=silent[unit.station])
        if unit.station in silent and not (unit.barred or unit.leaves)
        else unit
        for unit in fleet
    ]
