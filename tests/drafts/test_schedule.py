from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from django.db import connection, transaction

from dispatch.drafts.due import publish_due
from dispatch.drafts.models import Draft
from dispatch.drafts.tasks import publish_drafts
from dispatch.incidents.models import Alert
from dispatch.plans.models import Nature
from dispatch.region.models import Jurisdiction
from dispatch.runtime.standby import Standby
from tests import builders
from tests.backoffice.pages import edit, text_of
from tests.drafts.pages import nature, unit

pytestmark = pytest.mark.usefixtures("clock")  # noon in the town


@pytest.fixture
def scheduled(clock, chief):
    chief.save(nature(), priority=1)
    assert "published at 2026-06-01 13:00 MST" in chief.press("schedule", at="2026-06-01T13:00")
    return chief


def test_a_worker_publishes_at_the_time_and_once(scheduled, clock):
    clock.shift(3599)
    publish_drafts()
    assert nature().priority == 2
    clock.shift(1)
    assert (publish_due(), publish_due(), nature().priority) == (1, 0, 1)
    assert nature().history.first().history_author == "chief"


def test_the_web_process_publishes_what_workers_leave(scheduled, clock):
    for seconds, priority in [(3601, 2), (3, 1)]:
        clock.shift(seconds)
        Standby().take_overdue_work()
        assert nature().priority == priority


def test_a_scheduled_draft_is_frozen_until_its_schedule_is_cancelled(scheduled, clock):
    assert "Cancel the schedule" in scheduled.press("remove", edit=scheduled.draft.edits.get().pk)
    scheduled.press("unschedule")
    clock.shift(7200)
    assert (publish_due(), scheduled.draft.status) == (0, "open")


def test_a_failure_is_told_to_the_floor_and_in_the_admin(scheduled, other, clock):
    edit(other, nature(), priority=4)
    clock.shift(3600)
    assert (publish_due(), publish_due(), nature().priority) == (1, 0, 4)
    assert '"Winter" was NOT published' in Alert.objects.get().text
    for page in (scheduled.page(), other.get("/admin/")):
        assert "Priority was changed by other at 2026-06-01 12:00 MST" in text_of(page)


def test_a_publisher_who_lost_the_right_publishes_nothing(planner, clock):
    planner.save(unit("E7"), name="Engine 7")
    planner.press("schedule", at="2026-06-01T13:00")
    builders.set_policy(planner.client.user, role="viewer")
    clock.shift(3600)
    publish_due()
    assert (unit("E7").name, Draft.objects.get().failure[:17]) == ("", "Your role may not")


def test_times_are_read_in_the_drafts_own_zone(planner, other):
    builders.set_policy(Jurisdiction.objects.get(code="SUB"), timezone="America/Chicago")
    planner.save(unit("E7"), name="Engine 7")
    planner.client = other
    for typed, cause in [
        ("2026-11-01T01:30", "The clocks change"),
        ("2027-03-14T02:30", "The clocks change"),
        ("2026-06-01T13:59", "has passed"),
        ("9999-12-31T23:59", "Check the year"),
        ("soon", "Give a date and time"),
    ]:
        assert cause in planner.press("schedule", at=typed)
    planner.press("schedule", at="2026-11-01T08:00")
    assert planner.draft.publish_at == datetime(2026, 11, 1, 14, tzinfo=UTC)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("held", [Draft, Nature])
def test_a_sweep_gives_way_to_a_lock_and_the_draft_stays_due(scheduled, clock, held):
    def sweep():
        try:
            return publish_due()
        finally:
            connection.close()

    clock.shift(timedelta(hours=1))
    with transaction.atomic(), ThreadPoolExecutor() as pool:
        list(held.objects.select_for_update())
        assert pool.submit(sweep).result(30) == 0
    assert (publish_due(), nature().priority) == (1, 1)
