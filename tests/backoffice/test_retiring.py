import pytest
from django.utils import timezone

from dispatch.backoffice.base.history import admin_url
from dispatch.incidents.models import UnitLog
from dispatch.plans.models import Plan, ResponseType
from dispatch.plans.usage import check_delete
from dispatch.region.models import Capability, Channel, Station, Unit
from dispatch.rules.errors import Conflict
from tests import builders
from tests.backoffice.pages import act, edit, errors_of, text_of, url_of

NAMED_IN_TEXT = [
    (Capability, "RES", "2 units (R2, R5)"),
    (Capability, "HM", "1 greater alarm"),
    (Unit, "E8", "1 response type (TRT (CTY))"),
    (Unit, "BC7", "3 stations"),
    (Channel, "A7", "1 jurisdiction (Suburb (SUB))"),
]


@pytest.fixture
def client(town, sign_in):
    builders.response_type("TRT", town, "ENG, (E8|L1)")
    return sign_in("admin")


@pytest.mark.parametrize(("model", "code", "use"), [*NAMED_IN_TEXT, (Station, "9", "1 unit (E9)")])
def test_something_in_use_is_not_deleted(client, model, code, use):
    row = model.objects.get(code=code)
    page = text_of(client.post(url_of(row, "delete"), {"post": "yes"}))
    assert use in page
    assert "Retire it instead" in page
    with pytest.raises(Conflict):
        check_delete(model.objects.get(code=code))


@pytest.mark.parametrize(("model", "code", "use"), NAMED_IN_TEXT)
def test_a_code_named_in_text_is_not_renamed(client, model, code, use):
    row = model.objects.get(code=code)
    assert use in errors_of(edit(client, row, code="NEW"))
    assert row.code == code


def test_a_code_that_is_only_part_of_a_named_one_can_be_renamed(client):
    capability = Capability.objects.create(code="EN")
    edit(client, capability, code="new")
    assert capability.code == "NEW"


def test_a_unit_is_deleted_only_if_it_has_never_worked(client):
    worked, new = Unit.objects.get(code="E2"), Unit.objects.get(code="E3")
    UnitLog.objects.create(unit=worked, station=worked.station, at=timezone.now())
    assert "Retire it instead" in text_of(client.post(url_of(worked, "delete"), {"post": "yes"}))
    assert client.post(url_of(new, "delete"), {"post": "yes"}).status_code == 302
    assert list(Unit.objects.filter(code__in=["E2", "E3"])) == [worked]


def test_an_unused_row_is_deleted_and_keeps_its_history(client):
    channel = Channel.objects.get(code="A1")
    client.post(url_of(channel, "delete"), {"post": "yes", "reason": "Licence lapsed"})
    assert not Channel.objects.filter(code="A1").exists()
    page = text_of(client.get(url_of(channel, "history")))
    assert "admin deleted channel A1 (deleted) Admin Bring back Reason: Licence lapsed" in page


def test_a_list_offers_no_unchecked_delete(client):
    data = {"action": "delete_selected", "post": "yes"}
    keys = list(Channel.objects.values_list("pk", flat=True))
    client.post(admin_url(Channel, "changelist"), data | {"_selected_action": keys})
    assert Channel.objects.count() == len(keys)


def test_list_actions_leave_history(client):
    units = list(Unit.objects.filter(code__in=["E1", "E2"]))
    act(client, "retire", *units, reason="Sold")
    assert all(unit.retired for unit in units)
    act(client, "restore", units[0])
    told = units[0].history.values_list("retired", "history_author", "history_change_reason")
    assert list(told[:2]) == [(False, "admin", ""), (True, "admin", "Sold")]


def test_no_plan_is_left_sending_a_retired_type(client):
    plan, sent = Plan.objects.get(nature__code="HOUSE"), ResponseType.objects.get(code="2-1")
    assert "still sent by 1 response plan (HOUSE in CTY)" in text_of(act(client, "retire", sent))
    act(client, "retire", plan)
    act(client, "retire", sent)
    assert "is retired" in text_of(act(client, "restore", plan))
    assert plan.retired
