import pytest

from dispatch.backoffice.base.history import admin_url
from dispatch.plans.models import Mode, Nature, Plan, ResponseType
from dispatch.region.models import Unit
from tests.backoffice.pages import edit, errors_of, open_form, revert_url, submit, text_of


def newest(client, **asked):
    return client.get("/admin/audit/", asked).context["entries"][0]


@pytest.fixture
def deletion(town):
    Plan.objects.get(nature__code="HOUSE").delete()
    return Plan.history.order_by("history_id").last()


def test_a_change_is_reverted_from_the_audit_page(town, sign_in):
    client, unit = sign_in("planner", jurisdiction="SUB"), Unit.objects.get(code="E9")
    edit(client, unit, capabilities="LAD")
    submit(client, client.get(newest(client).undo.url).url)
    assert Unit.objects.get(code="E9").capabilities == ["ENG", "BLS"]


def test_a_deleted_row_comes_back_once_and_its_history_goes_on(deletion, sign_in):
    client = sign_in("planner", "pat", jurisdiction="CTY")
    form = client.get(newest(client).undo.url).url
    values = open_form(client, form)
    assert client.post(form, values).status_code == 302
    plan = Plan.objects.get(nature__code="HOUSE")
    assert (plan.pk, plan.version, plan.response_type.code) == (deletion.id, 2, "2-1")
    entry = newest(client)
    assert (entry.action, entry.record.history_author) == ("Brought back", "pat")
    assert newest(client, action="deleted").undo is None
    assert client.post(form, values).status_code == 404


def test_bringing_back_meets_the_ordinary_checks(deletion, town, sign_in):
    client, still = sign_in("admin"), ResponseType.objects.get(code="ST")
    Plan.objects.create(nature_id=deletion.nature_id, jurisdiction=town, response_type=still)
    form = client.get(newest(client, action="deleted").undo.url).url
    assert "already has a plan there" in errors_of(submit(client, form))


@pytest.mark.parametrize(("role", "scope"), [("viewer", {}), ("planner", {"jurisdiction": "SUB"})])
def test_nobody_brings_back_what_they_may_not_edit(deletion, sign_in, role, scope):
    client, form = sign_in(role, **scope), f"{admin_url(Plan, 'add')}?revert={deletion.pk}"
    values = open_form(sign_in("admin"), form)
    assert newest(client).undo is None
    for url in (form, revert_url(Plan(pk=deletion.id), deletion)):
        assert client.post(url, values).status_code == 403
    assert not Plan.objects.filter(nature__code="HOUSE").exists()


def test_a_link_that_is_gone_is_named(town, sign_in):
    client, storm = sign_in("admin"), Mode.objects.create(code="STORM", name="Storm")
    still, house = ResponseType.objects.get(code="ST"), Nature.objects.get(code="HOUSE")
    storm.plans.create(nature=house, jurisdiction=town, response_type=still).delete()
    storm.delete()
    page = client.get(newest(client, kind="plan").undo.url, follow=True)
    assert "Mode was Storm (deleted), which cannot be picked now" in text_of(page)


def test_undoing_an_addition_deletes_what_is_unused_and_retires_the_rest(town, sign_in):
    client = sign_in("admin")
    assert "Retire it instead" in text_of(client.get(newest(client, kind="nature").undo.url))
    Nature.objects.create(code="NEW", description="New")
    client.post(newest(client).undo.url, {"post": "yes", "reason": "Typo"})
    entry = newest(client)
    assert (entry.subject, entry.record.history_change_reason) == ("NEW New (deleted)", "Typo")
    assert newest(client, kind="user").undo is None
