from unittest.mock import MagicMock, Mock

from django.db import OperationalError

from dispatch.runtime import standby


def test_it_outlives_an_outage_and_reports_it_once(monkeypatch, caplog):
    run_due = Mock(side_effect=[OperationalError("gone"), OperationalError("gone"), None])
    monkeypatch.setattr(standby, "run_due", run_due)
    monkeypatch.setattr(standby, "publish_due", Mock())
    monkeypatch.setattr(standby, "connection", connection := MagicMock())
    thread = standby.Standby()
    for _ in range(3):
        thread.take_overdue_work()
    assert caplog.messages == [
        "Cannot check for overdue work: gone",
        "Checking for overdue work again.",
    ]
    assert connection.close.call_count == connection.pool.check.call_count == 2


def test_requests_do_not_wait_for_a_database_that_is_known_to_be_down(monkeypatch):
    monkeypatch.setattr(standby, "run_due", Mock(side_effect=[OperationalError("gone"), None]))
    monkeypatch.setattr(standby, "publish_due", Mock())
    connection = Mock(settings_dict={"OPTIONS": {"pool": {"timeout": 3}}})
    monkeypatch.setattr(standby, "connection", connection)
    thread = standby.Standby()
    thread.take_overdue_work()
    assert connection.pool.timeout == standby.OUTAGE_WAIT_SECONDS
    thread.take_overdue_work()
    assert connection.pool.timeout == 3
