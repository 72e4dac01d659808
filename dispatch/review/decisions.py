"""Each recommendation as it was made, and what the dispatcher did with it."""

from dataclasses import dataclass

from django.db.models import Prefetch

from dispatch.incidents.models import Entry, Incident, Recommendation, Request
from dispatch.incidents.recommend.proposals import PassedOverUnit
from dispatch.rules.reasons import NOTHING_REQUIRED


@dataclass(frozen=True)
class Decision:
    recommendation: Recommendation
    dispatch: Entry | None

    @property
    def dropped(self) -> list[str]:
        sent = self.recommendation.sent
        return [unit for unit in self.recommendation.call_signs if sent and unit not in sent]

    @property
    def passed_over(self) -> list[PassedOverUnit]:
        """Those that could have filled something."""
        return [
            unit for unit in self.recommendation.passed_over if unit["reason"] != NOTHING_REQUIRED
        ]

    @property
    def not_required(self) -> list[str]:
        closer = self.recommendation.passed_over
        return [unit["unit"] for unit in closer if unit["reason"] == NOTHING_REQUIRED]

    @property
    def added(self) -> list[str]:
        recommended = self.recommendation.call_signs
        return [unit for unit in self.recommendation.sent if unit not in recommended]


def decisions(incident: Incident, entries: list[Entry]) -> list[Decision]:
    requests = Prefetch("requests", Request.objects.order_by("id"))
    made = incident.recommendations.prefetch_related(requests).order_by("id")
    return [Decision(each, _dispatch_of(each, entries)) for each in made]


def _dispatch_of(recommendation: Recommendation, entries: list[Entry]) -> Entry | None:
    """The first dispatch of its units after the entry that announced it."""
    announced = False
    for entry in entries:
        announced |= entry.data.get("recommendation") == recommendation.pk
        if (
            announced
            and entry.kind == Entry.Kind.DISPATCH
            and entry.data.get("units") == recommendation.sent
        ):
            return entry
    return None
