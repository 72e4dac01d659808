import pytest

from dispatch.backoffice.base.history import admin_url
from dispatch.plans.models import Milestone, Nature, Plan
from dispatch.region.models import Capability, Channel, Jurisdiction, Station, Unit, User, Zone
from dispatch.region.permissions import may_edit, require_edit
from dispatch.rules.errors import Forbidden
from tests.backoffice.pages import (
    act,
    edit,
    errors_of,
    open_form,
    revert_url,
    submit,
    text_of,
    url_of,
)


@pytest.fixture
def planner(town, sign_in):
    return sign_in("planner", jurisdiction="SUB")


def test_a_planner_edits_only_their_own_rows(town, planner):
    suburb = planner.user.jurisdiction
    lake = Zone.objects.create(code="LAKE", name="Lake", jurisdiction=town)
    own = [suburb, Station.objects.get(code="7"), Unit.objects.get(code="E7")]
    others = [town, planner.user, Unit.objects.get(code="E1"), Plan(jurisdiction=suburb, zone=lake)]
    others += [model.objects.first() for model in (Nature, Capability, Channel, Milestone, Plan)]
    assert [row for row in [*own, *others] if may_edit(planner.user, row)] == own
    for row in own:
        edit(planner, row, notes="Checked")
        assert row.notes == "Checked"


@pytest.mark.parametrize("model", [Nature, Capability, Jurisdiction, User])
def test_a_planner_adds_nothing_to_the_regions_tables(planner, model):
    assert planner.post(admin_url(model, "add"), {}).status_code == 403


def test_a_row_cannot_be_moved_in_or_out(town, planner):
    ours, theirs = Unit.objects.get(code="E7"), Unit.objects.get(code="E1")
    assert errors_of(edit(planner, ours, station=theirs.station_id))
    assert errors_of(edit(planner, ours.station, jurisdiction=town.pk))
    assert edit(planner, theirs, station=ours.station_id).status_code == 403
    assert (ours.station.code, theirs.station.code) == ("7", "1")


@pytest.mark.parametrize(("unit", "station"), [("E1", "7"), ("E7", "1")])
def test_the_rule_judges_a_row_before_and_after(planner, unit, station):
    row = Unit.objects.get(code=unit)
    row.station = Station.objects.get(code=station)
    with pytest.raises(Forbidden, match="only what belongs to Suburb"):
        require_edit(planner.user, row)


def test_a_planner_cannot_make_a_row_region_wide(planner):
    add = admin_url(Channel, "add")
    assert "only what belongs to Suburb" in errors_of(
        submit(planner, add, code="X", jurisdiction="")
    )
    submit(planner, add, code="X")
    assert Channel.objects.get(code="X").jurisdiction.code == "SUB"


def test_a_list_action_with_anothers_row_changes_nothing(planner):
    units = list(Unit.objects.filter(code__in=["E7", "E1"]))
    assert "Nothing was changed. E1" in text_of(act(planner, "retire", *units))
    assert not any(unit.retired for unit in units)


def test_revert_moves_nothing_in_or_out(planner, sign_in):
    came, left = Unit.objects.get(code="E1"), Unit.objects.get(code="E7")
    administrator, stations = sign_in("admin"), (left.station_id, came.station_id)
    for unit, station in zip((came, left), stations, strict=True):
        edit(administrator, unit, station=station)
    assert planner.post(revert_url(left, left.history.last())).status_code == 403
    form = planner.get(revert_url(came, came.history.last())).url
    assert errors_of(planner.post(form, open_form(planner, form)))
    assert Unit.objects.get(code="E1").station.code == "7"


def test_a_blank_policy_shows_what_it_inherits(town, planner, sign_in):
    edit(sign_in("admin"), town, ack_seconds=45)
    page = url_of(planner.user.jurisdiction)
    assert "Blank means 45 s (from CTY)" in text_of(planner.get(page))
    assert "Blank means 120 s (the default)" in text_of(planner.get(page))
    assert "Ask to acknowledge after 45 s (from CTY)" in text_of(sign_in("viewer").get(page))


def test_only_an_administrator_changes_a_parent(town, planner, sign_in):
    suburb = Jurisdiction.objects.get(code="SUB")
    edit(planner, suburb, parent="", notes="Checked")
    assert (suburb.parent, suburb.notes) == (town, "Checked")

    body = {"parent": None, "version": suburb.version}
    url = f"/api/v1/config/jurisdictions/{suburb.pk}/"
    refusal = planner.patch(url, body, content_type="application/json")
    assert refusal.status_code == 403
    assert "Only an administrator" in refusal.json()["detail"]
    assert (
        sign_in("admin").patch(url, body, content_type="application/json").json()["parent"] is None
    )
