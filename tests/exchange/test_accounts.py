"""Accounts from a spreadsheet, and the links that set their passwords."""

from datetime import timedelta

import pytest
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.test import Client
from django.urls import reverse

from dispatch.exchange.imports.job import Job
from dispatch.exchange.imports.running import run
from dispatch.exchange.imports.undoing import latest, undo
from dispatch.exchange.problems import BadFile, StillNeeded
from dispatch.region.models import User
from dispatch.rules.errors import Forbidden
from dispatch.web.throttle import FAILURES_FOR_A_NAME

LIST = "name,role,jurisdiction,password\ndesk1,Dispatcher,,unread-word\nplans1,planner,CTY,"
PASSWORD = "seven-tall-ladders"


@pytest.fixture
def send(town, tmp_path):
    def send(text=LIST, **how):
        (path := tmp_path / "accounts.csv").write_text(text)
        return run(Job.of("accounts", path, **how))

    return send


def links(report):
    return dict(note.text.split(": ") for note in report.notes if note.is_secret)


def use(link, password=PASSWORD):
    return Client().post(link, {"new_password1": password, "new_password2": password})


def test_each_new_account_gets_a_link_that_works_once(send):
    preview = send(dry_run=True)
    assert not links(preview)
    link = links(send(shown=preview.fingerprint))["desk1"]
    assert not User.objects.get(username="desk1").has_usable_password()
    assert b"desk1" in Client().get(link).content
    assert b"too short" in use(link, "short").content
    assert b"is set" in use(link).content
    assert use(link, "another-long-one").status_code == 410
    assert not links(send(LIST.replace("Dispatcher", "supervisor")))
    assert User.objects.get(username="desk1", role="supervisor").check_password(PASSWORD)


def test_a_roster_of_names_gets_usernames(send):
    assert list(links(send("Name,Role\nDesk One,Dispatcher\nboss,supervisor"))) == [
        "boss",
        "desk.one",
    ]
    assert User.objects.get(username="desk.one").name == "Desk One"


def test_a_link_ends_with_time_a_fresh_link_or_retirement(send, sign_in, monkeypatch):
    first = links(send())["desk1"]
    account = User.objects.get(username="desk1")
    page = sign_in("admin").post(reverse("admin:region_user_issue_link", args=[account.pk]))
    fresh = page.context["secret"]
    assert [Client().get(link).status_code for link in (first, fresh)] == [410, 200]
    with monkeypatch.context() as patch:
        later = PasswordResetTokenGenerator()._now() + timedelta(days=8)
        patch.setattr(PasswordResetTokenGenerator, "_now", lambda self: later)
        assert use(fresh).status_code == 410
    for account.retired in (True, False):
        account.save()
    assert use(fresh).status_code == 410


def test_wrong_links_are_throttled(send):
    link = links(send())["desk1"]
    statuses = [use(link + "0").status_code for _ in range(FAILURES_FOR_A_NAME + 1)]
    assert statuses == [410] * FAILURES_FOR_A_NAME + [429]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [("desk,viewer\nDesk,viewer", "more than letter case"), ("p,planner", "needs a jurisdiction")],
)
def test_refusals(send, rows, cause):
    with pytest.raises(BadFile, match=cause):
        send(f"username,role\n{rows}")


def test_only_an_administrator_imports_them(send, sign_in):
    with pytest.raises(Forbidden):
        send(user=sign_in("planner", jurisdiction="CTY").user)


def test_undoing_removes_accounts_until_one_has_signed_in(send):
    link, other = links(send()).values()
    use(other)
    undo(latest())
    assert not User.objects.filter(username__in=["desk1", "plans1"]).exists()
    assert use(link).status_code == 410
    use(links(send())["desk1"])
    assert Client().login(username="desk1", password=PASSWORD)
    with pytest.raises(StillNeeded, match="desk1 has signed in"):
        undo(latest())
