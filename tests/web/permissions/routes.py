"""The admin's URL map, and the rule for each route. A route with no rule fails the test."""

from dataclasses import dataclass
from typing import Any

from django.contrib import admin
from django.utils.regex_helper import normalize

from dispatch.geo.models import StreetAlias
from dispatch.plans.models import Mode, Nature
from dispatch.region.models import (
    Capability,
    Jurisdiction,
    NerisConnection,
    Pager,
    PremiseNote,
    Recipient,
    Schedule,
    User,
)
from dispatch.region.roles import Role

# The rows under test are the planner's. The neighbour is the planner of another jurisdiction.
SIGNED_IN = {*Role.values, "neighbour"}
ADMIN = {"admin"}
OWNERS = ADMIN | {"planner"}
PLANNERS = OWNERS | {"neighbour"}
READERS = PLANNERS | {"viewer", "dispatcher", "tro", "supervisor"}


@dataclass(frozen=True)
class Rule:
    """Who is let in by each method, and whose POST may change anything. A GET never may."""

    get: set[str]
    post: set[str]
    change: set[str] = frozenset()


def only(people):
    return Rule(people, people)


SITE_RULES = {
    **dict.fromkeys(
        [
            "index",
            "app_list",
            "login",
            "search",
            "autocomplete",
            "jsi18n",
            "view_on_site",
            "password_change",
            "password_change_done",
            "not_found",
            "audit",
            "plans_matrix",
            "plans_checks",
            "plans_names",
            "plans_read_back",
            "plans_trial",
            "drafts_draft_changelist",
        ],
        only(READERS),
    ),
    "import": only(PLANNERS),
    "imports": only(PLANNERS),
    "import_undo": Rule(OWNERS, OWNERS, OWNERS),
    **dict.fromkeys(
        ["moving_in", "moving_in_starter", "moving_in_test_call", "moving_in_blank"], only(ADMIN)
    ),
    "connections": only(ADMIN),
    "moving_in_agency": Rule(ADMIN, ADMIN, ADMIN),
    "trackers": only(ADMIN),
    "region_pager_preview": only(ADMIN),
    "web_push": only(ADMIN),
    "logout": only(SIGNED_IN),
    "drafts_draft_add": Rule(PLANNERS, PLANNERS, PLANNERS),
    "drafts_draft_change": Rule(READERS, OWNERS, OWNERS),
    "review_preview": Rule(READERS, OWNERS, OWNERS),
    "region_user_issue_token": Rule(READERS, ADMIN, ADMIN),  # A GET is answered with 405.
    "region_user_issue_link": Rule(READERS, ADMIN, ADMIN),
    "region_user_revoke_token": Rule(READERS, ADMIN, ADMIN),
}


def readers_of(model):
    if model is NerisConnection:
        return ADMIN
    return {User: ADMIN, Pager: ADMIN, Recipient: ADMIN, PremiseNote: READERS - {"viewer"}}.get(
        model, READERS
    )


def table_rules(model):
    readers = readers_of(model)
    regional = model in (User, Pager, Recipient, Nature, Capability, Mode, Schedule, StreetAlias)
    regional |= model is NerisConnection
    owners, planners = (ADMIN, ADMIN) if regional else (OWNERS, PLANNERS)
    adders = ADMIN if model is Jurisdiction else planners
    deleters = set() if model is User else owners
    return {
        "changelist": Rule(readers, readers, owners),
        "add": Rule(adders, adders, adders),
        "change": Rule(readers, owners, owners),
        "delete": Rule(deleters, deleters, deleters),
        "history": only(readers),
        "simple_history": only(owners),
        "import": Rule(planners, planners, owners),
        "export_csv": only(readers),
        "export_xlsx": only(readers),
        "to_change": only(READERS),
    }


@dataclass(frozen=True)
class Route:
    template: str
    name: str | None
    model: Any

    @property
    def kind(self):
        """Its name, less its table's if every table has such a route."""
        if self.name is None:
            return "to_change" if self.model else "not_found"
        if self.model is None or self.name in SITE_RULES:
            return self.name
        return self.name.removeprefix(self.model._meta.label_lower.replace(".", "_") + "_")

    @property
    def rule(self):
        rules = SITE_RULES | (table_rules(self.model) if self.model else {})
        assert self.kind in rules, f"Say in {__name__} who may use {self.template}"
        return rules[self.kind]


def admin_routes():
    tables = {f"{m._meta.app_label}/{m._meta.model_name}/": m for m in admin.site._registry}

    def walk(patterns, prefix):
        for each in patterns:
            path = prefix + normalize(each.pattern.regex.pattern)[0][0]
            if hasattr(each, "url_patterns"):
                yield from walk(each.url_patterns, path)
            else:
                yield Route(f"/admin/{path}", each.name, tables.get(prefix))

    return list(walk(admin.site.get_urls(), ""))
