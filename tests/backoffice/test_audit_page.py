import csv
import io
from datetime import UTC, datetime

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from dispatch.audit.editing import Source, editing
from dispatch.backoffice.base import audit_page
from dispatch.plans.models import Nature, Plan
from dispatch.region.models import Recipient, Station, Unit
from tests.backoffice.pages import edit, text_of

AUDIT = "/admin/audit/"


def listed(client, **asked):
    return [f"{e.action} {e.subject}" for e in client.get(AUDIT, asked).context["entries"]]


def test_a_deleted_row_shows_its_name_and_what_it_held(town, sign_in):
    client = sign_in("admin", "dana")
    with editing(Source.API, client.user, "Not ours"):
        Plan.objects.get(nature__code="HOUSE").delete()
        Nature.objects.get(code="HOUSE").delete()
    page = text_of(client.get(AUDIT, {"action": "deleted", "kind": "plan"}))
    assert "dana deleted response plan HOUSE in CTY (deleted) API" in page
    assert "Reason: Not ours" in page
    assert "Requirements 2 ENG, LAD, BC — Nature HOUSE House fire (deleted) —" in page


def test_filters_by_person_jurisdiction_and_kind(town, sign_in):
    dana, pat = sign_in("admin", "dana"), sign_in("planner", "pat", jurisdiction="SUB")
    edit(pat, Unit.objects.get(code="E9"), name="Nine")
    edit(dana, Unit.objects.get(code="E8"), station=Station.objects.get(code="1").pk)
    edit(dana, Nature.objects.get(code="TREE"), priority=4)
    assert listed(dana, person="dana") == ["Changed TREE Tree fire", "Changed E8"]
    assert listed(dana, person="dana", kind="unit") == ["Changed E8"]
    assert listed(dana, action="changed", jurisdiction="SUB") == ["Changed E8", "Changed E9"]
    assert listed(dana, action="changed", jurisdiction="CTY") == ["Changed E8"]


def test_dates_are_whole_days_in_the_readers_zone(town, clock, sign_in):
    clock.move_to(datetime(2031, 1, 3, 6, 59, 59, tzinfo=UTC))
    Nature.objects.get(code="TREE").save()
    clock.shift(1)
    Nature.objects.get(code="LOCK").save()
    client = sign_in("viewer")
    assert listed(client, start="2031-01-02", end="2031-01-02") == ["Changed TREE Tree fire"]
    assert listed(client, start="2031-01-03", end="9999-12-31") == ["Changed LOCK Lockout"]


@pytest.mark.parametrize(
    "query", ["start=soon", "start=2031-01-02&end=2031-01-01", "person=%00", "format=pdf"]
)
def test_a_bad_filter_is_refused_and_not_ignored(town, sign_in, query):
    assert sign_in("viewer").get(f"{AUDIT}?{query}").status_code == 400


def test_accounts_and_recipients_are_for_administrators(town, sign_in):
    admin, planner = sign_in("admin", "hidden-one"), sign_in("planner", jurisdiction="CTY")
    Recipient.objects.create(name="hidden-two", role="police", jurisdiction=town, email="a@b.org")
    for asked in ({}, {"format": "csv"}):
        assert all(n in admin.get(AUDIT, asked).text for n in ("hidden-one", "hidden-two"))
        assert "hidden-" not in planner.get(AUDIT, asked).text
    assert planner.get(AUDIT, {"kind": "user"}).status_code == 400
    assert sign_in("unit", unit="E1").get(AUDIT, follow=True).status_code == 403


def test_pages_miss_nothing_when_changes_share_a_time(clock, town, sign_in):
    client = sign_in("viewer")
    pages = client.get(AUDIT).context["page"].paginator
    seen = {
        (entry.opts.label, entry.record.pk)
        for number in pages.page_range
        for entry in client.get(AUDIT, {"p": number}).context["entries"]
    }
    assert len(seen) == pages.count > audit_page.PAGE_SIZE


@pytest.mark.parametrize("kind", ["plan", "unit"])
def test_a_page_makes_no_query_per_row(town, sign_in, monkeypatch, kind):
    client = sign_in("planner", jurisdiction="CTY")
    Plan.objects.all().delete()

    def queries(size):
        monkeypatch.setattr(audit_page, "PAGE_SIZE", size)
        with CaptureQueriesContext(connection) as captured:
            assert len(listed(client, kind=kind)) == size
        return len(captured)

    # The two are for links that only some rows have: an ALS response, and a parent.
    assert queries(14) <= queries(2) + 2


def test_exports_hold_each_field_and_keep_formulas_as_text(town, sign_in):
    client = sign_in("admin", "dana")
    edit(client, Nature.objects.get(code="TREE"), priority=4, category="Fire", reason="=1+1")
    text = client.get(AUDIT, {"person": "dana", "format": "csv"}).content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [(r["who"], r["row"], r["field"], r["before"], r["after"]) for r in rows] == [
        ("dana", "TREE Tree fire", "Category", "", "Fire"),
        ("dana", "TREE Tree fire", "Priority", "3", "4"),
    ]
    assert rows[0]["when"].endswith("-07:00")
    assert rows[0]["why"] == "'=1+1"
    book = client.get(AUDIT, {"person": "dana", "format": "xlsx"}).content
    sheet = openpyxl.load_workbook(io.BytesIO(book)).active
    assert (sheet.max_row, sheet["D2"].data_type) == (3, "s")


def test_an_export_past_the_limit_is_refused(town, sign_in, monkeypatch):
    monkeypatch.setattr(audit_page, "EXPORT_LIMIT", 5)
    response = sign_in("viewer").get(AUDIT, {"format": "csv", "kind": "nature"})
    assert response.status_code == 400
    assert "at most 5 changes, not 7" in text_of(response)
