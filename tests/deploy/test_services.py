"""One center on PostgreSQL 15: two web processes and two workers, each a machine of its own."""

import secrets
import signal
from collections import Counter
from contextlib import ExitStack
from types import SimpleNamespace

import psycopg
import pytest
import redis
from playwright.sync_api import expect

from dispatch.runtime.schema.readiness import TURN
from tests.deploy.proxy import free_port, nginx
from tests.deploy.servers import outside_servers
from tests.e2e.browsing import sign_in
from tests.e2e.stack import eventually
from tests.e2e.test_events import events, until

CALL = {"nature": "R-BREATH", "latitude": 36.33, "longitude": -94.12}
SERVICES = ("web", "web", "worker", "worker", "background", "beat")
PATIENCE = 30_000


@pytest.fixture(scope="module")
def shared():
    """What every machine of the center is told."""
    with outside_servers() as addresses:
        yield addresses | {
            "ALARMROOM_SECRET_KEY": secrets.token_urlsafe(50),
            "ALARMROOM_HISTORY_KEY": secrets.token_urlsafe(50),
            "ALARMROOM_PUBLIC_URL": f"https://127.0.0.1:{free_port()}",
        }


def elsewhere(shared, database):
    return shared | {"DATABASE_URL": shared["DATABASE_URL"].removesuffix("center") + database}


@pytest.fixture(scope="module")
def database(shared):
    with psycopg.connect(shared["DATABASE_URL"], autocommit=True) as connection:
        yield connection


@pytest.fixture(scope="module")
def migrations(machine, shared, database):
    """What two `migrate`s said, when let go at the same moment."""
    database.execute(f"SELECT pg_advisory_lock({TURN})")
    both = [machine(**shared).spawn("migrate") for _ in range(2)]
    try:
        waiting = [each.stderr.readline() for each in both]
    finally:
        database.execute(f"SELECT pg_advisory_unlock({TURN})")
    said = [each.communicate(timeout=300) for each in both]
    assert [each.returncode for each in both] == [0, 0], said
    return waiting, [out for out, _ in said]


@pytest.fixture(scope="module")
def center(machine, shared, database, migrations):
    with ExitStack() as stack:
        machines = [stack.enter_context(machine(**shared)).serve(name) for name in SERVICES]
        office = machine(**shared)
        office.manage("import_region", "rogers")
        database.execute("UPDATE region_jurisdiction SET ack_seconds = 2, ack_attempts = 1")
        desk = office.add_user("desk", "supervisor")
        for each in machines:
            each.wait_until_serving()
        eventually(lambda: machines[0].is_healthy() and machines[1].is_healthy(), 120)
        yield SimpleNamespace(webs=machines[:2], workers=machines[2:4], office=office, desk=desk)
        assert not [each.output for each in machines if "Traceback" in each.output]


def enter(web, desk, **options):
    answer = web.api("POST", "incidents/", desk.token, json=CALL, **options)
    assert answer.status_code == 201, answer.text
    return answer.json()["number"]


def type_in(web, desk, line):
    answer = web.api("POST", "commands/", desk.token, json={"line": line})
    assert answer.ok, answer.text


def test_two_migrations_take_turns(migrations):
    waiting, said = migrations
    assert waiting == ["Waiting for another migration.\n"] * 2
    assert sorted("No migrations to apply" in each for each in said) == [False, True]


def test_a_change_through_either_web_process_reaches_the_others_stream(center):
    for here, there in (center.webs, reversed(center.webs)):
        with events(there, center.desk.token, {"X-Forwarded-Proto": "https"}) as stream:
            number = enter(here, center.desk)
            until(stream, kind="recommendation", incident=number)
        type_in(there, center.desk, f"CLOSE #{number} Test")


def test_a_request_repeated_to_the_other_web_process_has_one_effect(center):
    again = {"Idempotency-Key": "one call"}
    (number,) = {enter(web, center.desk, headers=again) for web in center.webs}
    type_in(center.webs[0], center.desk, f"CLOSE #{number} Test")


def test_a_plan_changed_on_another_machine_holds_at_once_in_both_web_processes(center):
    def required():
        route = "rspreq/?nature=R-CHEST&jurisdiction=ROG"
        return {
            web.api("GET", route, center.desk.token).json()["requirements"] for web in center.webs
        }

    assert required() != {"2 LAD"}
    plans = center.office.home / "plans.csv"
    plans.write_text("nature,jurisdiction,requirements\nR-CHEST,ROG,2 LAD\n")
    center.office.manage("import_data", "plans", "plans.csv")
    assert required() == {"2 LAD"}


