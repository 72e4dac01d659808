"""Every role, and nobody, against every admin route by GET and by POST."""

from copy import deepcopy
from datetime import UTC
from functools import cache

import pytest
from django.apps import apps
from django.contrib.auth.backends import ModelBackend
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.http import HttpResponse
from django.test import Client
from django.urls import reverse

from dispatch.drafts.models import Draft
from dispatch.exchange.models import Import
from dispatch.exchange.tables import TABLES
from dispatch.exchange.tables.catalog import Catalog
from dispatch.plans.models import Plan
from dispatch.region.models import Boundary, Jurisdiction, Token, Unit, User
from dispatch.region.roles import Role
from tests.backoffice.pages import url_of
from tests.backoffice.test_admin_pages import filled  # noqa: F401
from tests.web.permissions.routes import admin_routes

SCOPES = {"planner": {"jurisdiction": "CTY"}, "unit": {"unit": "E1"}, "station": {"station": "1"}}
QUERIES = {
    "autocomplete": "?app_label=region&model_name=unit&field_name=station",
    "search": "?s=plan",
}
# What only draws an answer, and an empty result for each. Thousands of pages would take minutes.
DRAWING = {
    "django.template.backends.django.Template.render": str,
    "unfold.sites.UnfoldAdminSite.each_context": dict,
    "dispatch.backoffice.site.zone_of": lambda: UTC,
    "dispatch.backoffice.site.described": list,
    "dispatch.backoffice.base.history.entries": list,
    "dispatch.backoffice.base.audit_page.described": list,
    "dispatch.backoffice.exchange.lists.contents": list,
    "dispatch.backoffice.exchange.lists.download": HttpResponse,
    "dispatch.backoffice.plans.checks.findings": list,
}


class Site:
    """One row of each table, all the planner's where they can be, and a request for each route."""

    def __init__(self, town, sign_in):
        self.people = {role: sign_in(role, **SCOPES.get(role, {})) for role in Role.values}
        self.people["neighbour"] = sign_in("planner", "neighbour", jurisdiction="SUB")
        self.people["anonymous"] = Client()
        self.rows = {table.model: table.model.objects.first() for table in TABLES}
        for row in self.rows.values():
            if getattr(row, "jurisdiction", town) is None:
                row.jurisdiction = town
                row.save()
        self.rows[Boundary] = Boundary.objects.get()  # of one of the planner's zones
        self.rows[User] = sign_in("viewer", "someone").user
        self.draft = self.rows[Draft] = self._draft(town)
        sender = self.people["planner"].user
        self.imported = Import.objects.create(kind="units", user=sender, status="applied")
        self.on_file, self.start = contents(), transaction.savepoint()

    def _draft(self, town):
        author, unit = self.people["planner"].user, self.rows[Unit]
        draft = Draft.objects.create(name="Names", author=author, jurisdiction=town)
        change = {"before": {"name": ""}, "after": {"name": "One"}}
        draft.edits.create(table="region.unit", key=unit.pk, author=author, **change)
        return draft

    def url(self, route):
        row = self.rows.get(route.model, self.draft)
        parts = dict.fromkeys(["object_id", "key", "pk", "_0"], row.pk) | {
            "_1": hasattr(row, "history") and row.history.first().pk,
            "token": Token.objects.get(user=self.rows[User]).pk,
            "number": self.imported.pk,
            "app_label": "plans",
            "content_type_id": 1,
            "url": "nothing/",
        }
        return route.template % parts + QUERIES.get(route.kind, "")

    def posts(self, route):
        """Bodies that take effect, if the route lets them."""
        row = self.rows.get(route.model)
        match route.kind:
            case "changelist":
                return [{"action": "retire", "_selected_action": row.pk}]
            case "change":
                typed = self._form(row) | {"notes": "Changed"}
                to_draft = typed | {"_draft": "1", "draft": self.draft.pk}
                return [typed, to_draft] if route.model in (Plan, Unit, Jurisdiction) else [typed]
            case "import" if row:
                return [{"file": self._file(row)}]
            case "moving_in_agency":
                return [{"name": "New", "timezone": "America/Denver"}]
            case "drafts_draft_change":
                return [{"do": "publish", "revision": 0}, {"do": "discard"}]
        return [{"post": "yes", "code": "NEW", "name": "New"}]

    def _form(self, row):
        form = self.people["admin"].get(url_of(row)).context_data["adminform"].form
        return {f.name: f.value() for f in form if f.value() is not None and f.value() is not False}

    def _file(self, row):
        table = next(table for table in TABLES if table.model is type(row))
        cells = table.cells(row, Catalog()) | {"notes": "Changed"}
        lines = [",".join(f'"{cell}"' for cell in line) for line in (cells, cells.values())]
        return SimpleUploadedFile("rows.csv", "\n".join(lines).encode())

    def attempt(self, who, url, body):
        """Whether they were let in, and whether anything changed. It is then undone."""
        client, statements = self.people[who], []

        def note(execute, sql, *rest):
            statements.append(sql.split(None, 1)[0])
            return execute(sql, *rest)

        cookies = deepcopy(client.cookies)
        with connection.execute_wrapper(note):
            answer = client.get(url) if body is None else client.post(url, deepcopy(body))
        changed = False
        if {"INSERT", "UPDATE", "DELETE"}.intersection(statements):
            changed = contents() != self.on_file
            transaction.savepoint_rollback(self.start)
        client.cookies = cookies
        signing_in = tuple(f"{reverse(name)}?next=" for name in ("login", "admin:login"))
        turned_away = answer.status_code == 403 or answer.get("Location", "").startswith(signing_in)
        return not turned_away, changed


def contents():
    """A digest of each of our tables."""
    ours = [m._meta.db_table for m in apps.get_models() if m.__module__.startswith("dispatch.")]
    digests = (f"(SELECT sum(hashtext(t::text)) FROM {table} t)" for table in ours)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(digests)}")
        return cursor.fetchone()


@pytest.fixture
def site(town, filled, sign_in, monkeypatch, settings):  # noqa: F811
    settings.SESSION_ENGINE = "django.contrib.sessions.backends.signed_cookies"
    for name, result in DRAWING.items():
        monkeypatch.setattr(name, lambda *args, result=result, **kwargs: result())
    account = cache(lambda key: User.objects.get(pk=key))
    monkeypatch.setattr(ModelBackend, "get_user", staticmethod(account))
    return Site(town, sign_in)


def test_every_route_lets_in_only_its_roles_and_only_owners_change_anything(site):
    faults, effective = [], set()
    for route in admin_routes():
        rule, url = route.rule, site.url(route)
        for body in (None, *site.posts(route)):
            outcomes = {who: site.attempt(who, url, body) for who in site.people}
            let_in = {who for who, (entered, _) in outcomes.items() if entered}
            changers = {who for who, (_, changed) in outcomes.items() if changed}
            method, may_enter = ("GET", rule.get) if body is None else ("POST", rule.post)
            if wrong := let_in ^ may_enter:
                faults.append(f"{method} {url}: wrongly let in or kept out: {sorted(wrong)}")
            if wrong := changers - (set() if body is None else rule.change):
                faults.append(f"{method} {url}: changed by {sorted(wrong)}")
            if changers and changers == rule.change:
                effective.add(route.kind)
    assert faults == []
    # "Nothing changed" proves something only if the same request works for those who may.
    assert effective == {route.kind for route in admin_routes() if route.rule.change}
