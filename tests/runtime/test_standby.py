from concurrent.futures import ThreadPoolExecutor
from unittest.mock import MagicMock, Mock

import pytest
from django.db import OperationalError, connection

from dispatch.runtime import standby


def test_it_outlives_an_outage_and_reports_it_once(monkeypatch, caplog):
    run_due = Mock(side_effect=[OperationalError("gone"), OperationalError("gone"), None])
    monkeypatch.setattr(standby, "run_due", run_due)
    monkeypatch.setattr(standby, "publish_due", Mock())
    monkeypatch.setattr(standby, "connection", ours := MagicMock())
    ours.pool.closed = False
    thread = standby.Standby()
    for _ in range(3):
        thread.take_overdue_work()
    assert caplog.messages == [
        "Cannot check for overdue work: gone",
        "Checking for overdue work again.",
    ]
    assert ours.close.call_count == ours.pool.check.call_count == 2


def test_requests_do_not_wait_for_a_database_that_is_known_to_be_down(monkeypatch):
    monkeypatch.setattr(standby, "run_due", Mock(side_effect=[OperationalError("gone"), None]))
    monkeypatch.setattr(standby, "publish_due", Mock())
    ours = Mock(pool=Mock(timeout=3))
    monkeypatch.setattr(standby, "connection", ours)
    thread = standby.Standby()
    thread.take_overdue_work()
    assert ours.pool.timeout == standby.OUTAGE_WAIT_SECONDS
    thread.take_overdue_work()
    assert ours.pool.timeout == 3


def test_it_learns_of_an_outage_from_the_server_and_not_from_the_pools_timeout(db, tmp_path):
    pooled = {**connection.settings_dict, "HOST": str(tmp_path), "OPTIONS": {"pool": True}}

    def connect_as_the_standby():
        connection.settings_dict = pooled
        standby._leave_the_pool()
        connection.ensure_connection()

    with ThreadPoolExecutor(1) as thread, pytest.raises(OperationalError, match="on socket"):
        thread.submit(connect_as_the_standby).result()
    assert pooled["OPTIONS"] == {"pool": True}, "The requests keep their pool."
