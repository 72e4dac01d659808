"""RSPREQ as a page."""

from typing import Any

from django.http import HttpResponse

from dispatch.audit.lookup import by_code
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.plans import rspreq as plans
from dispatch.plans.models import Nature
from dispatch.plans.plan_book import PlanBook
from dispatch.region.models import Jurisdiction, Zone, ZoneGroup
from dispatch.region.roles import Right
from dispatch.rules.errors import NotUnderstood, Unknown

CODES: dict[str, type[Nature | Jurisdiction | Zone]] = {
    "nature": Nature,
    "jurisdiction": Jurisdiction,
    "zone": Zone,
}


@console(Right.READ)
def rspreq(request: ConsoleRequest) -> HttpResponse:
    asked = {name: request.GET.get(name, "").strip()[:64] for name in CODES}
    als = request.GET.get("als", "").lower() in ("1", "on", "true", "yes")
    asked["at"] = request.GET.get("at", "").strip()[:64]
    in_use = {name: model.objects.filter(retired=False) for name, model in CODES.items()}
    if not asked["jurisdiction"]:
        first = plans.top_jurisdiction()
        asked["jurisdiction"] = first.code if first else ""
    context: dict[str, Any] = {"asked": asked, "als": als, "in_use": in_use}
    context["groups"] = ZoneGroup.objects.filter(retired=False)
    if not asked["nature"]:
        return page(request, "rspreq", context)
    try:
        context["answer"] = plans.rspreq(**asked, als=als, point=None)
    except NotUnderstood as refusal:
        context |= {"refusal": refusal, "near": _near_links(request, asked)}
        return page(request, "rspreq", context, status=400)
    return page(request, "rspreq", context)


def _near_links(request: ConsoleRequest, asked: dict[str, str]) -> list[tuple[str, str]]:
    """The same question, with each code that is near the first unknown one."""
    for name, model in CODES.items():
        try:
            if model is Nature:
                plans.find_nature(asked[name], PlanBook())
            elif model is Zone and asked[name]:
                PlanBook().area(asked[name])
            elif asked[name]:
                by_code(model, asked[name])
        except NotUnderstood as refusal:
            query, links = request.GET.copy(), []
            for code in refusal.suggestions if isinstance(refusal, Unknown) else ():
                query[name] = code
                links.append((code, query.urlencode()))
            return links
    return []
