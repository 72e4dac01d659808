"""Fills zones' station orders from travel times, once their editor has seen what would change."""

import hashlib
from typing import Any, NamedTuple

from django.contrib import admin, messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.template.response import TemplateResponse

from dispatch.audit.editing import Source, current_edit, editing
from dispatch.backoffice.base.base import Rows
from dispatch.backoffice.site import editor
from dispatch.region.models import Zone
from dispatch.region.permissions import may_edit
from dispatch.region.station_orders import measured_by, proposed_orders
from dispatch.rules.errors import Refused


class Proposal(NamedTuple):
    zone: Zone
    order: list[str]

    @property
    def replaces(self) -> bool:
        """Whether more than a first-due station has been set."""
        return self.zone.station_order not in ([], self.order[:1])


@admin.display(description="From travel times")
def proposed_order(zone: Zone) -> str:
    order = proposed_orders([zone]).get(zone) if zone.pk else None
    context = {"order": " ".join(order), "by": measured_by()} if order else {}
    return render_to_string("admin/region/proposed_order.html", context)


@admin.action(description="Fill station order from road times", permissions=["change"])
def fill_station_order(table: Any, request: HttpRequest, selected: Rows) -> HttpResponse | None:
    zones = list(selected.select_related("jurisdiction"))
    own = [zone for zone in zones if may_edit(editor(request), zone)]
    orders, by = proposed_orders(own), measured_by()
    changes = [Proposal(*pair) for pair in orders.items() if pair[0].station_order != pair[1]]
    seen = [(zone.pk, zone.version, order) for zone, order in changes]
    fingerprint = hashlib.sha256(repr(seen).encode()).hexdigest()
    if request.POST.get("shown") == fingerprint:
        chosen = [each for each in changes if "replace" in request.POST or not each.replaces]
        try:
            _save(request, chosen, by)
        except Refused as refusal:
            table.message_user(request, f"Nothing was changed. {refusal}", messages.ERROR)
        else:
            done = f"Station orders filled {by}: {len(chosen):,}."
            if kept := len(changes) - len(chosen):
                done += f" Already set, and left as they were: {kept:,}."
            table.message_user(request, done, messages.SUCCESS)
        return None
    context = {
        **table.admin_site.each_context(request),
        "title": "Fill station orders",
        "opts": table.opts,
        "by": by,
        "changes": sorted(changes, key=lambda each: not each.replaces),
        "replaced": sum(each.replaces for each in changes),
        "unchanged": len(orders) - len(changes),
        "unplaced": [zone for zone in own if zone not in orders],
        "not_yours": len(zones) - len(own),
        "shown": fingerprint,
        "ticked": request.POST.getlist(ACTION_CHECKBOX_NAME),
    }
    return TemplateResponse(request, "admin/region/station_orders.html", context)


@transaction.atomic
def _save(request: HttpRequest, changes: list[Proposal], by: str) -> None:
    rows = Zone.objects.filter(pk__in=[each.zone.pk for each in changes]).order_by("pk")
    versions = dict(rows.select_for_update(no_key=True).values_list("pk", "version"))
    with editing(Source.ADMIN, editor(request), current_edit().reason or f"Filled {by}"):
        for zone, order in changes:
            # At the same version it is still the editor's own, and only its order changes.
            if versions.get(zone.pk) != zone.version:
                raise Refused(f"Someone changed {zone} meanwhile.")
            zone.station_order = order
            zone.save(update_fields=["station_order"])
