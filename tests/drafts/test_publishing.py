from dispatch.audit.changes import values_of
from dispatch.plans.models import GreaterAlarm, Nature, Plan, ResponseType
from dispatch.region.models import Station, Unit
from tests import builders
from tests.backoffice.pages import edit, submit, text_of, url_of
from tests.backoffice.test_admin_pages import history_size
from tests.drafts.pages import Drafter, nature, plan, unit


def configuration():
    tables = (Nature, Plan, ResponseType, GreaterAlarm, Station, Unit)
    return {(t, row.pk): values_of(t, row) for t in tables for row in t.objects.all()}


def test_additions_changes_and_deletions_are_published_and_rolled_back(chief, town):
    before = configuration()
    chief.save(plan(), requirements="4 ENG")
    chief.save(unit("E9"), retired="on")
    station = chief.save(Station, code="4", jurisdiction=town.pk, **builders.north(4))
    chief.save(Unit, code="E4", station=station, capabilities="ENG")
    chief.save(plan(), requirements="4 ENG, E4")  # an earlier edit now needs a later one
    chief.delete(plan("DRILL"))
    chief.delete(nature("DRILL"))
    assert configuration() == before

    assert "Published." in chief.press("publish")
    assert plan().response_type.requirements == "4 ENG, E4"
    assert (unit("E4").state.status, unit("E9").retired) == ("in_quarters", True)
    assert not Nature.objects.filter(code="DRILL").exists()

    assert "Rolled back." in chief.press("roll_back")
    assert configuration() == before
    assert [record.version for record in nature("DRILL").history.all()] == [2, 1, 1]

    chief.press("reopen")
    assert "Published." in chief.press("publish")


def test_history_names_the_author_the_draft_and_the_publisher(planner, other):
    planner.save(unit("E7"), name="Engine 7", reason="For the voice")
    other.post(url_of(planner.draft), {"do": "publish", "revision": 1})
    planner.press("roll_back")
    assert [(r.history_author, r.history_change_reason) for r in unit("E7").history.all()[:2]] == [
        ("planner", 'Rollback of draft "Suburb".'),
        ("planner", 'Draft "Suburb", published by other. For the voice'),
    ]


def test_one_refused_edit_publishes_none(chief, other):
    spare = ResponseType.objects.get(code="WF")
    chief.save(nature(), priority=1)
    chief.delete(spare)
    edit(other, plan("TREE"), response_type=spare.pk)
    before = history_size()
    assert "WF (CTY) is used by 1 response plan (TREE in CTY)" in chief.press("publish")
    assert (history_size(), chief.draft.status) == (before, "open")


def test_only_what_was_seen_is_published_and_only_once(chief):
    assert "no edits" in chief.press("publish")
    chief.save(nature(), priority=1)
    assert "changed after you opened" in chief.press("publish", revision=0)
    chief.press("publish")
    assert "already been published" in chief.press("publish")
    assert nature().version == 2


def test_a_row_that_left_the_planners_jurisdiction_is_not_published(planner, other):
    planner.save(unit("E9"), name="Engine 9")
    edit(other, unit("E9"), station=Station.objects.get(code="1").pk)
    assert "only what belongs to" in planner.press("publish")
    assert unit("E9").name == ""


def test_later_edits_that_do_not_collide_outlast_publication_and_rollback(chief, other):
    chief.save(nature(), priority=1, description="Home fire")
    edit(other, nature(), category="Fire", priority=1)
    chief.press("publish")
    assert nature().description == "Home fire"
    chief.press("roll_back")
    assert (nature().description, nature().category, nature().priority) == ("House fire", "Fire", 1)


def test_a_collision_says_where_and_can_go_either_way(clock, chief, other):
    for code in ("HOUSE", "TREE"):
        chief.save(nature(code), priority=1, category="Fire")
        edit(other, nature(code), priority=4)
    clock.shift(600)
    edit(chief.client, nature(), notes="Later still, and no collision")
    where = "Nature code HOUSE House fire: Priority was changed by other at 2026-06-01 12:00 MST."
    assert where in chief.press("publish")
    assert "Priority 2 1 4" in text_of(chief.page())
    chief.settle(overwrite="")
    chief.settle()
    chief.press("publish")
    assert (nature().priority, nature("TREE").priority, nature("TREE").category) == (1, 4, "Fire")
    chief.press("roll_back")
    assert nature().priority == 4


def test_a_decision_covers_only_the_collision_that_was_shown(chief, other):
    chief.save(nature(), priority=1)
    edit(other, nature(), priority=4)
    [shown] = chief.page().context["edits"]
    edit(other, nature(), priority=5)
    assert "more edits" in chief.press("settle", edit=shown.edit.pk, seen=shown.seen, overwrite="")


def test_an_addition_that_someone_else_made_first_becomes_a_change(chief, other, town):
    boat = chief.save(Nature, code="BOAT", description="Boat fire")
    chief.save(Plan, nature=boat, jurisdiction=town.pk, requirements="ENG")
    submit(other, "/admin/plans/nature/add/", code="BOAT", description="Vessel")
    assert "It was also added by other" in chief.press("publish")
    chief.settle(overwrite="")
    chief.press("publish")
    assert plan("BOAT").nature.description == "Boat fire"


def test_a_change_to_a_row_that_was_deleted_can_bring_it_back(chief, other):
    alarm = GreaterAlarm.objects.first()
    chief.save(alarm, requirements="5 ENG")
    other.post(url_of(alarm, "delete"), {"post": "yes"})
    assert "It was deleted by other" in chief.press("publish")
    chief.settle(overwrite="")
    chief.press("publish")
    assert GreaterAlarm.objects.get(pk=alarm.pk).requirements == "5 ENG"


def test_a_rollback_that_collides_keeps_or_undoes_the_later_edit(chief, other):
    for code, choice, priority in [("HOUSE", {}, 4), ("TREE", {"overwrite": ""}, 3)]:
        drafter = Drafter(chief.client)
        drafter.save(nature(code), priority=1, category="Fire")
        drafter.press("publish")
        edit(other, nature(code), priority=4)
        assert "Priority was changed by other" in drafter.press("roll_back", **choice)
        assert nature(code).category == "Fire"
        drafter.press("roll_back", seen=drafter.page().context["seen"], **choice)
        assert (nature(code).priority, nature(code).category) == (priority, "")


def test_an_addition_that_has_come_into_use_is_retired_by_a_rollback(chief, town):
    chief.save(Station, code="4", jurisdiction=town.pk, **builders.north(4))
    chief.press("publish")
    Unit.objects.create(code="E4", station=Station.objects.get(code="4"), capabilities=["ENG"])
    assert "retired and not deleted: Station Station 4" in chief.press("roll_back")
    assert unit("E4").station.retired
    chief.press("reopen")
    chief.press("publish")
    assert not unit("E4").station.retired