def test_each_timer_fires_once(center, database):
    units = ["RM1", "RT1", "RB1"]
    numbers = [enter(center.webs[place % 2], center.desk) for place in range(len(units))]
    for place, (number, unit) in enumerate(zip(numbers, units, strict=True)):
        type_in(center.webs[1 - place % 2], center.desk, f"DISP #{number} {unit}")
    timers = "SELECT outcome FROM incidents_timer WHERE kind = 'ack_request'"
    eventually(lambda: database.execute(timers).fetchall() == [("fired",)] * len(units))
    alerts = center.webs[0].api("GET", "alerts/", center.desk.token).json()["results"]
    asked = Counter(each["unit"] for each in alerts if each["kind"] == "ack_request")
    assert asked == Counter(units)
    for number in numbers:
        type_in(center.webs[1], center.desk, f"CLOSE #{number} Test")
    center.office.manage("verify_history")


def test_the_queues_keep_clear_of_whatever_else_uses_that_redis(center, shared):
    with redis.from_url(shared["REDIS_URL"]) as server:
        assert {key.startswith(b"alarmroom:center:") for key in server.scan_iter()} == {True}


def test_a_service_with_other_keys_does_not_join(center, machine, shared):
    others = {"ALARMROOM_SECRET_KEY": "s" * 50, "ALARMROOM_HISTORY_KEY": "h" * 50}
    line = machine(**shared | others).refusal("serve", "worker")
    assert "ALARMROOM_SECRET_KEY is not that of" in line
    assert "ALARMROOM_HISTORY_KEY lacks" in line


def test_a_service_makes_up_no_keys(machine, shared):
    addresses = {name: shared[name] for name in ("DATABASE_URL", "REDIS_URL")}
    line = machine(**addresses).refusal("serve", "beat")
    assert line.startswith("Set ALARMROOM_SECRET_KEY, ALARMROOM_HISTORY_KEY, alike")


@pytest.mark.parametrize(
    ("name", "command", "reason"),
    [
        ("c_locale", "serve web --port=0", "The database is empty. Run: alarmroom migrate"),
        ("c_locale", "cad HELP", "The database is empty. Run: alarmroom migrate"),
        ("bytes", "migrate", "The database's encoding is SQL_ASCII, and must be UTF8."),
    ],
)
def test_a_database_that_is_not_ready_is_refused(machine, shared, name, command, reason):
    assert machine(**elsewhere(shared, name)).refusal(*command.split()).startswith(reason)


def test_a_locale_that_knows_only_ascii_gets_a_warning(machine, shared):
    result = machine(**elsewhere(shared, "c_locale")).manage("migrate", "--plan")
    assert 'a search for "PEÑA" will miss "Peña"' in result.stderr


def test_behind_the_proxy_a_console_outlives_half_the_center(center, shared, browser, tmp_path):
    """Last, since it leaves one web process and one worker dead."""
    url, desk = shared["ALARMROOM_PUBLIC_URL"], center.desk
    with (
        nginx(tmp_path, url.rpartition(":")[2], [web.port for web in center.webs]),
        browser.new_context(ignore_https_errors=True) as context,
    ):
        page = context.new_page()
        sign_in(page, url, desk)
        assert page.evaluate("performance.getEntries()[0].nextHopProtocol") == "h2"
        cookies = {each["name"]: each["value"] for each in context.cookies() if each["secure"]}
        for web in center.webs:
            answer = web.request("GET", "/incidents/", cookies=cookies, allow_redirects=False)
            assert answer.status_code == 200
            assert web.request("GET", "/static/console/morph.js").ok
            expect(page.locator("main")).to_contain_text(enter(web, desk), timeout=PATIENCE)

        center.webs[0].stop(signal.SIGKILL)
        center.workers[0].stop()
        number = enter(center.webs[1], desk)
        expect(page.locator("main")).to_contain_text(number, timeout=PATIENCE)
        page.fill("#cad", f"CLOSE #{number} Test")
        with page.expect_response("**/command/"):
            page.press("#cad", "Enter")
        incident = center.webs[1].api("GET", f"incidents/{number}/", desk.token).json()
        assert incident["state"] == "closed"
