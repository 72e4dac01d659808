from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from threading import Event
from unittest.mock import Mock

import pytest
from django.contrib.auth.backends import ModelBackend
from django.db import connection
from django.test import Client

from dispatch.region.accounts import create_account
from dispatch.web import sources, throttle
from dispatch.web.models import Attempt
from dispatch.web.throttle import FAILURES_FOR_A_NAME, FAILURES_IN_ALL

IN, WRONG, THROTTLED = 302, 200, 429


@pytest.fixture
def passwords(db, clock):
    return {name: create_account(name, "dispatcher")[1] for name in ("day", "night")}


@pytest.fixture
def checks(monkeypatch):
    """Counts the passwords that are hashed."""
    spy = Mock(wraps=ModelBackend().authenticate)
    monkeypatch.setattr(ModelBackend, "authenticate", staticmethod(spy))
    return spy


def send(browser, name, password="wrong", address="192.0.2.1", url="/login/"):
    return browser.post(url, {"username": name, "password": password}, REMOTE_ADDR=address)


def guess(browser, names, **where):
    return [send(browser, name, **where).status_code for name in names]


def used_by(name, passwords):
    browser = Client()
    assert send(browser, name, passwords[name]).status_code == IN
    browser.post("/logout/")
    return browser


@pytest.mark.parametrize("name", ["day", "nobody"])
def test_guessing_stops_and_the_page_says_for_how_long(passwords, client, clock, checks, name):
    assert guess(client, [name] * FAILURES_FOR_A_NAME) == [WRONG] * FAILURES_FOR_A_NAME
    clock.shift(100)
    refusal = send(client, name, passwords["day"])
    assert (refusal.status_code, refusal["Retry-After"]) == (THROTTLED, "200")
    assert "Try again in 3 min 20 s." in refusal.text
    assert checks.call_count == FAILURES_FOR_A_NAME

    clock.shift(200)  # The refused try did not lengthen the wait.
    assert send(client, name).status_code == WRONG
    assert Attempt.objects.count() == 1


def test_an_outsider_at_the_same_address_locks_nobody_out(passwords, client, sign_in):
    console, working = used_by("day", passwords), sign_in("dispatcher", "working")
    names = ["day", "night", "working"] * FAILURES_FOR_A_NAME
    guess(client, names + [f"name{n}" for n in range(FAILURES_IN_ALL - len(names))])
    assert send(client, "another").status_code == THROTTLED

    assert send(console, "day", passwords["day"]).status_code == IN
    assert send(console, "night", passwords["night"]).status_code == IN  # new to this console
    assert send(Client(), "day", passwords["day"], address="192.0.2.2").status_code == IN
    assert working.get("/api/v1/units/", REMOTE_ADDR="192.0.2.1").status_code == 200
    token = {"Authorization": f"Token {working.token}"}
    assert client.get("/api/v1/units/", headers=token, REMOTE_ADDR="192.0.2.1").status_code == 200


def test_collecting_cookies_buys_no_guesses_at_a_colleague(passwords):
    browsers = [used_by("night", passwords) for _ in range(FAILURES_FOR_A_NAME + 1)]
    assert [send(browser, "day").status_code for browser in browsers][-2:] == [WRONG, THROTTLED]
    assert send(used_by("day", passwords), "day", passwords["day"]).status_code == IN


def test_a_known_browser_is_throttled_too_and_alone(passwords):
    one, other = used_by("day", passwords), used_by("day", passwords)
    assert guess(one, ["day"] * (FAILURES_FOR_A_NAME + 1))[-1] == THROTTLED
    assert send(other, "day", passwords["day"]).status_code == IN


def test_a_made_up_cookie_or_forwarded_address_changes_nothing(passwords, client):
    guess(client, ["day"] * FAILURES_FOR_A_NAME)
    client.cookies[sources.COOKIE] = f"{sources.name_digest('day')}.abc"
    client.defaults["HTTP_X_FORWARDED_FOR"] = "192.0.2.9"
    assert send(client, "day").status_code == THROTTLED


@pytest.mark.parametrize(
    ("one", "same", "other"),
    [
        ("2001:db8::1", "2001:db8::ffff:2", "2001:db8:0:1::1"),
        ("192.0.2.1", "::ffff:192.0.2.1", "::ffff:192.0.2.2"),
    ],
)
def test_what_counts_as_one_address(passwords, client, one, same, other):
    guess(client, ["day"] * FAILURES_FOR_A_NAME, address=one)
    assert [send(client, "day", address=a).status_code for a in (same, other)] == [THROTTLED, WRONG]


def test_success_forgives_only_its_own_name_and_no_name_is_stored(passwords, client, caplog):
    guess(client, ["day", "night"])
    send(Client(), "day", passwords["day"])
    assert Attempt.objects.get().name == sources.name_digest("night")
    assert "address 192.0.2.1" in caplog.text
    assert "night" not in caplog.text


def test_the_admin_is_no_second_door(passwords, client, checks):
    answer = send(client, "day", passwords["day"], url="/admin/login/")
    assert answer["Location"] == "/login/?next=/admin/"
    assert not checks.called


@pytest.mark.parametrize(
    ("name", "password", "cause"),
    [("x" * 151, "wrong", "at most 150"), ("day", "x" * 257, "at most 256"), ("a\0", "b", "Null")],
    ids=["name", "password", "NUL"],
)
def test_what_cannot_be_right_is_not_hashed(passwords, client, checks, name, password, cause):
    assert cause in send(client, name, password).text
    assert not checks.called


def test_a_full_line_of_strangers_does_not_hold_up_a_known_browser(passwords, client):
    console = used_by("day", passwords)
    with ExitStack() as crowd:
        crowd.enter_context(throttle._strangers.turn())
        for _ in range(throttle.LONGEST_LINE - 1):
            crowd.enter_context(throttle._strangers._places)
        assert "Too many are signing in at once. Try again in 5 s." in send(client, "day").text
        assert send(console, "day", passwords["day"]).status_code == IN


@pytest.mark.django_db(transaction=True)
def test_guesses_sent_together_are_hashed_singly_and_gain_nothing(monkeypatch):
    hashing, overlaps = [], []

    def slowly(*args, **kwargs):
        hashing.append(1)
        Event().wait(0.02)
        overlaps.append(len(hashing))
        hashing.pop()

    def one_guess(_):
        try:
            return send(Client(), "day").status_code
        finally:
            connection.close()

    monkeypatch.setattr(ModelBackend, "authenticate", slowly)
    with ThreadPoolExecutor(12) as pool:
        assert list(pool.map(one_guess, range(12))).count(THROTTLED) == 12 - FAILURES_FOR_A_NAME
    assert overlaps == [1] * FAILURES_FOR_A_NAME
