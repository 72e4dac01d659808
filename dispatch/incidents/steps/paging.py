"""Which pagers hear of an action's news, and what each is told."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.incidents.models import Assignment, Delivery, Incident
from dispatch.incidents.record.access_log import log_accesses
from dispatch.incidents.steps.crew_news import CrewNews, call_signs
from dispatch.incidents.steps.delivering import end_pause, new_delivery, queue_all
from dispatch.region.actors import Actor
from dispatch.region.models import Jurisdiction, Pager
from dispatch.rules.pages import Kind


@cached_until_edit
def pagers() -> list[Pager]:
    return list(Pager.objects.filter(retired=False, jurisdiction__retired=False))


@receiver(post_save, sender=Pager)
def _retry_after_edit(instance: Pager, **_: Any) -> None:
    end_pause(instance.lane)


def page(all_news: Sequence[CrewNews]) -> None:
    """At most one page for each pager and call."""
    lanes_paged, deliveries = cache(_lanes_paged), []
    for pager in pagers():
        heard = [each for news in all_news if (each := _heard(pager, news, lanes_paged))]
        deliveries += _pages(pager, heard)
    queue_all(deliveries)


def _lanes_paged(call: Incident) -> set[str]:
    earlier = Delivery.objects.filter(incident__in=[call, *call.duplicates.all()])
    return set(earlier.values_list("lane", flat=True))


def _heard(
    pager: Pager, news: CrewNews, lanes_paged: Callable[[Incident], set[str]]
) -> CrewNews | None:
    """A pager that has had a call follows it to the end, whatever the call turns into."""
    call = news.incident
    if not (pager.natures or pager.alarm_from) or pager.lane in lanes_paged(call):
        return news
    if pager.natures and call.nature.code not in pager.natures:
        return None
    if call.alarm < (pager.alarm_from or 0):
        return None
    # The call has only now become one for this pager, which must hear all of it.
    return replace(news, dispatched=news.assigned, updated=[], cancelled=[])


def _pages(pager: Pager, heard: Sequence[CrewNews]) -> list[Delivery]:
    # A unit that is taken for another call needs one page: where to go now.
    going = {run.unit_id for news in heard for run in _own(pager, news, news.dispatched)}
    made = []
    for news in heard:
        own = {kind: _own(pager, news, runs) for kind, runs in news.by_kind.items()}
        own[Kind.CANCELLATION] = [r for r in own[Kind.CANCELLATION] if r.unit_id not in going]
        if kind := next((kind for kind, runs in own.items() if runs), None):
            made.append(_page(pager, news, kind, [run for runs in own.values() for run in runs]))
    return made


def _page(pager: Pager, news: CrewNews, kind: Kind, runs: Sequence[Assignment]) -> Delivery:
    facts, name = news.facts(kind, personal=pager.personal), f"pager {pager}"
    if pager.personal:
        log_accesses([Actor(name)], [news.incident.pk], f"{kind} page", export=True)
    return new_delivery(
        pager.means.value,
        lane=pager.lane,
        receiver=name,
        topic=kind,
        payload=pager.payload(facts),
        incident=news.incident,
        units=call_signs(runs),
        expires_at=news.expires_at,
        urgent=True,
    )


def _own(pager: Pager, news: CrewNews, runs: Sequence[Assignment]) -> list[Assignment]:
    if pager.units or pager.stations:
        return [r for r in runs if r.unit.code in pager.units or r.station.code in pager.stations]
    if _covers(pager, news.incident.jurisdiction_id):
        return list(runs)
    return [run for run in runs if _covers(pager, run.station.jurisdiction_id)]


def _covers(pager: Pager, jurisdiction_id: int) -> bool:
    place = Jurisdiction.by_key().get(jurisdiction_id)
    return any(each.pk == pager.jurisdiction_id for each in (place.lineage if place else ()))
