"""Where a past call would be taken to be, if it were entered again under a draft."""

from dispatch.geo.roads import Point
from dispatch.review.preview.setup import Setup, Site
from dispatch.review.replay import PastCall


class Siting:
    """What the map decided is decided again. What the calltaker chose stands."""

    def __init__(self, today: Setup, draft: Setup) -> None:
        self._today, self._draft = today, draft
        self._same_map = _map_of(today) == _map_of(draft)
        self._places = {
            site.point: (site, draft.places.get(key, site._replace(named_zone=None)))
            for key, site in today.places.items()
        }

    def sites(self, call: PastCall, point: Point | None) -> tuple[Site, Site]:
        """Today's, and the draft's."""
        site = Site(point, call.jurisdiction_id, call.zone_id if call.zone_was_named else None)
        if point in self._places:
            place, edited = self._places[point]
            if site.jurisdiction == place.jurisdiction and site.named_zone in (
                None,
                place.named_zone,
            ):
                return place, edited
        if point and not (self._same_map or site.named_zone):
            whose = self._draft.whose(point)
            if whose != site.jurisdiction and self._today.whose(point) == site.jurisdiction:
                return site, site._replace(jurisdiction=whose)
        return site, site


def _map_of(setup: Setup) -> object:
    """All that says whose a point is. Outside every boundary, the nearest station does."""
    return (
        setup.ground.stamp,
        [(row.pk, row.parent_id, row.policy.aid_group) for row in setup.jurisdictions.values()],
        {key: (p.point, p.jurisdiction_id, p.retired) for key, p in setup.roster.posts.items()},
    )
