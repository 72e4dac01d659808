"""The page's own work, around a small importer that stands for any."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, connections
from django.urls import reverse

from dispatch.exchange import models, tasks
from dispatch.exchange.imports.job import Question
from dispatch.exchange.models import Import, Piece, SavedMapping, Upload
from dispatch.exchange.report import Difference, Report
from dispatch.exchange.sources.mapping import Field, map_fields, recogniser, records
from dispatch.exchange.sources.opening import opened
from dispatch.exchange.uploads import asking, background
from dispatch.plans.models import Nature
from tests.backoffice.pages import text_of

pytestmark = pytest.mark.usefixtures("town")
PAGE = "/admin/import/"
FIELDS = [Field("code", required=True), Field("description", required=True), Field("notes")]
OURS = "code,description\nBEES,Bees\n"
THEIRS = "Sig,Kind,Size,Replace\nBEES,<b>Bee</b>,swarm,x\n"
MENDED = {"column.code": "Sig", "column.description": ["Kind", "Size"]}


@pytest.fixture(autouse=True)
def meanwhile(monkeypatch):
    """What happens when the importer has written its rows, and before they are committed."""
    events = []

    def load(job):
        report = Report(job.dry_run, unchanged={"natures": 0})
        with opened(job, recogniser(FIELDS), job.warn) as source:
            found = map_fields(job, FIELDS, source)
            if "Replace" in job.findings.headings:
                job.ask(Question("replace", "Replace them?", {"yes": "Yes", "no": "No"}, "no"))
            for record in records(job, source, found):
                Nature.objects.create(**record.cells)
                cells = {name: ("", cell) for name, cell in record.cells.items()}
                report.differences.append(Difference("natures", record.cells["code"], True, cells))
        while events:
            events.pop()(job)
        return report

    monkeypatch.setattr("dispatch.exchange.folders.load", load)
    return events


@pytest.fixture
def client(town, sign_in):
    return sign_in("admin")


@pytest.fixture
def long(transactional_db, monkeypatch):
    monkeypatch.setattr(asking, "SMALL_BYTES", 10)
    monkeypatch.setattr(models, "PIECE_BYTES", 7)


def send(client, content, **more):
    file = SimpleUploadedFile("theirs.csv", content.encode())
    return client.post(f"{PAGE}?kind=natures", {"file": file, **more})


def press(client, page, do="apply", **more):
    upload, report = page.context["upload"], page.context["report"]
    form = {"upload": upload.pk, "turn": upload.turn, "shown": report.fingerprint, "do": do}
    return client.post(PAGE, form | more, follow=True)


def look(client, **how):
    return client.get(PAGE, {"upload": Upload.objects.get().pk}, **how)


def bees():
    return list(Nature.objects.filter(code="BEES").values_list("description", "notes"))


def elsewhere(sql):
    other = connections.create_connection("default")
    with other.cursor() as cursor:
        found = cursor.execute(sql).fetchone()
    other.close()
    return found


def test_a_mapping_is_corrected_saved_and_offered_for_the_next_file(client):
    page = send(client, THEIRS)
    assert "Columns that are not read: Sig, Kind, Size, Replace." in text_of(page)
    page = press(client, page, "check", **MENDED, **{"column.notes": "", "value.notes": "Ours"})
    assert "Replace them?" in text_of(page)
    assert "out of date" in text_of(press(client, page))
    page = press(client, page, "check", **{"answer.replace": "yes"})
    assert b"&lt;b&gt;Bee&lt;/b&gt; swarm" in page.content
    press(client, page, "save", mapping_name="County")

    page = send(client, THEIRS)
    assert "The saved mapping “County” is for a file with these columns" in text_of(page)
    page = press(client, page, "use", mapping=SavedMapping.objects.get().pk)
    assert "leaves a question open" in text_of(page)
    press(client, press(client, page, "check", **{"answer.replace": "no"}))
    assert bees() == [("<b>Bee</b> swarm", "Ours")]


def test_a_stale_tab_applies_nothing(client):
    first = send(client, OURS)
    second = press(client, first, "check", **{"column.notes": "", "value.notes": "Ours"})
    assert "out of date" in text_of(press(client, first))
    assert bees() == []
    press(client, second)
    assert "already been applied" in text_of(press(client, second))
    assert Import.objects.count() == 1


def test_a_file_past_the_limit_is_not_stored(client, settings):
    settings.LARGEST_IMPORT = 5
    page = client.post(f"{PAGE}?kind=calls", {"file": SimpleUploadedFile("a.csv", b"123456")})
    assert "larger than the limit" in text_of(page)
    assert not Upload.objects.exists()


def test_a_planner_is_offered_only_what_they_may_import(sign_in):
    client = sign_in("planner", jurisdiction="SUB")
    for kind, status in {"units": 200, "boundaries": 200, "calls": 403, "nothing": 404}.items():
        assert client.get(PAGE, {"kind": kind}).status_code == status
        assert (f'value="{kind}"' in client.get(reverse("admin:imports")).text) == (status == 200)


def test_an_import_is_taken_back_unless_later_work_depends_on_it(client):
    press(client, send(client, OURS))
    address = reverse("admin:import_undo", args=[Import.objects.get().pk])
    assert address in client.get(reverse("admin:imports")).text
    nature = Nature.objects.get(code="BEES")
    nature.description = "Wasps"
    nature.save()
    refused = client.post(address)
    assert "later work depends on it" in text_of(refused)
    assert "BEES" in refused.context["uses"][0]
    nature.description = "Bees"
    nature.save()
    assert "was taken back" in text_of(client.post(address, follow=True))
    assert "There is nothing to do" in text_of(client.post(address))
    assert bees() == []


def test_a_small_file_that_proves_slow_is_left_for_the_worker(client, monkeypatch, clock):
    monkeypatch.setattr(asking, "PATIENCE_SECONDS", -1)
    assert "Waiting for the background worker" in text_of(send(client, OURS))
    assert "No background worker" not in text_of(look(client))
    clock.shift(timedelta(seconds=20))
    assert "No background worker" in look(client, headers={"HX-Request": "true"}).text
    clock.shift(timedelta(days=2))
    tasks.remove_old_uploads()
    assert not Upload.objects.exists()


def test_a_long_file_shows_progress_and_outlives_a_killed_worker(long, client, meanwhile):
    def report_and_die(job):
        job.progress("Storing", 1, 4)
        assert elsewhere("SELECT stage, percent FROM exchange_upload") == ("Storing", 25)
        key = Upload.objects.get().pk.int % 2**63
        assert elsewhere(f"SELECT pg_try_advisory_lock({key})") == (False,)
        raise SystemExit

    send(client, OURS)
    assert Piece.objects.count() == 3
    background.run_waiting()
    checked = look(client)
    press(client, checked), press(client, checked)
    meanwhile.append(report_and_die)
    with pytest.raises(SystemExit):
        background.run_waiting()
    connection.close()
    assert bees() == []
    background.run_waiting(), background.run_waiting()
    assert "Imported theirs.csv" in text_of(look(client))
    assert (bees(), Import.objects.count(), Piece.objects.count()) == ([("Bees", "")], 1, 0)
    assert "too late" in text_of(press(client, checked, "cancel"))


def test_cancel_holds_even_after_the_last_report_of_progress(long, client, meanwhile):
    send(client, OURS)
    assert "Cancelled" in text_of(press(client, look(client), "cancel"))
    press(client, look(client), "check")
    background.run_waiting()
    press(client, look(client))
    cancel = "UPDATE exchange_upload SET state = 'checked', turn = turn + 1 RETURNING turn"
    meanwhile.append(lambda job: elsewhere(cancel))
    background.run_waiting()
    assert (bees(), meanwhile, Import.objects.count()) == ([], [], 0)

    press(client, look(client))
    Upload.objects.update(attempts=background.MOST_ATTEMPTS)
    background.run_waiting()
    assert "cut off" in text_of(look(client))
