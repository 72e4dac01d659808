"""Celery's part. A message is only a wake-up: the work itself is a row in PostgreSQL."""

from celery import shared_task

from dispatch.incidents.reconcile import coverage_gaps, due, heartbeat, tallies


@shared_task(ignore_result=True)
def run_due_work() -> None:
    heartbeat.beat()
    due.run_due(by="worker")


@shared_task(ignore_result=True)
def recommend(incident_id: int) -> None:
    due.run_due(by="worker", incident_id=incident_id)


@shared_task(ignore_result=True)
def watch_coverage() -> None:
    coverage_gaps.watch_gaps()


@shared_task(ignore_result=True)
def fold_tallies() -> None:
    tallies.fold()
