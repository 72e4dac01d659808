import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from threading import Event

import pytest
from django.db import connection, transaction
from django.utils import timezone

from dispatch.api import feed
from dispatch.api.models import Change
from dispatch.incidents.models import Entry, Incident
from tests.builders import north

# Changes are numbered by the commit.
commits = pytest.mark.django_db(transaction=True)


class Reader:
    """A records system, which keeps only its cursor."""

    def __init__(self, api):
        self.api, self.cursor = api, ""

    def read(self):
        rows = self.api.rows("changes/", after=self.cursor)
        self.cursor = rows[-1]["cursor"] if rows else self.cursor
        return [(row["kind"], row["incident"], row["unit"]) for row in rows]


@pytest.fixture
def reader(api_as):
    return Reader(api_as("viewer"))


def do(api, route, **body):
    response = api.post(route, **body)
    assert response.status_code in (200, 201), response.content
    return response.json()


def note(api, number):
    do(api, f"incidents/{number}/note/", text="Wires down")


@contextmanager
def left_open(work, *, committing=False):
    """Another session does the work, and commits when the block ends."""
    done, may_commit = Event(), Event()

    def session():
        try:
            with transaction.atomic():
                work()
                if committing:  # Run the commit's triggers now, as if it then stalled.
                    connection.cursor().execute("SET CONSTRAINTS ALL IMMEDIATE")
                done.set()
                may_commit.wait(60)
        finally:
            done.set()
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(session)
        done.wait(60)
        try:
            yield
        finally:
            may_commit.set()
        running.result()


@commits
def test_each_kind_of_change_appears_once(api, reader):
    fire, again = api.dispatch(), api.enter()
    assert {("entered", fire, None), ("unit_status", fire, "E1")} <= {*reader.read()}
    assert reader.read() == []

    def after(route, **body):
        do(api, route, **body)
        return reader.read()

    assert after("units/E1/status/", status="responding") == [("unit_status", fire, "E1")]
    assert after("units/E8/status/", status="on_radio") == [("unit_status", None, "E8")]
    merged = after(f"incidents/{again}/duplicate/", original=fire)
    assert {("call", fire, None), ("closed", again, None)} <= {*merged}
    assert after(f"incidents/{fire}/note/", text="Wires down") == [("note", fire, None)]
    seq = Entry.objects.get(kind="note").seq
    assert after("commands/", line=f"WITHHOLD #{fire} {seq}") == [("withheld", fire, None)]
    assert ("closed", fire, None) in after(f"incidents/{fire}/close/")
    struck = after(f"incidents/{fire}/strike/", seq=seq, reason="Wrong call")
    assert [change[:2] for change in struck] == [("struck", fire)]
    assert ("reopened", fire, None) in after(f"incidents/{fire}/reopen/")
    earlier = (timezone.now() - timedelta(hours=3)).isoformat()
    paper = do(api, "paper-calls/", nature="TREE", received_at=earlier, **north(1))["number"]
    assert {("entered", paper, None), ("closed", paper, None)} <= {*reader.read()}


@commits
def test_a_training_call_and_its_units_are_left_out(api, reader):
    with transaction.atomic():
        number = api.enter()
        Incident.objects.update(origin=Incident.Origin.SIMULATED)
    do(api, f"incidents/{number}/dispatch/")
    do(api, "units/E1/status/", status="responding")
    do(api, f"incidents/{number}/close/")
    assert reader.read() == []


@commits
def test_an_open_transaction_holds_nothing_back_and_is_not_skipped(api, reader):
    slow, quick = api.enter(), api.enter(miles=5)
    reader.read()
    with left_open(lambda: note(api, slow)):
        note(api, quick)
        assert reader.read() == [("note", quick, None)]
    assert reader.read() == [("note", slow, None)]


@commits
def test_a_commit_that_is_overtaken_is_not_skipped(api, reader, monkeypatch):
    monkeypatch.setattr(feed, "WAIT_FOR_COMMITS_SECONDS", 0.02)
    slow, quick = api.enter(), api.enter(miles=5)
    reader.read()
    note(api, quick)
    with left_open(lambda: note(api, slow), committing=True):
        note(api, quick)
        assert reader.read() == [("note", quick, None)]
        assert reader.read() == []
    assert reader.read() == [("note", slow, None), ("note", quick, None)]


@commits
def test_a_reader_beside_four_writers_gets_every_change_once(api, reader):
    numbers = [api.enter(miles=miles) for miles in (0, 2, 4, 6)]
    reader.read()

    def write(number):
        try:
            for _ in range(10):
                note(api, number)
        finally:
            connection.close()

    seen = []
    with ThreadPoolExecutor(4) as pool:
        writers = [pool.submit(write, number) for number in numbers]
        while not all(writer.done() for writer in writers):
            seen += reader.read()
    assert sorted(seen + reader.read()) == sorted([("note", n, None) for n in numbers] * 10)


@commits
@pytest.mark.parametrize("since", [1, 5])
def test_a_cursor_outlives_the_changes_that_a_restore_lost(api, reader, since):
    lost, new = api.enter(), api.enter(miles=5)
    kept = Change.objects.latest("pk").pk
    for _ in range(3):
        note(api, lost)
    reader.read()
    Change.objects.filter(pk__gt=kept).delete()
    connection.cursor().execute("SELECT setval('api_change_id_seq', %s)", [kept])
    assert reader.read() == []
    for _ in range(since):
        note(api, new)
    assert reader.read() == [("note", new, None)] * since


@commits
def test_next_leads_through_every_page_and_ends(api):
    api.dispatch()
    whole, paged = api.get("changes/").json(), []
    assert list(whole["results"][0]) == ["cursor", "kind", "incident", "unit", "at"]
    url = "http://testserver/api/v1/changes/?page_size=1"
    while url:
        page = api.get(url.removeprefix("http://testserver/api/v1/")).json()
        assert len(page["results"]) == 1
        paged, url = paged + page["results"], page["next"]
    assert whole == {"results": paged, "next": None}


def test_a_bad_cursor_is_refused(api):
    good = str(feed.Cursor(7, datetime(2026, 6, 1, tzinfo=UTC)))
    assert api.rows("changes/", after=good) == []
    for bad in ("7", "-1", "ñ", "\0", good[:-1], f"1{good[1:]}", "7" * 40, "2026-06-01T00:00Z"):
        response = api.get("changes/", after=bad)
        assert (response.status_code, "after" in response.json()) == (400, True), bad


@commits
def test_the_manuals_client_copies_incidents_and_resumes(api, live_server, tmp_path):
    manual = Path(__file__).parents[2] / "docs/integrator/changes.md"
    [client] = re.findall(r"```python\n(.*?)```", manual.read_text(), re.DOTALL)
    token = {"ALARMROOM_TOKEN": api.headers["Authorization"].split()[1]}

    def run():
        command = [sys.executable, "-c", client, live_server.url, tmp_path]
        subprocess.run(command, env=token, check=True)
        return {f.stem: json.loads(f.read_text())["state"] for f in tmp_path.glob("*.json")}

    first, second = api.dispatch(), api.enter(miles=5)
    assert run() == {first: "active", second: "pending"}
    (tmp_path / f"{second}.json").unlink()
    do(api, f"incidents/{first}/close/")
    assert run() == {first: "closed"}
