"""Who would have been sent to a past call, under today's configuration and under a draft's."""

from collections.abc import Collection
from typing import NamedTuple

from dispatch.geo.roads import Point
from dispatch.review.preview.choosing import Question, Waiting, answer
from dispatch.review.preview.choosing import select_nearest_first as select_nearest_first
from dispatch.review.preview.setup import Setup, Site
from dispatch.review.preview.siting import Siting
from dispatch.review.preview.travel import Travels
from dispatch.review.preview.workload import Workload
from dispatch.review.replay import Moment, PastCall
from dispatch.rules.reservations import Claimant
from dispatch.rules.selection import Pick, Selection


class Outcome(NamedTuple):
    response_type: str  # blank when no plan applies
    requirements: str
    selection: Selection
    place: str = ""  # its jurisdiction and zones


class Side:
    """One configuration, with the calls that are waiting for the units that it recommended."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self._waiting: list[Waiting] = []

    def ask(
        self, call: PastCall, site: Site, priority: int, moment: Moment, on_calls: Collection[int]
    ) -> tuple[str, str, Question]:
        """The response type's code, the place in words, and what there is to choose."""
        scene = self.setup.scene(site)
        assert scene.point
        response = self.setup.response(call, scene, moment)
        sends = response.response_type if response else None
        self._waiting = [each for each in self._waiting if not each.until or each.until > call.at]
        question = Question(
            sends.requirements if sends else "",
            scene.point,
            self.setup.aid(scene),
            self.setup.turns(site, scene),
            on_calls,
            Claimant(call.number, priority),
            [each for each in self._waiting if each.call.priority < priority],
        )
        place = ", ".join([scene.jurisdiction.code, *(zone.code for zone in scene.zones)])
        return sends.code if sends else "", place, question

    def recommend(self, call: PastCall, asked: Question, chosen: Selection) -> dict[int, Pick]:
        if call.reserves:
            units = tuple(pick.unit for pick in chosen.picks)
            self._waiting.append(Waiting(asked.call, call.waited_until, units))
        return {self.setup.keys[pick.unit]: pick for pick in chosen.picks}


class Comparison:
    """Give it the calls in order: what it sends to one is not free for the next."""

    def __init__(self, today: Setup, draft: Setup) -> None:
        self.today, self.draft = today, draft
        self._sides = Side(today), Side(draft)
        self._siting, self._workload = Siting(today, draft), Workload()
        self._travels = Travels(p.point for s in (today, draft) for p in s.roster.posts.values())
        self._same_fleet = (today.roster, today.schedules) == (draft.roster, draft.schedules)
        homes = {vehicle.pk: vehicle.home for vehicle in today.vehicles}
        # The log says where these were, but the question is how they would do from the new station.
        self._rehoused = {v.pk for v in draft.vehicles if homes.get(v.pk, v.home) != v.home}

    def can_place(self, call: PastCall) -> bool:
        """It has a point, or a box that units can be measured to."""
        if call.point:
            return True
        sites = zip((self.today, self.draft), self._siting.sites(call, None), strict=True)
        return all(setup.scene(site).point for setup, site in sites)

    def outcomes(
        self, call: PastCall, scene: Point | None, moment: Moment
    ) -> tuple[Outcome, Outcome]:
        (today, draft), (site, new_site) = self._sides, self._siting.sites(call, scene)
        code, place, asked = today.ask(call, site, call.priority, moment, set(moment.on_calls))
        chosen = answer(asked, self.today, call.at, moment, self._travels)
        before = Outcome(code, asked.requirements, chosen, place)
        picks = today.recommend(call, asked, chosen)

        on_calls = self._workload.on_calls(moment)
        code, place, anew = draft.ask(call, new_site, self._priority(call), moment, on_calls)
        if anew != asked or not self._same_fleet:
            chosen = answer(anew, self.draft, call.at, moment, self._travels, self._rehoused)
        self._workload.note(call.pk, picks, draft.recommend(call, anew, chosen))
        return before, Outcome(code, anew.requirements, chosen, place)

    def _priority(self, call: PastCall) -> int:
        """Under the draft."""
        was, will_be = (setup.priorities[call.nature_id] for setup in (self.today, self.draft))
        return will_be if call.priority == was else call.priority
