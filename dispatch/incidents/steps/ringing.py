"""Which phones ring for an action's news, and what their lock screens say."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Q

from dispatch.incidents.models import Assignment, Delivery
from dispatch.incidents.steps.crew_news import CrewNews, call_signs
from dispatch.incidents.steps.delivering import new_delivery, queue_all
from dispatch.region.models import PushSubscription, User
from dispatch.region.models.web_push import web_push
from dispatch.region.roles import Role
from dispatch.rules.pages import Kind

MEANS = "push"
# In characters. A push service need take no more than 4,096 bytes.
LONGEST_TITLE, LONGEST_BODY = 150, 700


def ring(all_news: Sequence[CrewNews]) -> None:
    if web_push():
        queue_all([push for news in all_news for push in _pushes(news)])


def _pushes(news: CrewNews) -> list[Delivery]:
    """One for each phone, of the most pressing kind that concerns its account."""
    runs = [run for each in news.by_kind.values() for run in each]
    if not runs:
        return []
    of_units = Q(account__unit__in=[run.unit_id for run in runs])
    of_stations = Q(account__station__in=[run.station_id for run in runs])
    phones = PushSubscription.objects.standing().filter(of_units | of_stations)
    found = (_push(phone, news) for phone in phones.select_related("account").order_by("pk"))
    return [each for each in found if each]


def _push(phone: PushSubscription, news: CrewNews) -> Delivery | None:
    for kind, runs in news.by_kind.items():
        if own := _own(phone.account, runs):
            return new_delivery(
                MEANS,
                lane=phone.lane,
                receiver=str(phone),
                topic=kind.value,
                payload=_notification(news, kind, own, phone.account),
                incident=news.incident,
                units=own,
                expires_at=news.expires_at,
            )
    return None


def _own(account: User, runs: Sequence[Assignment]) -> list[str]:
    if account.role == Role.UNIT:
        return call_signs([run for run in runs if run.unit_id == account.unit_id])
    return call_signs([run for run in runs if run.station_id == account.station_id])


def _notification(news: CrewNews, kind: Kind, own: list[str], account: User) -> dict[str, Any]:
    """Anyone can read a lock screen, so it has no personal details, whatever the role may see."""
    facts, still_on = news.facts(kind, personal=False), _own(account, news.assigned)
    lines = [f"{facts['location']}, {facts['city']}"]
    if still_on:
        lines += [facts["cautions"]]
    lines += [facts["changes"]]
    if still_on and kind == Kind.CANCELLATION:
        lines += [f"Still on the call: {', '.join(still_on)}."]
    return {
        "kind": facts["kind"],
        "incident": facts["incident"],
        "at": facts["at"],
        "title": f"{kind.value.capitalize()} {', '.join(own)}: {facts['nature']}"[:LONGEST_TITLE],
        "body": "\n".join(filter(None, lines))[:LONGEST_BODY],
        "url": f"/terminal/?incident={facts['incident']}",
        "may_answer": account.volunteer and bool(still_on),
    }
