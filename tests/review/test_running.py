import pytest

from config.celery import app
from dispatch.plans.models import ResponseType
from dispatch.review.models import Preview
from dispatch.review.preview import running
from dispatch.review.preview.findings import Findings
from dispatch.review.tasks import run_previews
from dispatch.rules.errors import Conflict
from tests.review.drafting import previewed, require


@pytest.fixture
def asked(cad, draft):
    cad.enter("TREE")
    cad.clock.shift(1)
    return running.request_preview(draft, draft.author)


def fail_with(monkeypatch, error):
    def add(*_):
        raise error

    monkeypatch.setattr(Findings, "add", add)


def kill_its_worker(monkeypatch):
    with monkeypatch.context() as patch:
        fail_with(patch, SystemExit)
        with pytest.raises(SystemExit):
            run_previews()


def test_previews_have_a_queue_of_their_own():
    def queue(task):
        return app.amqp.router.route({}, task)["queue"].name

    assert queue(run_previews.name) == "background"
    assert queue("dispatch.incidents.tasks.recommend") == "celery"


def test_a_second_click_joins_the_first(asked, draft):
    assert running.request_preview(draft, draft.author) == asked


def test_a_killed_workers_preview_is_taken_over(asked, clock, monkeypatch):
    kill_its_worker(monkeypatch)
    run_previews()
    assert Preview.objects.get().state == "running"
    clock.shift(31)
    run_previews()
    assert Preview.objects.get().findings["replayed"] == 1


def test_a_preview_that_keeps_killing_its_worker_is_given_up(asked, clock, monkeypatch):
    for _ in range(2):
        kill_its_worker(monkeypatch)
        clock.shift(31)
    run_previews()
    clock.shift(90)
    assert Preview.objects.get().failure == "The background worker stopped before it was done."


def test_with_no_worker_it_fails_and_can_be_run_again(asked, draft, clock):
    clock.shift(120)
    assert (asked.in_progress, asked.failure) == (False, "No background worker took it up.")
    assert previewed(draft).state == "done"


def test_a_newer_request_replaces_one_that_is_running(asked, draft, monkeypatch):
    add = Findings.add

    def add_and_edit(*arguments):
        add(*arguments)
        if not draft.revision:
            require(draft, "ST", "2 ENG")
            running.request_preview(draft, draft.author)

    monkeypatch.setattr(Findings, "add", add_and_edit)
    run_previews()
    preview = Preview.objects.get()
    assert (preview.is_outdated, preview.findings["differing"]) == (False, 1)


def test_an_unexpected_error_ends_it(asked, monkeypatch):
    fail_with(monkeypatch, ZeroDivisionError)
    run_previews()
    assert "unexpected error" in Preview.objects.get().failure


def test_a_draft_that_cannot_be_applied_says_why(draft):
    require(draft, "WF", "ENG")
    ResponseType.objects.get(code="WF").delete()
    preview = previewed(draft)
    assert preview.state == "failed"
    assert "WF (CTY)" in preview.failure


def test_it_waits_for_condition_one(cad, draft):
    cad("COND 2")
    with pytest.raises(Conflict, match="Condition Two"):
        running.request_preview(draft, draft.author)
