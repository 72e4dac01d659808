from unittest.mock import Mock

from django.db import OperationalError

from dispatch.runtime import standby


def test_it_outlives_an_outage_and_reports_it_once(monkeypatch, caplog):
    run_due = Mock(side_effect=[OperationalError("gone"), OperationalError("gone"), None])
    monkeypatch.setattr(standby, "run_due", run_due)
    monkeypatch.setattr(standby, "publish_due", Mock())
    monkeypatch.setattr(standby, "connection", connection := Mock())
    thread = standby.Standby()
    for _ in range(3):
        thread.take_overdue_work()
    assert caplog.messages == [
        "Cannot check for overdue work: gone",
        "Checking for overdue work again.",
    ]
    assert connection.close.call_count == connection.pool.check.call_count == 2
