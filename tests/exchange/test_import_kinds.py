"""Real importers, through the page."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from dispatch.exchange.imports.kinds import KINDS
from dispatch.exchange.models import Import, Upload
from dispatch.exchange.uploads import asking
from dispatch.incidents.models import Incident
from tests.backoffice.pages import text_of
from tests.exchange.test_import_page import PAGE, look, press

pytestmark = pytest.mark.usefixtures("town")


def send(client, kind, content):
    return client.post(f"{PAGE}?kind={kind}", {"file": SimpleUploadedFile("theirs.csv", content)})


def test_every_kind_refuses_an_empty_file_in_words(sign_in):
    client = sign_in("admin")
    for kind in KINDS:
        outcome = send(client, kind.name, b"").context["report"]
        assert outcome.errors or outcome.refusal, kind


def test_a_table_whose_headings_are_unknown_can_be_mapped(sign_in):
    page = send(sign_in("admin"), "natures", b"Sig,Words\nBEES,Bee swarm\n")
    assert "Columns that are not read: Sig, Words." in text_of(page)
    assert "--map" not in text_of(page)


def test_one_time_links_are_shown_once_and_never_stored(sign_in, monkeypatch):
    monkeypatch.setattr(asking, "SMALL_BYTES", 1)
    client = sign_in("admin")
    done = press(client, send(client, "accounts", b"username,role\nnewcomer,dispatcher\n"))
    (note,) = done.context["secrets"]
    secret = max(note.text.split(), key=len)
    assert "/" in secret
    assert secret in done.text
    kept = [*Upload.objects.values(), *Import.objects.values(), dict(client.session)]
    assert secret not in look(client).text + repr(kept)


def test_calls_are_asked_about_and_may_be_given_a_time_zone(sign_in):
    client = sign_in("admin")
    page = send(client, "calls", b"id,nature,received,address\n7,TREE,03/04/2025 10:00,1 MAIN ST\n")
    assert "leaves a question open" in text_of(page)
    answers = {"date_order": "dmy", "timezone": "UTC", "jurisdiction": "CTY"}
    page = press(client, page, "check", **{f"answer.{name}": to for name, to in answers.items()})
    done = press(client, page)
    assert 'href="/first-unit-comparison/"' in done.text
    assert Incident.objects.get().received_at.isoformat() == "2025-04-03T10:00:00+00:00"
