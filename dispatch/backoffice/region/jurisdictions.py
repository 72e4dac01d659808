from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.template.defaultfilters import yesno
from django.utils.html import format_html

from dispatch.backoffice.base.base import AuditedAdmin, Rows, Section
from dispatch.backoffice.base.forms import AuditedForm
from dispatch.backoffice.plans.checks import CheckedAdmin
from dispatch.backoffice.region.boundaries import drawn
from dispatch.backoffice.region.station_orders import fill_station_order, proposed_order
from dispatch.region.models import Channel, Jurisdiction, Place, PremiseNote, Zone
from dispatch.region.policy import Policy

POLICY_SECTIONS = {
    "Clock and radio": ("timezone", "tactical_channels"),
    "A unit that does not answer": (
        "ack_seconds",
        "ack_attempts",
        "cover_seconds",
        "cover_mode",
        "cover_from",
        "no_contact_seconds",
    ),
    "Elapsed-time notices": (
        "elapsed_from",
        "elapsed_first_seconds",
        "elapsed_every_seconds",
        "elapsed_last_seconds",
    ),
    "Availability": (
        "aoi_seconds",
        "position_fresh_seconds",
        "routine_reasons",
        "live_count_seconds",
    ),
    "Calls": ("waiting_seconds", "duplicate_feet", "closer_seconds", "hospital_seconds"),
    "Aid and alarms": ("aid_group", "dispatched", "working_first_alarm"),
    "ALL CALL and move-ups": (
        "company_types",
        "all_call_companies",
        "outlying_units",
        "area_miles",
    ),
    "Coverage": ("coverage_seconds", "coverage_type", "compromised_percent", "uncovered_seconds"),
    "Records": ("report_pattern",),
    "Response-time targets": (
        "processing_seconds",
        "fire_turnout_seconds",
        "ems_turnout_seconds",
        "first_engine_seconds",
        "full_assignment_seconds",
        "ems_words",
    ),
    "An effective force": (
        "career_force",
        "career_force_seconds",
        "volunteer_force",
        "volunteer_force_seconds",
        "volunteer_force_percent",
    ),
}


def resolved(name: str, lineage: list[Jurisdiction]) -> str:
    """A policy's value along a lineage, with where it comes from: "60 s (from PHX)"."""
    value = getattr(Policy.inherited(lineage), name)
    if isinstance(value, bool):
        value = yesno(value)
    field: Any = Jurisdiction._meta.get_field(name)
    text = (
        " ".join(value) if isinstance(value, tuple) else dict(field.flatchoices).get(value, value)
    )
    unit = " s" if name.endswith("_seconds") else ""
    giver = next((row for row in lineage if getattr(row, name) not in field.empty_values), None)
    origin = f"from {giver.code}" if giver else "the default"
    return f"{'none' if text == '' else text}{unit} ({origin})"


def in_effect(name: str) -> Callable[[Jurisdiction], str]:
    """A read-only field that shows a policy whether it is the row's own or inherited."""

    def shown(row: Jurisdiction) -> str:
        return resolved(name, row.lineage).removesuffix(f" (from {row.code})")

    field: Any = Jurisdiction._meta.get_field(name)
    shown.__name__ = f"{name}_in_effect"
    return admin.display(description=field.verbose_name)(shown)


class JurisdictionForm(AuditedForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "parent" in self.fields and not self.editor.is_superuser:
            self.fields["parent"].disabled = True
            self["parent"].help_text = "Only an administrator may change it."
        ancestors = self.instance.lineage[1:]
        for name in self.fields.keys() & Policy.__dataclass_fields__.keys():
            field: Any = self.fields[name]
            inherited = resolved(name, ancestors)
            if hasattr(field, "choices"):
                field.choices = [("", inherited), *field.choices[1:]]
            elif hasattr(field.widget, "choices"):  # yes or no
                field.widget.choices = [("unknown", inherited), *field.widget.choices[1:]]
            else:
                field.widget.attrs["placeholder"] = inherited
            self[name].help_text = format_html("{} Blank means {}.", field.help_text, inherited)


@admin.register(Jurisdiction)
class JurisdictionAdmin(CheckedAdmin):
    form = JurisdictionForm
    list_display = (
        "code",
        "name",
        "parent",
        *map(in_effect, ("tactical_channels", "ack_seconds", "cover_seconds")),
    )
    search_fields = ("code", "name")
    readonly_fields = (drawn,)

    def get_queryset(self, request: HttpRequest) -> Rows:
        rows: Rows = super().get_queryset(request)
        return rows.select_related("parent__parent__parent")

    def sections(self, row: Any, editable: bool) -> list[Section]:
        return [
            (None, {"fields": ("code", "name", "parent")}),
            *(
                (title, {"fields": names if editable else [in_effect(name) for name in names]})
                for title, names in POLICY_SECTIONS.items()
            ),
            ("Boundary", {"fields": (drawn,)}),
        ]


@admin.register(Zone)
class ZoneAdmin(AuditedAdmin):
    list_display = ("code", "name", "jurisdiction")
    actions = (*AuditedAdmin.actions, fill_station_order)
    readonly_fields = (drawn, proposed_order)
    fieldsets = (
        (None, {"fields": ("code", "name", "jurisdiction", "reaches")}),
        (
            "Who responds",
            {"fields": ("enhanced_aid", "one_way_aid", "station_order", proposed_order)},
        ),
        (
            "Where it is",
            {
                "description": "The ground that is within all the limits given, a boundary too.",
                "fields": (
                    drawn,
                    *("latitude", "longitude", "radius_miles"),
                    *("border_of", "border_miles"),
                ),
            },
        ),
    )
    list_filter = ("jurisdiction",)
    search_fields = ("code", "name")


@admin.register(Place)
class PlaceAdmin(AuditedAdmin):
    fields = ("name", "address", "jurisdiction", "zone", "latitude", "longitude")
    list_display = ("name", "address", "jurisdiction", "zone", "latitude", "longitude")
    list_select_related = ("jurisdiction", "zone")
    list_filter = ("jurisdiction", "zone")
    search_fields = ("name", "address")


@admin.register(PremiseNote)
class PremiseNoteAdmin(AuditedAdmin):
    list_display = ("address", "kind", "text", "key", "jurisdiction")
    list_select_related = ("jurisdiction",)
    list_filter = ("kind", "jurisdiction")
    search_fields = ("address", "key", "text")


@admin.register(Channel)
class ChannelAdmin(AuditedAdmin):
    list_display = ("code", "name", "jurisdiction", "tx_mhz", "rx_mhz", "tone_hz")
    list_select_related = ("jurisdiction",)
    list_filter = ("jurisdiction",)
    search_fields = ("code", "name")
