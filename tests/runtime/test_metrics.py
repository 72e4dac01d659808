import math
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from django.conf import settings
from django.db import OperationalError, connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from dispatch.incidents import tasks
from dispatch.incidents.models import Delivery, Notification, Tally, Timer
from dispatch.incidents.reconcile import due, heartbeat, tallies
from dispatch.region.models import Recipient
from dispatch.runtime import metrics


class Scrape:
    def __init__(self):
        families = text_string_to_metric_families(metrics.exposition().decode())
        self.samples = [sample for family in families for sample in family.samples]

    def __call__(self, name, **labels):
        found = [
            sample.value
            for sample in self.samples
            if sample.name == f"alarmroom_{name}" and labels.items() <= sample.labels.items()
        ]
        assert found, f"No sample of {name} has {labels}"
        return sum(found)


def order(incident=None, kind="recommend"):
    return Timer.objects.create(kind=kind, due_at=timezone.now(), incident=incident)


def test_it_needs_an_account_that_may_read(town, sign_in):
    def status(token):
        headers = {"Authorization": f"Token {token}", "Accept": "text/plain;version=0.0.4"}
        return Client().get("/metrics", headers=headers).status_code

    viewer = sign_in("viewer")
    assert Client().get("/metrics").status_code == status("wrong") == 401
    assert status(sign_in("unit", unit="E1").token) == 403
    assert status(viewer.token) == 200
    response = viewer.get("/metrics")
    assert response["Content-Type"].startswith("text/plain; version=0.0.4")
    assert "# TYPE alarmroom_timer_lag_seconds histogram" in response.text


def test_a_new_center_shows_every_series_at_zero(db):
    scrape = Scrape()
    assert scrape("worker_heartbeat_age_seconds") == math.inf
    assert scrape("timers_fired_total", run_by="web") == 0
    assert {each.value for each in scrape.samples} == {0, math.inf}


def test_recommendation_time_is_the_wait_and_the_computing(cad, monkeypatch):
    order(cad.enter("FALL"))
    monkeypatch.setitem(due.EFFECTS, "recommend", lambda timer: cad.clock.shift(0.5))
    cad.clock.shift(2)
    due.run_due(by="web")

    scrape = Scrape()
    assert scrape("timer_lag_seconds_sum", kind="recommend") == 2
    assert scrape("timer_lag_seconds_bucket", kind="recommend", le="1.0") == 1
    assert scrape("timer_lag_seconds_bucket", kind="recommend", le="2.0") == 2
    assert scrape("recommendation_seconds_sum", run_by="web") == 2.5
    assert scrape("recommendation_seconds_bucket", run_by="web", le="2.0") == 0
    assert scrape("recommendation_seconds_bucket", run_by="web", le="3.0") == 1
    assert scrape("recommendation_seconds_count", run_by="worker") == 1
    assert scrape("timers_fired_total", run_by="web") == 1


def test_a_failure_is_counted_and_is_no_recommendation(cad, monkeypatch):
    order(cad.enter("FALL"))
    monkeypatch.setitem(due.EFFECTS, "recommend", lambda timer: 1 / 0)
    due.run_due(by="worker")
    scrape = Scrape()
    assert scrape("timers_failed_total", kind="recommend") == 1
    assert scrape("open_alerts", kind="timer_failed") == 1
    assert scrape("recommendation_seconds_count") == 1


def test_a_firing_that_is_rolled_back_is_not_counted(cad, monkeypatch):
    def meet_a_lock(timer):
        raise OperationalError("lock timeout")

    order(cad.enter("FALL"))
    monkeypatch.setitem(due.EFFECTS, "recommend", meet_a_lock)
    due.run_due(by="worker")
    assert Scrape()("timers_fired_total") == 1


def test_gauges_show_what_waits(cad):
    cad.respond("FALL")
    waiting = cad.enter("FALL", 3)
    place = {"jurisdiction": waiting.jurisdiction}
    flags = {"urgent": True, "alerts": False, "held": False}
    notice = Notification.objects.create(at=timezone.now(), **place, **flags)
    sending = {"notification": notice, "recipient": Recipient.objects.create(**place)}
    for state in ({}, {"attempts": 2}, {"attempts": 1}, {"attempts": 1, "outcome": "sent"}):
        Delivery.objects.create(due_at=timezone.now(), **sending, **state)
    heartbeat.beat()
    order(waiting)
    cad.clock.shift(3)
    order(waiting)
    cad.clock.shift(1)

    scrape = Scrape()
    assert (scrape("overdue_timers"), scrape("oldest_overdue_seconds")) == (2, 4)
    assert scrape("worker_heartbeat_age_seconds") == 4
    assert scrape("open_incidents", state="pending", origin="live") == 1
    assert scrape("open_incidents") == 2
    assert scrape("undelivered_notifications", state="new") == 1
    assert scrape("undelivered_notifications", state="retrying") == 2


def test_folding_changes_no_figure_and_bounds_the_rows(cad):
    incident = cad.enter("FALL")
    for _ in range(5):
        order(incident)
        cad.outage(0.3)
    before = Scrape().samples
    tasks.fold_tallies()
    assert Scrape().samples == before
    assert Tally.objects.count() == 4  # two measures, in two buckets
    assert tasks.fold_tallies.name in [e["task"] for e in settings.CELERY_BEAT_SCHEDULE.values()]


def test_an_unfinished_fold_holds_up_nobody_and_loses_nothing(transactional_db, monkeypatch):
    def fire_and_fold():
        try:
            order(kind="overdue")
            assert due.run_due(by="worker") == 2  # The timer, and a pass.
            tallies.fold()
            return Scrape()("timers_fired_total")
        finally:
            connection.close()

    monkeypatch.setitem(due.EFFECTS, "overdue", lambda timer: None)
    with ThreadPoolExecutor(1) as other:
        assert other.submit(fire_and_fold).result(10) == 1
        with transaction.atomic():
            tallies.fold()
            assert other.submit(fire_and_fold).result(10) == 2
    assert Scrape()("timers_fired_total") == 2


@pytest.mark.parametrize(
    ("table", "index"),
    [
        ("timer", "live_timers"),
        ("incident", "open_incidents"),
        ("alert", "open_alerts"),
        ("delivery", "live_deliveries"),
    ],
)
def test_a_scrape_can_read_each_growing_table_by_its_index_of_open_rows(db, table, index):
    with CaptureQueriesContext(connection) as queries:
        metrics.exposition()
    [sql] = [each["sql"] for each in queries if f'FROM "incidents_{table}"' in each["sql"]]
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
        cursor.execute(f"EXPLAIN {sql}")
        assert index in str(cursor.fetchall())


def test_the_manual_names_exactly_the_metrics_that_exist(db):
    def families(text):
        return {re.sub("_(bucket|count|sum)$", "", n) for n in re.findall(r"alarmroom_\w+", text)}

    manual = Path(settings.BASE_DIR, "docs/operator/monitoring.md").read_text()
    assert families(manual) == families(metrics.exposition().decode())
