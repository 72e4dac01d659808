"""The look and menu of the admin."""

from typing import Any

from django.urls import reverse_lazy


def _page(title: str, icon: str, table: str, **options: str) -> dict[str, Any]:
    link = reverse_lazy(f"admin:{table}_changelist")
    return {"title": title, "icon": icon, "link": link, **options}


def _in_plans_table(request: Any) -> bool:
    """The matrix and the checks lie under the table's path, and have menu lines of their own."""
    return str(request.resolver_match.url_name).startswith("plans_plan_")


_MENU = [
    {
        "items": [
            {"title": "Back to the consoles", "icon": "arrow_back", "link": "/", "active": False},
            {"title": "Overview", "icon": "history", "link": reverse_lazy("admin:index")},
            {"title": "Audit", "icon": "manage_search", "link": reverse_lazy("admin:audit")},
            {
                "title": "Imports",
                "icon": "upload_file",
                "link": reverse_lazy("admin:imports"),
                "permission": "dispatch.backoffice.site.configures",
            },
            {
                "title": "Connections",
                "icon": "cable",
                "link": reverse_lazy("admin:connections"),
                "permission": "dispatch.backoffice.site.administers",
            },
            {
                "title": "Moving in",
                "icon": "checklist",
                "link": reverse_lazy("admin:moving_in"),
                "permission": "dispatch.backoffice.site.administers",
            },
        ]
    },
    {
        "title": "Plans",
        "items": [
            {"title": "Plan matrix", "icon": "grid_on", "link": reverse_lazy("admin:plans_matrix")},
            {"title": "Plan checks", "icon": "rule", "link": reverse_lazy("admin:plans_checks")},
            _page("Response plans", "assignment", "plans_plan") | {"active": _in_plans_table},
            _page("Drafts", "edit_note", "drafts_draft"),
            _page("Response types", "stacks", "plans_responsetype"),
            _page("Nature codes", "label", "plans_nature"),
            _page("Greater alarms", "notifications_active", "plans_greateralarm"),
            _page("Modes", "thunderstorm", "plans_mode"),
            _page("Incident statuses", "local_fire_department", "plans_incidentstatus"),
            _page("Milestones", "flag", "plans_milestone"),
            _page("Checklists", "checklist", "plans_checklist"),
            _page("Checklist items", "check_box", "plans_checklistitem"),
            _page("Radio terms", "menu_book", "plans_radioterm"),
            _page("Voice scripts", "campaign", "plans_voicescript"),
            _page("Unit status names", "badge", "plans_statusname"),
            _page("NERIS times", "ios_share", "plans_neristime"),
        ],
    },
    {
        "title": "Region",
        "items": [
            _page("Jurisdictions and timers", "timer", "region_jurisdiction"),
            _page("Stations", "home_work", "region_station"),
            _page("Units", "fire_truck", "region_unit"),
            {
                "title": "Trackers",
                "icon": "satellite_alt",
                "link": reverse_lazy("admin:trackers"),
                "permission": "dispatch.backoffice.site.administers",
            },
            _page("Scheduled crews", "groups", "region_staffing"),
            _page("Capabilities", "construction", "region_capability"),
            _page("Channels", "cell_tower", "region_channel"),
            _page("Zones", "map", "region_zone"),
            _page("Zone groups", "workspaces", "region_zonegroup"),
            _page("Schedules", "schedule", "region_schedule"),
            _page("Boundaries", "pentagon", "region_boundary"),
            _page("Places", "location_on", "region_place"),
            _page("Street aliases", "signpost", "geo_streetalias"),
            _page("Hospitals", "local_hospital", "region_hospital"),
            _page("Premise notes", "warning", "region_premisenote"),
            _page("Coverage minimums", "shield", "region_coverageminimum"),
            _page(
                "Pagers",
                "notifications_active",
                "region_pager",
                permission="dispatch.backoffice.site.administers",
            ),
            _page(
                "Recipients",
                "mail",
                "region_recipient",
                permission="dispatch.backoffice.site.administers",
            ),
            _page(
                "NERIS connections",
                "cloud_upload",
                "region_nerisconnection",
                permission="dispatch.backoffice.site.administers",
            ),
            {
                "title": "Web push",
                "icon": "phonelink_ring",
                "link": reverse_lazy("admin:web_push"),
                "permission": "dispatch.backoffice.site.administers",
            },
            _page(
                "Accounts",
                "group",
                "region_user",
                permission="dispatch.backoffice.site.administers",
            ),
        ],
    },
]

UNFOLD = {
    "SITE_TITLE": "Alarmroom",
    "SITE_HEADER": "Alarmroom",
    "SITE_SUBHEADER": "Configuration",
    "SITE_SYMBOL": "local_fire_department",
    "SITE_URL": "/",
    "STYLES": [
        "/static/admin-extra/admin.css",
        "/static/admin-extra/drafts.css",
        "/static/admin-extra/theme.css",
        "/static/console/outage.css",
    ],
    "SCRIPTS": ["/static/admin-extra/theme.js", "/static/console/outage.js"],
    "SITE_FAVICONS": [{"rel": "icon", "href": "/static/console/icon.svg"}],
    "SIDEBAR": {"navigation": _MENU},
}
